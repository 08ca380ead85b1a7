using AoiMonteCarlo.Model;
using AoiMonteCarlo.Randomness;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// Where a node's events lie in the draw buffer. The slot loop and the formulas ask for the same rows.
/// </summary>
internal static class NodeRows
{
    /// <summary>Packets, or units of energy.</summary>
    public static DrawRow Arrivals(NetworkNode node, int index, DrawBuffer draws) =>
        draws.Event(new(Purpose.Arrivals, index), DrawRange.WithProbability(node.Rate));

    public static DrawRow Updates(NetworkNode sensor, int index, DrawBuffer draws) =>
        draws.Event(new(Purpose.Updates, index), DrawRange.WithProbability(sensor.UpdateRate!.Value));

    /// <summary>
    /// The gains under fading. On any other channel, the successes of a sender alone and beside another.
    /// </summary>
    public static (DrawRow Alone, DrawRow Together) Channel(NetworkModel model, int index, DrawBuffer draws)
    {
        NetworkNode node = model.Nodes[index];
        if (model.Pair is Channel pair)
            return TwoNodeEvents.SuccessRows(pair, node.Kind, draws);
        DrawRow row = model.Capacity is int capacity
            ? draws.Event(StreamId.OfCollision(index, capacity), DrawRange.WithProbability(node.SuccessAlone))
            : draws.Exponential(new(Purpose.Fading, index));
        return (row, default);
    }
}
