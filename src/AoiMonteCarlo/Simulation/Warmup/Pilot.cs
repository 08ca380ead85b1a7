using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Finds the length of the initial transient by coupling. An empty and a loaded start of each point run on common
/// random numbers, in ever longer windows, until they agree. It has streams and a size of its own, so its result is
/// independent of the run that it prepares.
/// </summary>
internal sealed class Pilot : IDisposable
{
    /// <summary>Enough for a spread, and one cohort on a 256-bit machine.</summary>
    public const int Replicas = 16;

    /// <summary>Empty and loaded.</summary>
    public const int StartsPerPoint = 2;

    // One block of the kernel, which is the least work that is worth a look.
    private const long FirstWindow = 256;

    private readonly (PointPlan Plan, Start Start)[] _members;
    private readonly List<Cohort> _cohorts = [];

    private Pilot(IEnumerable<PointPlan> plans) =>
        _members = [.. plans.SelectMany(plan => new[] { (plan, Starts.Empty(plan)), (plan, Starts.Loaded(plan)) })];

    public static PilotResult[] Run(IReadOnlyList<(PointPlan Plan, long Limit)> points, SeedKey key, Workers workers)
    {
        using Pilot pilot = new(points.Select(point => point.Plan));
        pilot.Begin(key, workers);
        PilotHistory[] histories =
        [
            .. points.Select(
                (point, i) => new PilotHistory(point.Plan, pilot._members[StartsPerPoint * i + 1].Start, point.Limit)
            ),
        ];
        PilotResult?[] results = new PilotResult?[points.Count];
        for (long end = FirstWindow; results.Contains(null); end = TimesRootTwo(end))
        {
            pilot._cohorts.ForEach(cohort => cohort.AdvanceTo(end));
            for (int point = 0; point < points.Count; point++)
                results[point] ??= pilot.Judge(point, histories[point]);
        }

        return results!;
    }

    public void Dispose() => _cohorts.ForEach(cohort => cohort.Dispose());

    /// <summary>So a pilot overshoots by 41% at most. Whole numbers are the same on every machine.</summary>
    private static long TimesRootTwo(long slots) => slots * 181 / 128;

    private void Begin(SeedKey key, Workers workers)
    {
        int lanes = Math.Min(Replicas, DrawBuffer.Lanes);
        for (int first = 0; first < Replicas; first += DrawBuffer.Lanes)
        {
            Cohort cohort = new(_members, sumsForControls: false, key, first + 1, workers.Cancellation)
            {
                Advanced = slots => workers.Meter.Advance(slots * lanes, 0),
            };
            _cohorts.Add(cohort);
            cohort.Begin(Phase.Pilot);
        }
    }

    /// <summary>A point that has its result is run no further.</summary>
    private PilotResult? Judge(int point, PilotHistory history)
    {
        int empty = StartsPerPoint * point;
        int loaded = empty + 1;
        PilotResult? result = history.Judge(new(Totals(empty), Totals(loaded)));
        foreach (Cohort cohort in result is null ? [] : _cohorts)
        {
            cohort.Retire(empty);
            cohort.Retire(loaded);
        }

        return result;
    }

    private Sample Totals(int member)
    {
        Sample sample = new(Replicas, _members[member].Plan.Layout);
        for (int i = 0; i < _cohorts.Count; i++)
            _cohorts[i].Tiles[member].CopyTotals(sample.Totals, Replicas, i * DrawBuffer.Lanes);

        _cohorts.ForEach(cohort => cohort.Tiles[member].ClearFormulaTotals());
        return sample;
    }
}

/// <summary>The totals of a pilot's two starts over the same slots.</summary>
internal readonly record struct BothStarts(Sample Empty, Sample Loaded)
{
    public BothStarts Since(BothStarts earlier) => new(Empty.Since(earlier.Empty), Loaded.Since(earlier.Loaded));
}
