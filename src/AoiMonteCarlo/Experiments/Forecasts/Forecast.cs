using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>What a run would cost, judged from brief runs of a sample of its points on this machine.</summary>
internal sealed record Forecast
{
    // Sharing draws among more points than this changes the time of a slot little.
    private const int MostSharing = 16;

    // Timing goes on for this share of the run's own time, within the two limits. .NET optimises code only once it has
    // been in use for a while, which a long sweep of short points feels.
    private const double ShareOfRun = 0.25;
    private const double MostTiming = 2.5;
    private const int LeastRounds = 2;

    // Loading and compiling the code, on one core.
    private const double StartSeconds = 0.35;

    // A precision's trials and a second final run can add this much to the slots that it may spend.
    private const double BeyondBudget = 1.25;

    public double MeasuredSlots { get; private init; }

    /// <summary>With those of the pilots that choose an automatic one.</summary>
    public Between WarmupSlots { get; private init; }

    /// <summary>Whether a warm-up is automatic, so that <see cref="WarmupSlots"/> is only a guess.</summary>
    public bool GuessesWarmup { get; private init; }

    /// <summary>Under a precision, the most slots that a point may grow to.</summary>
    public long? MostSlotsPerPoint { get; private init; }

    public int Threads { get; private init; }

    /// <summary>The seconds of all cores together.</summary>
    public Between ProcessorTime { get; private init; } = new(StartSeconds);

    /// <summary>The seconds that it takes if nothing else runs.</summary>
    public Between IdleTime { get; private init; } = new(StartSeconds);

    /// <summary>How many times longer one thread takes now, for want of a free core.</summary>
    public double Slowdown { get; private init; } = 1;

    /// <param name="works">They are run one after another.</param>
    public static Forecast For(IEnumerable<Workload> works, CancellationToken cancellation)
    {
        ProcessorClock clock = new();
        Forecast forecast = works
            .Where(work => work.Count > 0)
            .Aggregate(new Forecast { Threads = 1 }, (sofar, work) => sofar.With(work, cancellation));
        return forecast with { Slowdown = clock.Slowdown };
    }

    /// <exception cref="ExperimentException">Even the brief runs would not fit.</exception>
    public static void RequireMemory(Workload work) => new MemoryEstimate(work).RequireForTiming();

    private static double SlotSeconds(SampledPoint point, int sharing, double slots) =>
        point.Weight * point.Scale * slots * point.Timer.PerSlot(sharing);

    /// <summary>All but the pilots, an automatic warm-up and what a precision adds.</summary>
    private static double GivenSeconds(SampledPoint[] sample, int sharing) =>
        sample.Sum(point =>
            point.Weight * point.Scale * point.Timer.Fixed
            + SlotSeconds(point, sharing, point.Lanes * (point.Effort.Slots + (point.Effort.Rules.Warmup ?? 0)))
        );

    private static void Time(SampledPoint[] sample, int sharing)
    {
        ProcessorClock clock = new();
        PointTimer[] timers = [.. sample.Select(point => point.Timer).Distinct()];
        int rounds = 0;
        do
        {
            Array.ForEach(timers, timer => timer.TimeRound());
        } while (
            clock.Seconds < MostTiming
            && (++rounds < LeastRounds || clock.Seconds < ShareOfRun * GivenSeconds(sample, sharing))
        );
    }

    private Forecast With(Workload work, CancellationToken cancellation)
    {
        RunRules rules = work.Most.Rules;
        MemoryEstimate memory = new(work);
        RequireMemory(work);
        int sharing = Batches.Of(work.Grid, work.Indices, Math.Min(memory.BatchSize(), MostSharing)).First().Length;
        SampledPoint[] sample = SampledPoint.From(work, sharing, cancellation);
        Time(sample, sharing);

        WarmupForecast warmups = new(sample, sharing, cancellation);
        double ofPrecision = sample.Sum(point =>
            SlotSeconds(point, sharing: 1, BeyondBudget * point.Effort.Rules.MaxSlots)
        );
        Between seconds =
            new Between(GivenSeconds(sample, sharing))
            + new Between(warmups.Least.Seconds, warmups.Most.Seconds + ofPrecision);
        double cores = Math.Min(Math.Min(work.Threads, Environment.ProcessorCount), work.MostBusyThreads);
        return this with
        {
            MeasuredSlots = MeasuredSlots + work.MeasuredSlots,
            WarmupSlots =
                WarmupSlots + new Between(work.GivenWarmupSlots) + new Between(warmups.Least.Slots, warmups.Most.Slots),
            GuessesWarmup = GuessesWarmup || rules.WarmupIsAutomatic,
            MostSlotsPerPoint = rules.Precision is null ? null : rules.MaxSlots,
            Threads = rules.Threads,
            ProcessorTime = ProcessorTime + seconds,
            IdleTime = IdleTime + 1 / cores * seconds,
        };
    }
}
