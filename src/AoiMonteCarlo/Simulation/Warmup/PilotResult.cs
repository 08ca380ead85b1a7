using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

internal enum Coupling
{
    Agreed,
    TwoModes,

    /// <summary>The starts were still apart, or still moving, at the pilot's limit.</summary>
    Unsettled,

    /// <summary>The pilot was ended early, since any warm-up that it could still choose is past the cap.</summary>
    Capped,
}

/// <summary>What a pilot found, with the last window of each start, which began at <see cref="Slot"/>.</summary>
internal sealed record PilotResult(Coupling Coupling, long Slot, Sample Empty, Sample Loaded)
{
    // No warm-up joins two modes, so it need only reach the nearer one.
    private const long EnoughForOneMode = 1 << 18;

    // Starts that never met get a little more than the pilot had, and the gap that is left is judged afterwards.
    private const int UnsettledMultiple = 2;

    // The gap is half a replica's spread at Slot and falls about exponentially, so this leaves too little to see.
    private const double UsualMultiple = 2.5;

    // A window shorter than the settling time cannot average the rest of the gap away.
    private const double ShortWindowMultiple = 3.5;

    // More replicas see a smaller bias, so each doubling past 2⁶ of them adds to the multiple.
    private const double MultiplePerDoubling = 0.2;
    private const int UsualDoublings = 6;

    // Up to this many times more is added as a margin, as long as it costs only one part in so many of the run.
    private const int CheapMargin = 4;
    private const int CheapParts = 32;

    /// <summary>The nodes whose queue or age was still growing, from both starts.</summary>
    public IReadOnlySet<int> Growing { get; init; } = new HashSet<int>();

    /// <summary>The typed metrics that were still growing, from both starts.</summary>
    public IReadOnlySet<Metric> GrowingMetrics { get; init; } = new HashSet<Metric>();

    /// <summary>The typed metrics that had settled apart.</summary>
    public IReadOnlySet<Metric> SplitMetrics { get; init; } = new HashSet<Metric>();

    /// <summary>Each start's totals from slot 0.</summary>
    public required BothStarts Paths { get; init; }

    /// <summary>Over both starts and all their replicas.</summary>
    public double SlotsRun => (double)Pilot.StartsPerPoint * Pilot.Replicas * Paths.Empty.Slots;

    /// <summary>Whether the loaded start's ages were far off at the pilot's limit, and moving further away.</summary>
    public bool IsLoadedStuck { get; init; }

    /// <summary>Whether this pilot chose the warm-up, and saw the two starts meet.</summary>
    public bool WarmupConverged(RunRules rules) => rules.WarmupIsAutomatic && Coupling == Coupling.Agreed;

    /// <summary>Whether a pilot that goes on after so many slots must choose a warm-up past the cap.</summary>
    public static bool MustPass(long? cap, long slots) => UnsettledMultiple * slots > cap;

    /// <summary>About the longest that a pilot with this limit chooses.</summary>
    public static double LongestWarmup(long limit) => ShortWindowMultiple * limit;

    /// <summary>The least warm-up that will do for a run of this size.</summary>
    public double Needed(int replicas, long slots) =>
        Coupling switch
        {
            Coupling.Agreed => Multiple(replicas, slots) * Slot,
            Coupling.TwoModes => Math.Min(Slot, Math.Max(slots, EnoughForOneMode)),
            Coupling.Unsettled => UnsettledMultiple * Slot,
            _ => double.PositiveInfinity,
        };

    /// <summary>The warm-up for a run of this size.</summary>
    public long Warmup(int replicas, long slots, RunRules rules)
    {
        double needed = Needed(replicas, slots);
        double withMargin = Coupling == Coupling.Agreed ? Math.Min(CheapMargin * needed, slots / CheapParts) : 0;
        return (long)Math.Clamp(Math.Max(needed, withMargin), rules.LeastWarmup, rules.MaxWarmup ?? double.MaxValue);
    }

    /// <summary>How far apart the two starts still are in a metric.</summary>
    public double Gap(Metric metric) => Math.Abs(Loaded.Value(metric) - Empty.Value(metric));

    private double Multiple(int replicas, long slots)
    {
        int doublings = Math.Max(int.Log2(replicas) - UsualDoublings, 0);
        return (slots < Slot ? ShortWindowMultiple : UsualMultiple) + MultiplePerDoubling * doublings;
    }
}
