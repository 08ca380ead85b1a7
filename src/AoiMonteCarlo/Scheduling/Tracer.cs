using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Randomness;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Scheduling;

/// <summary>One slot of one replica: the state at its start, and what happened in it.</summary>
internal readonly record struct TraceRow(
    long Slot,
    int Queue,
    int Battery,
    int Age,
    double? VirtualQueue,
    long U1,
    long U2,
    long B1,
    long B2,
    long A1,
    long A2
);

/// <summary>Steps the real kernel a slot at a time, and reads each slot's events off the change in its totals.</summary>
internal static class Tracer
{
    private static readonly int[] Events =
    [
        (int)Total.DataSends,
        (int)Total.SensorSends,
        TotalsLayout.Index(TwoNodeTile.Data, NodeTotal.Deliveries),
        TotalsLayout.Index(TwoNodeTile.Sensor, NodeTotal.Deliveries),
        TotalsLayout.Index(TwoNodeTile.Data, NodeTotal.Arrivals),
        TotalsLayout.Index(TwoNodeTile.Sensor, NodeTotal.Arrivals),
    ];

    /// <summary>The warm-up that <c>run</c> would choose.</summary>
    public static long AutomaticWarmup(Point point, RunRules rules, CancellationToken cancellation)
    {
        Workers workers = Workers.Unwatched(rules.Threads, cancellation);
        return new BatchRun(rules, point.SeedKey, workers, keepReplicaValues: false).Warmup(
            point.Prepare(cancellation)
        );
    }

    /// <summary>The slots that <c>run</c> measures in this replica after the same warm-up, numbered from 0.</summary>
    public static IEnumerable<TraceRow> Trace(
        TwoNodePoint point,
        long replica,
        long warmup,
        CancellationToken cancellation
    )
    {
        TwoNodePlan plan = point.Plan(cancellation);
        using Cohort cohort = new(
            [(plan, point.StartsLoaded)],
            sumsForControls: false,
            point.SeedKey,
            replica,
            cancellation
        );
        TwoNodeTile tile = (TwoNodeTile)cohort.Tiles[0];
        cohort.Begin(Phase.Warmup);
        cohort.AdvanceTo(warmup);
        cohort.Begin(Phase.Measure);
        long[] totals = new long[plan.Layout.Width];
        for (long slot = 0; slot < point.Slots; slot++)
        {
            ((int queue, int battery, int age), double? virtualQueue) = (tile.FirstLane, tile.VirtualQueue);
            tile.BeginMeasuring(histograms: false);
            cohort.AdvanceTo(slot + 1);
            tile.CopyTotals(totals, replicas: 1, firstReplica: 0);
            yield return new(
                slot,
                queue,
                battery,
                age,
                virtualQueue,
                totals[Events[0]],
                totals[Events[1]],
                totals[Events[2]],
                totals[Events[3]],
                totals[Events[4]],
                totals[Events[5]]
            );
        }
    }
}
