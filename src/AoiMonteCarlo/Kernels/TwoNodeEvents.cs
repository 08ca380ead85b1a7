using System.Numerics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Randomness;

namespace AoiMonteCarlo.Kernels;

/// <summary>Where a point's events lie in the draw buffer, and its capacities.</summary>
internal readonly struct TwoNodeEvents
{
    public readonly DrawRow Packet,
        Energy,
        DataAlone,
        DataTogether,
        SensorAlone,
        SensorTogether;
    public readonly Vector<int> QueueCapacity,
        BatteryCapacity;

    public TwoNodeEvents(TwoNodeModel model, DrawBuffer draws)
    {
        Packet = draws.Event(new(Purpose.Arrivals, 0), DrawRange.WithProbability(model.Lambda));
        Energy = draws.Event(new(Purpose.Arrivals, 1), DrawRange.WithProbability(model.Delta));

        // One draw decides the channel. The sensor's ranges overlap the end of the data node's by p_both.
        Channel channel = model.Channel;
        StreamId stream = new(Purpose.Channel);
        uint sensorFrom = (uint)(DrawRange.Scale(channel.P1Together) - DrawRange.Scale(channel.PBoth));
        DataAlone = draws.Event(stream, DrawRange.WithProbability(channel.P1Alone));
        DataTogether = draws.Event(stream, DrawRange.WithProbability(channel.P1Together));
        SensorAlone = draws.Event(stream, new(sensorFrom, DrawRange.Scale(channel.P2Alone)));
        SensorTogether = draws.Event(stream, new(sensorFrom, DrawRange.Scale(channel.P2Together)));
        QueueCapacity = new(model.QueueCapacity ?? int.MaxValue);
        BatteryCapacity = new(model.BatteryCapacity ?? int.MaxValue);
    }
}
