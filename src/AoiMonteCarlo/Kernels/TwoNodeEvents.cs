using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Randomness;

namespace AoiMonteCarlo.Kernels;

/// <summary>Where a point's events lie in the draw buffer, and its capacities.</summary>
internal readonly struct TwoNodeEvents
{
    public readonly DrawRow Packet;
    public readonly DrawRow Energy;
    public readonly DrawRow DataAlone;
    public readonly DrawRow DataTogether;
    public readonly DrawRow SensorAlone;
    public readonly DrawRow SensorTogether;
    public readonly Vector<int> QueueCapacity;
    public readonly Vector<int> BatteryCapacity;

    public TwoNodeEvents(TwoNodeModel model, DrawBuffer draws)
    {
        Packet = draws.Event(new(Purpose.Arrivals, 0), DrawRange.WithProbability(model.Lambda));
        Energy = draws.Event(new(Purpose.Arrivals, 1), DrawRange.WithProbability(model.Delta));

        (DataAlone, DataTogether) = SuccessRows(model.Channel, NodeKind.Data, draws);
        (SensorAlone, SensorTogether) = SuccessRows(model.Channel, NodeKind.Sensor, draws);
        QueueCapacity = new(model.QueueCapacity ?? int.MaxValue);
        BatteryCapacity = new(model.BatteryCapacity ?? int.MaxValue);
    }

    /// <summary>
    /// One draw decides the channel. The sensor's ranges overlap the end of the data node's by p_both.
    /// </summary>
    public static (DrawRow Alone, DrawRow Together) SuccessRows(Channel channel, NodeKind kind, DrawBuffer draws)
    {
        uint sensorFrom = (uint)(DrawRange.Scale(channel.P1Together) - DrawRange.Scale(channel.PBoth));
        return kind == NodeKind.Data
            ? (Row(0, channel.P1Alone), Row(0, channel.P1Together))
            : (Row(sensorFrom, channel.P2Alone), Row(sensorFrom, channel.P2Together));

        DrawRow Row(uint from, double success) =>
            draws.Event(new(Purpose.Channel), new(from, DrawRange.Scale(success)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> DataSucceeds(Vector<int> sensorSends, ref Vector<int> draws) =>
        Vector.ConditionalSelect(sensorSends, DataTogether.At(ref draws), DataAlone.At(ref draws));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> SensorSucceeds(Vector<int> dataSends, ref Vector<int> draws) =>
        Vector.ConditionalSelect(dataSends, SensorTogether.At(ref draws), SensorAlone.At(ref draws));
}
