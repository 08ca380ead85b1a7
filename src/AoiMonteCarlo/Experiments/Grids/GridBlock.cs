using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;

namespace AoiMonteCarlo.Experiments;

/// <summary>A setting or a node's key, with the values that it takes. The key is its column's name.</summary>
internal sealed record Axis(string Key, Setting Setting, ValueList Values, int Table = Op.Scenario)
{
    public Checking Checking { get; init; } = Setting.Checking;

    /// <summary>For a message. A user's parameter keeps its spelling.</summary>
    public string Title => Setting.IsUsers ? Setting.Name : Key;

    /// <summary>Whether it is an axis only because a formula reads it.</summary>
    public bool IsOnlyRead { get; init; }

    /// <summary>Whether its one value is a formula that follows the state.</summary>
    public bool Follows { get; init; }
}

/// <summary>
/// The points of one policy, channel and variant: the product of the axes that matter, the last fastest.
/// </summary>
internal sealed class GridBlock
{
    // Seeds come first, since only neighbours with one seed can share random numbers.
    private static readonly Setting[] RunAxes = [RunSettings.Seed, RunSettings.Start, RunSettings.Slots];

    // So many take a fraction of a second to check.
    private const int SampledCombinations = 20_000;

    private readonly Dictionary<string, int> _positions;

    // Where two values of an axis can come out the same, the combinations that are the first of their kind.
    private readonly long[]? _distinct;

    public GridBlock(Variant variant, PolicyDefinition policy, string channel, Mode mode)
    {
        Scenario scenario = variant.Scenario;
        Variant = variant;
        Policy = policy;
        Preset = channel;
        GivenValues given = scenario.Given;
        bool isOverridden = HasPresetChannel && ModelSettings.Successes.Any(given.Has);
        ChannelName = isOverridden ? ModelSettings.Custom : channel;

        IEnumerable<Setting> ofModel = scenario.IsNetwork ? NetworkAxes(scenario) : TwoNodeAxes(given);
        IEnumerable<Setting> settings = mode == Mode.Run ? RunAxes.Concat(ofModel) : ofModel;
        IEnumerable<Axis> shared = settings.Select(setting => new Axis(setting.Column, setting, given.Of(setting)));
        Axes = [.. shared.Where(axis => axis.Values.Length > 0), .. scenario.Nodes.SelectMany(NodeAxes)];
        if (policy.Minimizes)
            Axes = Array.ConvertAll(Axes, CheckedIfUnlimited);
        if (variant.Formulas is GridFormulas formulas)
        {
            SlotProgram program = formulas.ProgramOf(policy);
            Reads = new(formulas, channel);
            Axes = Reads.Complete(Axes, program);
            Program = program.IsEmpty ? null : program;
        }

        _positions = Axes.Index().ToDictionary(axis => axis.Item.Key, axis => axis.Index);
        Count = Axes.Aggregate(1.0, (count, axis) => count * axis.Values.Length);
        if (Count <= Limits.Points && Axes.Any(axis => axis.Values.Length > 1 && axis.Values.Formulas.Any()))
        {
            foreach (Coordinates place in Sample(Array.ConvertAll(Axes, ValuesToCheck)))
                place.Known!.Check([]);

            _distinct = [.. Enumerable.Range(0, (int)Count).Select(index => (long)index).DistinctBy(ResolvedValues)];
            Count = _distinct.Length;
        }
    }

    public PolicyDefinition Policy { get; }

    public Variant Variant { get; }

    /// <summary>The channel as chosen, which supplies whatever success probabilities are not given.</summary>
    public string Preset { get; }

    public string ChannelName { get; }

    /// <summary>Null where the scenario has no formulas.</summary>
    public BlockReads? Reads { get; }

    /// <inheritdoc cref="IPoint.Program"/>
    public SlotProgram? Program { get; }

    /// <summary>The program's formulas that take an index that is known before the run.</summary>
    public Fault[] KnownIndexFaults => field ??= [.. (Program?.Faults ?? []).Where(KnownIndices.AreIn)];

    public bool IsFading => Preset == ModelSettings.Rayleigh;

    /// <summary>Whether the channel is given by the five success probabilities of two nodes.</summary>
    public bool HasPresetChannel => ModelSettings.IsPreset(Preset);

    public bool IsCollision => Preset == ModelSettings.Collision;

    public Axis[] Axes { get; }

    /// <summary>A double, since a grid past the limit can overflow any integer.</summary>
    public double Count { get; }

    /// <summary>Whether the two differ in nothing but their policies.</summary>
    public bool HasModelOf(GridBlock other) => Preset == other.Preset && ReferenceEquals(Variant, other.Variant);

    public bool Has(string key) => _positions.ContainsKey(key);

    public int? PositionOf(string key) => _positions.TryGetValue(key, out int axis) ? axis : null;

    /// <summary>The place of point <paramref name="index"/> of this block on each axis.</summary>
    public Coordinates At(long index)
    {
        index = _distinct?[index] ?? index;
        Value[] values = new Value[Axes.Length];
        for (int axis = Axes.Length - 1; axis >= 0; axis--)
        {
            (index, long place) = Math.DivRem(index, Axes[axis].Values.Length);
            values[axis] = Axes[axis].Values[(int)place];
        }

        return new(this, values);
    }

