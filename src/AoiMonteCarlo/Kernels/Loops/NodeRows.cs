using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// Where a node's events lie in the draw buffer. The slot loop and the formulas ask for the same rows.
/// </summary>
internal static class NodeRows
{
    /// <summary>Packets, or units of energy.</summary>
    public static DrawRow Arrivals(NetworkNode node, int index, DrawBuffer draws, bool narrow = false) =>
        Event(new(Purpose.Arrivals, index), node.KnownRate, draws, narrow);

    public static DrawRow Updates(NetworkNode sensor, int index, DrawBuffer draws) =>
        Event(new(Purpose.Updates, index), sensor.Buffer!.Rate, draws);

    /// <summary>
    /// The gains under fading. On any other channel, the successes of a sender alone and beside another.
    /// </summary>
    public static (DrawRow Alone, DrawRow Together) Channel(
        NetworkModel model,
        int index,
        DrawBuffer draws,
        bool narrow = false
    )
    {
        NetworkNode node = model.Nodes[index];
        if (model.Pair is Channel pair)
        {
            (DrawRange alone, DrawRange together) = TwoNodeEvents.SuccessRanges(pair, node.Kind);
            return (draws.Event(new(Purpose.Channel), alone), draws.Event(new(Purpose.Channel), together));
        }

        if (node.KnownSuccess is null)
            return (Successes(index, draws), default);
        DrawRow row = model.Capacity is int capacity
            ? draws.Event(StreamId.OfCollision(index, capacity), DrawRange.WithProbability(node.SuccessAlone), narrow)
            : draws.Exponential(new(Purpose.Fading, index));
        return (row, default);
    }

    /// <summary>The successes of a node whose <c>p</c> follows the state.</summary>
    public static DrawRow Successes(int index, DrawBuffer draws) => draws.Written(new(Purpose.Link, index));

    /// <summary>Formulas write the row of a probability that follows the state.</summary>
    private static DrawRow Event(StreamId stream, double? probability, DrawBuffer draws, bool narrow = false) =>
        probability is double known
            ? draws.Event(stream, DrawRange.WithProbability(known), narrow)
            : draws.Written(stream);
}
