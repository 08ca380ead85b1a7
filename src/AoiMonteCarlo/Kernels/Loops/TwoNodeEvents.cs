using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>Where a point's events lie in the draw buffer, in lanes of one width.</summary>
internal readonly struct TwoNodeEvents
{
    public readonly DrawRow Packet;
    public readonly DrawRow Energy;
    private readonly DrawRow _dataSuccess;
    private readonly DrawRow _sensorSuccess;

    public TwoNodeEvents(TwoNodeModel model, DrawBuffer draws, bool narrow)
    {
        Packet = draws.Event(new(Purpose.Arrivals, 0), DrawRange.WithProbability(model.Lambda), narrow);
        Energy = draws.Event(new(Purpose.Arrivals, 1), DrawRange.WithProbability(model.Delta), narrow);
        (_dataSuccess, _sensorSuccess) = draws.NestedEvents(
            new(Purpose.Channel),
            SuccessRanges(model.Channel, NodeKind.Data),
            SuccessRanges(model.Channel, NodeKind.Sensor),
            narrow
        );
    }

    /// <summary>
    /// A node's successes alone and beside the other. One draw decides the channel, and the sensor's ranges overlap the
    /// end of the data node's by p_both.
    /// </summary>
    public static NestedRanges SuccessRanges(Channel channel, NodeKind kind)
    {
        uint sensorFrom = (uint)(DrawRange.Scale(channel.P1Together) - DrawRange.Scale(channel.PBoth));
        return kind == NodeKind.Data
            ? new(Range(0, channel.P1Alone), Range(0, channel.P1Together))
            : new(Range(sensorFrom, channel.P2Alone), Range(sensorFrom, channel.P2Together));

        static DrawRange Range(uint from, double success) => new(from, DrawRange.Scale(success));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> DataSucceeds<TWidth>(Vector<int> sensorSends, ref Vector<int> draws)
        where TWidth : struct, ILaneWidth => TWidth.GreaterThan(sensorSends, _dataSuccess.At(ref draws));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> SensorSucceeds<TWidth>(Vector<int> dataSends, ref Vector<int> draws)
        where TWidth : struct, ILaneWidth => TWidth.GreaterThan(dataSends, _sensorSuccess.At(ref draws));
}
