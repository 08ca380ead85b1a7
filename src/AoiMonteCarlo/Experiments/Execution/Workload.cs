using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>Some points of a grid, in their order, and how each is run.</summary>
internal sealed class Workload
{
    private readonly IReadOnlyDictionary<long, Effort>? _efforts;

    /// <summary>Points that are run as their grid says.</summary>
    public Workload(Grid grid, IEnumerable<long> indices, long count)
    {
        (Grid, Indices, Count) = (grid, indices, count);
        Most = new(grid.Rules, grid.MostSlots);
    }

    /// <summary>Points that each have an effort of their own. There must be some.</summary>
    public Workload(Grid grid, IReadOnlyDictionary<long, Effort> efforts)
        : this(grid, efforts.Keys.Order(), efforts.Count)
    {
        _efforts = efforts;
        Most = efforts.Values.Aggregate(Effort.Larger);
    }

    public Grid Grid { get; }

    public IEnumerable<long> Indices { get; }

    public long Count { get; }

    /// <summary>No point takes more memory than this would.</summary>
    public Effort Most { get; }

    public int Threads => Most.Rules.UsableThreads;

    /// <summary>A cohort of replicas is the least job for a thread.</summary>
    public double MostBusyThreads =>
        (double)Count * Cohort.For(PrecisionSizer.MostAutomatic(Most.Rules, totalsPerReplica: 1));

    /// <summary>Over all replicas, and before a precision adds any.</summary>
    public double MeasuredSlots =>
        _efforts?.Values.Sum(effort => (double)effort.Rules.Replicas * effort.Slots)
        ?? Count * MeanSlots * Grid.Rules.Replicas;

    /// <summary>The same for the warm-ups that are given as numbers.</summary>
    public double GivenWarmupSlots =>
        _efforts?.Values.Sum(effort => GivenWarmup(effort.Rules)) ?? Count * GivenWarmup(Grid.Rules);

    private double MeanSlots =>
        Grid.Scenario.Given.Of(RunSettings.Slots).Average(value => (double)(value.IsNumber ? value.Whole : Most.Slots));

    public static Workload Of(Grid grid, Shard shard) =>
        new(grid, shard.Indices(grid.Count), shard.Indices(grid.Count).LongCount());

    public Effort EffortOf(Point point) => _efforts?[point.Index] ?? point.Effort;

    private static double GivenWarmup(RunRules rules) => (double)rules.Replicas * (rules.Warmup ?? 0);
}
