using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

internal enum Mode
{
    Run,
    Solve,
}

/// <summary>A scenario checked as a whole. It makes any of its points on demand and holds none.</summary>
internal sealed class Grid
{
    private readonly GridBlock[] _blocks;
    private readonly Dictionary<string, int> _columnIndices;
    private MetricSet? _twoNodeMetrics;
    private long? _mostSlots;

    /// <param name="isTraced">Whether the state of every slot is to be shown, with every variable.</param>
    /// <exception cref="ExperimentException">The settings do not fit together.</exception>
    public Grid(Scenario scenario, Mode mode, bool isTraced = false)
    {
        Scenario = scenario;
        Mode = mode;
        Rules = RuleSettings.Read(scenario.GivenToEngine, mode);
        Against = scenario.Given.One(RunSettings.Against)?.Word;
        Parameters = [.. scenario.Columns];
        _columnIndices = Parameters.Index().ToDictionary(column => column.Item.Name, column => column.Index);
        GridChecks.CheckBuffers(scenario);
        Following = KeyFormula.Following(scenario);
        Dictionary<bool, Variant[]> variants = Channels()
            .Select(channel => channel == ModelSettings.Collision)
            .Distinct()
            .ToDictionary(
                isCollision => isCollision,
                isCollision => Variant.Of(scenario, Following, isCollision, isTraced)
            );
        _blocks =
        [
            .. from policy in scenario.Policies
            from channel in Channels()
            from variant in variants[channel == ModelSettings.Collision]
            select new GridBlock(variant, policy, channel, mode),
        ];
        GridChecks.Check(this);
        Count = (long)_blocks.Sum(block => block.Count);
    }

    public Scenario Scenario { get; }

    /// <inheritdoc cref="KeyFormula.Following"/>
    public KeyFormula[] Following { get; }

    public Mode Mode { get; }

    public RunRules Rules { get; }

    /// <inheritdoc cref="RunRules.UsableThreads"/>
    public int Threads => Rules.UsableThreads;

    /// <summary>The name of the policy that differences are taken from, if any.</summary>
    public string? Against { get; }

    public IReadOnlyList<ParameterColumn> Parameters { get; }

    public long Count { get; }

    public IReadOnlyList<GridBlock> Blocks => _blocks;

    public bool HasPrecision => Rules.Precision is not null;

    public bool IsNetwork => Scenario.IsNetwork;

    /// <summary>The longest of the points' lengths as given.</summary>
    public long MostSlots => _mostSlots ??= Most(RunSettings.Slots.Column) ?? 0;

    /// <summary>A line for each policy and channel, with its points and the axes that make them.</summary>
    public IEnumerable<string> Outline => _blocks.Select(block => block.ToString());

    /// <summary>The policy that differences are taken from, with the values of the axes that only it has.</summary>
    public string ReferenceName
    {
        get
        {
            IEnumerable<Axis> ownAxes = _blocks.Where(IsReference).SelectMany(AxesNotShared);
            IEnumerable<string> values = ownAxes.Select(axis => $"{axis.Key}={axis.Values[0].Text}").Distinct();
            return string.Join(' ', values.Prepend(Against ?? "none"));
        }
    }

    public Point this[long index]
    {
        get
        {
            (GridBlock block, long place) = Locate(index);
            return PointAt(block.At(place), index);
        }
    }

    /// <summary>A point's block, and its place there.</summary>
    public (GridBlock Block, long Place) Locate(long index)
    {
        long rest = index;
        foreach (GridBlock block in _blocks)
        {
            if (rest < block.Count)
                return (block, rest);
            rest -= (long)block.Count;
        }

        throw new ArgumentOutOfRangeException(nameof(index));
    }

    /// <summary>A point's <c>point</c> string.</summary>
    public string IdAt(long index) => this[index].Id;

    /// <summary>The place of a column among the <see cref="Parameters"/>.</summary>
    public int? IndexOf(string column) => _columnIndices.TryGetValue(column, out int index) ? index : null;

    /// <inheritdoc cref="GridBlock.Most"/>
    public long? Most(string key) => _blocks.Max(block => block.Most(key));

    /// <summary>All two-node points without formulas have the same metrics, so a sweep builds them once.</summary>
    public MetricSet MetricsAt(Point point) =>
        IsNetwork || point.Program is not null
            ? new(point.Nodes, Rules.Tails, withWeightedAge: IsNetwork, point.Formulas)
            : _twoNodeMetrics ??= new(point.Nodes, Rules.Tails, withWeightedAge: false);

    public bool IsReference(GridBlock block) => block.Policy.Name == Against;

    /// <summary>The block of the same model that differences are taken from.</summary>
    public GridBlock ReferenceFor(GridBlock block) =>
        _blocks.First(other => IsReference(other) && other.HasModelOf(block));

    /// <summary>The point that differences are taken from, or null if there is none or this is it.</summary>
    public Point? Reference(Point point) =>
        Against is null || IsReference(point.Place.Block)
            ? null
            : PointAt(ReferenceFor(point.Place.Block).Matching(point.Place));

    public Point PointAt(Coordinates place, long index = Point.OffGrid) =>
        IsNetwork ? new NetworkPoint(this, place, index) : new TwoNodePoint(this, place, index);

    private IEnumerable<Axis> AxesNotShared(GridBlock block) =>
        block.Axes.Where(axis => _blocks.Any(other => other.HasModelOf(block) && !other.Has(axis.Key)));

    private string[] Channels()
    {
        GivenValues given = Scenario.Given;
        if (IsNetwork && !given.Has(ModelSettings.Channel))
            return [ModelSettings.Collision];
        string[] channels = [.. given.Of(ModelSettings.Channel).Select(value => value.Word!)];

        // With all four probabilities given, the presets no longer differ.
        bool onlyPresets = channels.All(ModelSettings.IsPreset);
        return onlyPresets && ModelSettings.PresetSuccesses.All(given.Has) ? channels[..1] : channels;
    }
}
