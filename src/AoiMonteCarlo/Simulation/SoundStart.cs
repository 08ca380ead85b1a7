using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A key such as <c>pick(age, 0.5, 0.8, 1)</c> has no value in a state that it never lets a node reach. A loaded start
/// must not lie there.
/// </summary>
internal static class SoundStart
{
    // A fault that depends on a draw shows in so many slots, unless it is rare.
    private const int SlotsTried = 16;

    /// <summary>
    /// The loaded start, or else the same with only its queues and batteries loaded, or else the empty one.
    /// </summary>
    public static NodeStart[] Of(PointPlan plan, NodeStart[] loaded)
    {
        if (plan.Formulas is not { Program.Keys.Length: > 0 })
            return loaded;
        NodeStart[] empty = plan.Start(loaded: false);
        NodeStart[] young =
        [
            .. empty.Select(
                (start, node) => node < plan.Senders.Count ? start with { Store = loaded[node].Store } : start
            ),
        ];
        return Array.Find([loaded, young, empty], start => IsSound(plan, start)) ?? loaded;
    }

    private static bool IsSound(PointPlan plan, NodeStart[] start)
    {
        using DrawBuffer draws = new(SlotsTried);
        Tile tile = plan.CreateTile(draws, start, loaded: true, sumsForControls: false);
        draws.Seed(key: default, firstReplica: 1, Phase.Pilot);
        draws.Fill(SlotsTried);
        tile.Advance(SlotsTried);
        Sample totals = new(replicas: 1, plan.Layout);
        tile.CopyTotals(totals.Totals, replicas: 1, firstReplica: 0);
        return plan.Formulas!.Program.Keys.All(key =>
            Enumerable
                .Range(0, plan.Formulas.Count(key.Table))
                .All(place => totals.Sum(plan.MetricSet.TermOf(key.Fault.Flag, place)) == 0)
        );
    }
}
