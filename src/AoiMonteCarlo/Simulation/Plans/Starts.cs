using AoiMonteCarlo.Input;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// The stage that chooses a point's initial states. The empty start lies below the steady state and the loaded one
/// above it, so the initial transient is over where runs from the two meet.
/// </summary>
internal static class Starts
{
    // A fault that depends on a draw shows in so many slots, unless it is rare.
    private const int SlotsTried = 16;

    public static Start Of(PointPlan plan, bool loaded) => loaded ? Loaded(plan) : Empty(plan);

    public static Start Empty(PointPlan plan) => new(plan.EmptyLevels());

    public static Start Loaded(PointPlan plan)
    {
        NodeStart[] levels = AgedPastQueues(
            [.. plan.LoadedLevels().Select((start, node) => AboveThresholds(start, node, plan))],
            plan
        );
        return new(
            plan.Formulas is { Program.Keys.Length: > 0 } ? WhereKeysHaveValues(levels, plan) : levels,
            IsLoaded: true
        );
    }

    /// <summary>A start with one node's variable, age, queue or battery at a value.</summary>
    public static Start With(Start start, SeenLevel level, double value, PointPlan plan)
    {
        if (level.Variable is Variable variable)
            return start with { Moved = (variable, level.Place, value) };

        NodeStart[] levels = [.. start.Levels];
        int node = plan.Formulas!.FirstNode(level.Extent.Value.Table) + level.Place;
        int store =
            level.Extent.Value.Subject is NodeInput.Queue ? plan.Facts.Queues.GetValueOrDefault(node, node) : node;
        if (level.Extent.Value.Subject is NodeInput.Age)
            levels[node] = levels[node] with { Age = (int)Math.Min(value, Limits.LoadedStore) };
        else
            levels[store] = levels[store] with { Store = LoadedStart.Fit(value, plan.Nodes[store]) };

        return start with
        {
            Levels = AgedPastQueues(levels, plan),
        };
    }

    /// <summary>A waiting update is newer than the one that was last delivered.</summary>
    private static NodeStart[] AgedPastQueues(NodeStart[] levels, PointPlan plan) =>
        [
            .. levels.Select(
                (start, node) =>
                    plan.Facts.Queues.TryGetValue(node, out int queue)
                        ? start with
                        {
                            Age = Math.Max(start.Age, levels[queue].Store + 1),
                        }
                        : start
            ),
        ];

    /// <summary>A node's start, raised above each value that formulas compare its levels with.</summary>
    private static NodeStart AboveThresholds(NodeStart start, int node, PointPlan plan)
    {
        NetworkNode own = plan.Nodes[node];
        int Threshold(NodeInput level) => plan.Levels?.HighestThreshold(level, own.Owner ?? node) ?? 0;

        int store = own.IsSensor
            ? Threshold(NodeInput.Battery)
            : Math.Max(Threshold(NodeInput.Queue), Threshold(NodeInput.Wait));
        return new(
            own.KnownRate == 0
                ? start.Store
                : Math.Max(start.Store, LoadedStart.Fit(LoadedStart.Headroom * store, own)),
            Math.Max(start.Age, Threshold(NodeInput.Age) + 1)
        );
    }

    /// <summary>
    /// A key such as <c>pick(age, 0.5, 0.8, 1)</c> has no value in a state that it never lets a node reach. The start
    /// then has only its queues and batteries loaded, or else is empty.
    /// </summary>
    private static NodeStart[] WhereKeysHaveValues(NodeStart[] loaded, PointPlan plan)
    {
        NodeStart[] empty = plan.EmptyLevels();
        NodeStart[] young =
        [
            .. empty.Select(
                (start, node) => node < plan.Senders.Count ? start with { Store = loaded[node].Store } : start
            ),
        ];
        return Array.Find([loaded, young, empty], levels => KeysHaveValues(levels, plan)) ?? loaded;
    }

    private static bool KeysHaveValues(NodeStart[] levels, PointPlan plan)
    {
        using DrawBuffer draws = new(SlotsTried);
        Tile tile = plan.CreateTile(draws, new(levels, IsLoaded: true), sumsForControls: false);
        draws.Seed(key: default, firstReplica: 1, Phase.Pilot);
        draws.Fill(SlotsTried);
        tile.Advance(SlotsTried);
        Sample totals = new(replicas: 1, plan.Layout);
        tile.CopyTotals(totals.Totals, replicas: 1, firstReplica: 0);
        return !plan.Formulas!.Program.Keys.Any(key => plan.MetricSet.HasOccurred(key.Fault, totals));
    }
}

/// <summary>What the loaded starts of both models share. Each lies above where its point settles.</summary>
internal static class LoadedStart
{
    /// <summary>
    /// Chance alone seldom drains this, yet a sensor short of energy spends it in thousands of slots.
    /// </summary>
    public const double Charge = 1024;

    /// <summary>Enough that a battery which is nearly always empty still starts from a different state.</summary>
    public const double LeastCharge = 16;

    // A queue that is weighed against age settles near the weight over the spare service. This lies safely above.
    public const double Headroom = 1.25;

    /// <summary>Over the spare service, this gives a queue above where it settles.</summary>
    public static double QueueScale(double penaltyWeight) => Headroom * (penaltyWeight + 1);

    /// <summary>The level as far as a node's store can hold it.</summary>
    public static int Fit(double level, NetworkNode node) =>
        (int)Math.Min(Math.Min(level, Limits.LoadedStore), node.Capacity ?? int.MaxValue);
}
