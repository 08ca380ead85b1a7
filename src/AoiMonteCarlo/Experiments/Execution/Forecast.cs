using AoiMonteCarlo.Numerics;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>What a run would cost, judged from brief runs of a few of its points on this machine.</summary>
internal sealed record Forecast(long Points)
{
    // Points spread evenly over the grid. More would make the forecast slow, and it is only a guess.
    private const int Probes = 5;

    // Sharing draws among more points than this changes the time of a slot little.
    private const int MostSharing = 16;

    // What estimating, judging and writing a point take, whatever its size.
    private const double SecondsPerPoint = 5e-5;

    // Thousands of years, and within what a TimeSpan holds.
    private const double MostSeconds = 1e11;

    public double MeasuredSlots { get; private init; }

    public double WarmupSlots { get; private init; }

    /// <summary>Whether the warm-up is automatic, so that <see cref="WarmupSlots"/> is only a guess.</summary>
    public bool GuessesWarmup { get; private init; }

    /// <summary>Under a precision, the most slots that a point may grow to. The time is then a least one.</summary>
    public long? MostSlotsPerPoint { get; private init; }

    public int Threads { get; private init; }

    public TimeSpan Time { get; private init; }

    public static Forecast For(Grid grid, Shard shard, CancellationToken cancellation)
    {
        RunRules rules = grid.Rules;
        long points = shard.Indices(grid.Count).LongCount();
        Forecast forecast = new(points)
        {
            GuessesWarmup = rules.Warmup is null,
            MostSlotsPerPoint = rules.Precision is null ? null : rules.MaxSlots,
            Threads = rules.Threads,
        };
        if (points == 0 || grid.Mode == Mode.Solve)
            return forecast;

        double slots = grid
            .Scenario.Given.Of(RunSettings.Slots)
            .Average(value => (double)(value.IsNumber ? value.Whole : grid.MostSlots));
        TimingRun timing = new(rules, Sharing(grid, points), cancellation);
        (double Warmup, double Seconds)[] costs =
        [
            .. Middles(grid.Count).Select(index => timing.Cost(grid[index], slots)),
        ];
        double cohorts = points * Math.Ceiling((double)rules.Replicas / DrawBuffer.Lanes);
        double cores = Math.Min(Math.Min(rules.Threads, Environment.ProcessorCount), cohorts);
        double seconds = points * (costs.Average(cost => cost.Seconds) + SecondsPerPoint) / cores;
        return forecast with
        {
            MeasuredSlots = points * slots * rules.Replicas,
            WarmupSlots = points * costs.Average(cost => cost.Warmup),
            Time = TimeSpan.FromSeconds(Math.Min(seconds, MostSeconds)),
        };
    }

    /// <summary>The middle of each of the equal parts of a grid.</summary>
    private static IEnumerable<long> Middles(long count) =>
        Enumerable.Range(0, Probes).Select(part => (2 * part + 1) * count / (2 * Probes)).Distinct();

    /// <summary>How many points would share their draws.</summary>
    private static int Sharing(Grid grid, long points)
    {
        MemoryEstimate estimate = new(new(grid, [], points));
        estimate.RequireForTiming();
        return grid.Rules.IndependentPoints ? 1 : Math.Min(estimate.BatchSize(), MostSharing);
    }
}