    /// <summary>The combinations that must be valid for all to be. Of many, a sample comes first.</summary>
    public IEnumerable<Coordinates> CombinationsToCheck()
    {
        IReadOnlyList<Value>[] choices = Array.ConvertAll(Axes, ValuesToCheck);
        return Sample(choices).Concat(Product(choices));
    }

    /// <summary>This block's point with the same values on the axes that it shares with another's.</summary>
    public Coordinates Matching(Coordinates other) =>
        new(this, Array.ConvertAll(Axes, axis => other.AsGiven(axis.Key) ?? axis.Values[0]));

    /// <summary>The greatest value of a whole axis, or null if the block lacks it.</summary>
    public long? Most(string key) =>
        PositionOf(key) is not int axis ? null
        : Axes[axis].Values.Formulas.Any() ? CombinationsToCheck().Max(place => place.At(key, 0)!.Value.Whole)
        : Axes[axis].Values.Extremes.Max(value => value.Whole);

    public override string ToString()
    {
        string[] swept =
        [
            .. Axes.Where(axis => axis.Values.Length > 1).Select(axis => $"{axis.Values.Length} {axis.Title}"),
        ];
        string factors = swept.Length > 0 ? $" ({string.Join(" x ", swept)})" : "";
        return $"{Policy.Name}, {ChannelName}{Variant.Title}: {Numbers.Text(Count)}{factors}";
    }

    private static double Size(IReadOnlyList<Value>[] choices) =>
        choices.Aggregate(1.0, (count, values) => count * values.Count);

    /// <summary>A few values of each axis, with its ends, so that a bad value in a large grid is met early.</summary>
    private IEnumerable<Coordinates> Sample(IReadOnlyList<Value>[] choices)
    {
        if (Size(choices) <= SampledCombinations)
            return [];

        int gaps = Math.Max((int)Math.Pow(SampledCombinations, 1.0 / choices.Count(values => values.Count > 1)) - 1, 1);
        IReadOnlyList<Value>[] few =
        [
            .. choices.Select(values =>
                Enumerable
                    .Range(0, gaps + 1)
                    .Select(step => values[(int)((values.Count - 1L) * step / gaps)])
                    .Distinct()
                    .ToArray()
            ),
        ];
        return Product([.. few.Select(values => values.Reverse().ToArray())]).Take(SampledCombinations);
    }

    private IEnumerable<Coordinates> Product(IReadOnlyList<Value>[] choices)
    {
        long combinations = (long)Size(choices);
        for (long combination = 0; combination < combinations; combination++)
        {
            Value[] values = new Value[Axes.Length];
            long rest = combination;
            for (int axis = 0; axis < Axes.Length; axis++)
            {
                (rest, long place) = Math.DivRem(rest, choices[axis].Count);
                values[axis] = choices[axis][(int)place];
            }

            yield return new(this, values);
        }
    }

    /// <summary>An objective must read each queue that has no limit.</summary>
    private static Axis CheckedIfUnlimited(Axis axis) =>
        axis.Setting == ModelSettings.QueueCapacity ? axis with { Checking = Checking.Extremes } : axis;

    private static IReadOnlyList<Value> ValuesToCheck(Axis axis) =>
        axis.Checking switch
        {
            Checking.Every => axis.Values,
            Checking.Extremes => axis.Values.Extremes,
            _ => [axis.Values[0]],
        };

    private static Setting[] FadingAxes(GivenValues given)
    {
        bool eachHasItsThreshold = given.Has(ModelSettings.Threshold1) && given.Has(ModelSettings.Threshold2);
        return Array.FindAll(ModelSettings.Fading, axis => axis != ModelSettings.Threshold || !eachHasItsThreshold);
    }

    private Setting[] NetworkAxes(Scenario scenario)
    {
        Setting[] ofChannel =
            HasPresetChannel ? ModelSettings.Successes
            : IsCollision && scenario.HasChannelCapacity ? [ModelSettings.ChannelCapacity]
            : [];
        return [.. ofChannel, .. Policy.Axes(scenario.Given, isNetwork: true)];
    }

    private Setting[] TwoNodeAxes(GivenValues given) =>
        [
            .. IsFading ? FadingAxes(given) : ModelSettings.Successes,
            ModelSettings.QueueCapacity,
            ModelSettings.BatteryCapacity,
            .. Policy.Axes(given, isNetwork: false),
            ModelSettings.Lambda,
            ModelSettings.Delta,
        ];

    private ulong ResolvedValues(long index)
    {
        PointValues values = At(index).Known!;
        PointHash hash = new();
        foreach (int axis in Enumerable.Range(0, Axes.Length))
        {
            foreach (Value value in values.On(axis))
                hash.Add(Axes[axis].Key, value);
        }

        return hash.Key(seed: 0, slots: 0, startsLoaded: false);
    }

    private IEnumerable<Axis> NodeAxes(NodeGroup node, int table) =>
        node
            .Keys.Where(key => NodeKeys.Matters(key, node, Policy, Preset))
            .Select(key => new Axis(node.Column(key), key, node.Given.Of(key), table)
            {
                Follows = Variant.Formulas?.Outline.Following(table, key.Column) is not null,
            });
}
