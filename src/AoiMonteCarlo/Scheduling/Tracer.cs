using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Randomness;
using AoiMonteCarlo.Simulation;
using static AoiMonteCarlo.Model.TwoNodeModel;

namespace AoiMonteCarlo.Scheduling;

/// <summary>Steps the real kernel a slot at a time, and reads each slot's events off its totals.</summary>
internal static class Tracer
{
    /// <summary>The state at the start of a slot, then who sent, who got through and what arrived.</summary>
    public static readonly string[] Columns =
    [
        "slot",
        "queue",
        "battery",
        "age",
        "virtual_queue",
        "u1",
        "u2",
        "b1",
        "b2",
        "a1",
        "a2",
    ];

    private static readonly int[] Events =
    [
        (int)Total.DataSends,
        (int)Total.SensorSends,
        TotalsLayout.Index(Data, NodeTotal.Deliveries),
        TotalsLayout.Index(Sensor, NodeTotal.Deliveries),
        TotalsLayout.Index(Data, NodeTotal.Arrivals),
        TotalsLayout.Index(Sensor, NodeTotal.Arrivals),
    ];

    /// <summary>
    /// The very slots that <c>run</c> measures in this replica, numbered from 0, as cells under <see cref="Columns"/>.
    /// </summary>
    /// <exception cref="ExperimentException">The grid is not one point of the two-node model.</exception>
    public static IEnumerable<object?[]> Trace(Grid grid, long replica, CancellationToken cancellation)
    {
        if (grid.Count > 1)
            throw new ExperimentException(
                $"trace follows one point, and these options make {grid.Count}. Give each axis one value."
            );
        if (grid.IsNetwork)
            throw new ExperimentException("trace is for the two-node model, not for a network.");

        Point point = grid[0];
        PlannedPoint planned = point.Prepare(cancellation);
        Workers workers = Workers.Unwatched(grid.Rules.Threads, cancellation);
        BatchRun run = new(grid.Rules, point.SeedKey, workers, keepReplicaValues: false);
        return Follow(planned, point.SeedKey, replica, grid.Rules.Warmup ?? run.Warmup(planned), cancellation);
    }

    private static IEnumerable<object?[]> Follow(
        PlannedPoint point,
        SeedKey key,
        long replica,
        long warmup,
        CancellationToken cancellation
    )
    {
        using Cohort cohort = new(
            [(point.Plan, point.StartsLoaded)],
            sumsForControls: false,
            key,
            replica,
            cancellation
        );
        TwoNodeTile tile = (TwoNodeTile)cohort.Tiles[0];
        cohort.Begin(Phase.Warmup);
        cohort.AdvanceTo(warmup);
        cohort.Begin(Phase.Measure);
        long[] totals = new long[point.Plan.Layout.Width];
        for (long slot = 0; slot < point.Slots; slot++)
        {
            (long queue, long battery, long age) = tile.FirstLane;
            double? virtualQueue = tile.VirtualQueue;
            tile.BeginMeasuring(histograms: false);
            cohort.AdvanceTo(slot + 1);
            tile.CopyTotals(totals, replicas: 1, firstReplica: 0);
            yield return [slot, queue, battery, age, virtualQueue, .. Events.Select(total => (object)totals[total])];
        }
    }
}
