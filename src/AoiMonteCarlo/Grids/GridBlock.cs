using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Grids;

/// <summary>A setting or a node's key, with the values that it takes. The key is its column's name.</summary>
internal sealed record Axis(string Key, Setting Setting, ValueList Values);

/// <summary>The points of one policy on one channel: the product of the axes that matter there, the last varying fastest.</summary>
internal sealed class GridBlock
{
    private static readonly Setting[] Successes =
    [
        ModelSettings.P1Alone,
        ModelSettings.P1Together,
        ModelSettings.P2Alone,
        ModelSettings.P2Together,
        ModelSettings.PBoth,
    ];

    private readonly Dictionary<string, int> _positions;

    public GridBlock(Experiment experiment, Policy policy, string channel, Mode mode)
    {
        (Policy, Preset) = (policy, channel);
        GivenValues given = experiment.Given;
        bool network = experiment.Nodes.Length > 0;
        ChannelName =
            !network && channel != ModelSettings.Rayleigh && Successes.Any(given.Has) ? ModelSettings.Custom : channel;

        // Seeds come first, since only neighbours with one seed can share random numbers.
        IEnumerable<Setting> settings =
        [
            .. mode == Mode.Run ? [RunSettings.Seed, RunSettings.Start, RunSettings.Slots] : (Setting[])[],
            .. network ? NetworkSettings() : TwoNodeSettings(given),
        ];
        IEnumerable<Axis> nodeAxes = experiment.Nodes.SelectMany(node =>
            node.Keys.Where(key => NodeKeys.Matters(key, policy.Kind, channel == ModelSettings.Rayleigh))
                .Select(key => new Axis(node.Column(key), key, node.Given.Of(key)))
        );
        Axes =
        [
            .. settings
                .Select(setting => new Axis(setting.Column, setting, given.Of(setting)))
                .Where(axis => axis.Values.Length > 0),
            .. nodeAxes,
        ];
        _positions = Axes.Index().ToDictionary(axis => axis.Item.Key, axis => axis.Index);
        Count = Axes.Aggregate(1.0, (count, axis) => count * axis.Values.Length);
    }

    public Policy Policy { get; }

    /// <summary>The channel as chosen, which supplies whatever success probabilities are not given.</summary>
    public string Preset { get; }

    public string ChannelName { get; }

    public Axis[] Axes { get; }

    /// <summary>A double, since a grid past the limit can overflow any integer.</summary>
    public double Count { get; }

    public static bool OverridesPreset(GivenValues given) => Successes[..4].All(given.Has);

    public static Setting? GivenSuccess(GivenValues given) => Successes.FirstOrDefault(given.Has);

    public bool Has(string key) => _positions.ContainsKey(key);

    /// <summary>The place of point <paramref name="index"/> of this block on each axis.</summary>
    public Coordinates At(long index)
    {
        Value[] values = new Value[Axes.Length];
        for (int axis = Axes.Length - 1; axis >= 0; axis--)
        {
            (index, long place) = Math.DivRem(index, Axes[axis].Values.Length);
            values[axis] = Axes[axis].Values[(int)place];
        }

        return new(this, values);
    }

    /// <summary>
    /// The combinations that must be valid for all to be. Each limit is met throughout an axis if it is met at both
    /// ends, except that α_max must be a simple fraction. Axes under no limit stay at their first values.
    /// </summary>
    public IEnumerable<Coordinates> ConstrainedCombinations()
    {
        IReadOnlyList<Value>[] choices = Array.ConvertAll(Axes, IReadOnlyList<Value> (axis) => axis.Setting.Checking
            == Checking.Every
                ? axis.Values
            : axis.Setting.Checking == Checking.Extremes ? axis.Values.Extremes
            : [axis.Values[0]]);
        long combinations = choices.Aggregate(1L, (count, values) => count * values.Count);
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

    /// <summary>This block's point with the same values on the axes that it shares with another's.</summary>
    public Coordinates Matching(Coordinates other) =>
        new(this, Array.ConvertAll(Axes, axis => other[axis.Key] ?? axis.Values[0]));

    private Setting[] NetworkSettings() =>
        Policy.Kind == PolicyKind.RandomAccess ? []
        : new PolicySettings(Policy.Kind).IsDpp ? [.. Policy.Parameters, PolicyParameters.MaxSenders]
        : Policy.Parameters;

    private IEnumerable<Setting> TwoNodeSettings(GivenValues given)
    {
        bool bothThresholds = given.Has(ModelSettings.Threshold1) && given.Has(ModelSettings.Threshold2);
        Setting[] channel =
            Preset == ModelSettings.Rayleigh
                ?
                [
                    ModelSettings.Snr1,
                    ModelSettings.Snr2,
                    .. bothThresholds ? (Setting[])[] : [ModelSettings.Threshold],
                    ModelSettings.Threshold1,
                    ModelSettings.Threshold2,
                ]
                : Successes;
        bool choosesQ2 =
            !given.Has(PolicyParameters.Q2)
            || given.Of(PolicyParameters.Q2).Extremes.Any(value => value.Word is not null);
        IEnumerable<Setting> parameters = Policy.Parameters.Where(parameter =>
            parameter != PolicyParameters.Xi || choosesQ2
        );
        return
        [
            .. channel,
            ModelSettings.QueueCapacity,
            ModelSettings.BatteryCapacity,
            .. parameters,
            ModelSettings.Lambda,
            ModelSettings.Delta,
        ];
    }

    /// <summary>One value on each axis of a block.</summary>
    public readonly struct Coordinates(GridBlock block, Value[] values)
    {
        public GridBlock Block => block;

        /// <summary>Null where the axis does not matter, or was not given and has no default.</summary>
        public Value? this[string key] => block._positions.TryGetValue(key, out int axis) ? values[axis] : null;

        public Value? this[Setting setting] => this[setting.Column];
    }
}
