using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Finds the length of the initial transient by coupling. An empty and a loaded start of each point run on common
/// random numbers, in ever longer windows, until they agree.
/// </summary>
internal static class Pilot
{
    public const int Replicas = SmallRun.Replicas;

    /// <summary>Empty and loaded.</summary>
    public const int StartsPerPoint = 2;

    public static PilotResult[] Run(IReadOnlyList<PilotRequest> points, SeedKey key, Workers workers)
    {
        (PointPlan Plan, Start Start)[] members =
        [
            .. points.SelectMany(point =>
                new[] { (point.Plan, Starts.Empty(point.Plan)), (point.Plan, Starts.Loaded(point.Plan)) }
            ),
        ];
        using SmallRun run = new(members, key, workers);
        PilotHistory[] histories =
        [
            .. points.Select((point, i) => new PilotHistory(point, members[StartsPerPoint * i + 1].Start)),
        ];
        PilotResult?[] results = new PilotResult?[points.Count];
        for (long end = SmallRun.FirstWindow; results.Contains(null); end = TimesRootTwo(end))
        {
            run.AdvanceTo(end);
            for (int point = 0; point < points.Count; point++)
                results[point] ??= Judge(run, StartsPerPoint * point, histories[point]);
        }

        return results!;
    }

    /// <summary>So a pilot overshoots by 41% at most. Whole numbers are the same on every machine.</summary>
    private static long TimesRootTwo(long slots) => slots * 181 / 128;

    /// <summary>A point that has its result is run no further.</summary>
    private static PilotResult? Judge(SmallRun run, int empty, PilotHistory history)
    {
        int loaded = empty + 1;
        PilotResult? result = history.Judge(new(run.Totals(empty), run.Totals(loaded)));
        if (result is not null)
        {
            run.Retire(empty);
            run.Retire(loaded);
        }

        return result;
    }
}

/// <summary>A point whose pilot may run up to a limit, and need not once it is past a cap on the warm-up.</summary>
internal readonly record struct PilotRequest(PointPlan Plan, long Limit, long? MaxWarmup);

/// <summary>The totals of a pilot's two starts over the same slots.</summary>
internal readonly record struct BothStarts(Sample Empty, Sample Loaded)
{
    public BothStarts Since(BothStarts earlier) => new(Empty.Since(earlier.Empty), Loaded.Since(earlier.Loaded));

    public BothStarts Including(BothStarts earlier) =>
        new(Empty.Including(earlier.Empty), Loaded.Including(earlier.Loaded));
}
