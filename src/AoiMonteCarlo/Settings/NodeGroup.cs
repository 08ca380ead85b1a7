using AoiMonteCarlo.Guards;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo;

/// <summary>A node of a network, or with <c>count</c> several alike. It never changes; each <c>With</c> gives a new one.</summary>
public sealed class NodeGroup
{
    /// <summary>A node with every key at its default.</summary>
    /// <exception cref="ExperimentException">The name is not plain: a letter, then letters, digits, - and _.</exception>
    public NodeGroup(string name, NodeKind kind)
        : this(name, kind, GivenValues.None)
    {
        if (!Names.IsPlain(name))
            throw new ExperimentException($"'{Names.Clip(name)}' cannot name a node. {Names.Rule}", "name");
    }

    private NodeGroup(string name, NodeKind kind, GivenValues given) => (Name, Kind, Given) = (name, kind, given);

    internal string Name { get; }

    internal NodeKind Kind { get; }

    internal GivenValues Given { get; }

    /// <summary>The keys that were given, each of which is an axis and a column.</summary>
    internal IEnumerable<Setting> Keys => NodeKeys.For(Kind).Where(Given.Has);

    /// <summary>Sets a key of the scenario file's node table to a value, a list or a range.</summary>
    /// <exception cref="ExperimentException">The key or the value is not allowed.</exception>
    public NodeGroup With(string key, string values)
    {
        Setting[] keys = NodeKeys.For(Kind);
        string[] known = Array.ConvertAll(keys, setting => setting.Column);
        Setting setting = Array.Find(keys, setting => setting.Name == Names.Spelt(key))
            ?? throw new ExperimentException(
                $"{NoSuchKey()} Its keys are name, kind, {string.Join(", ", known)}.",
                key
            );
        return new(Name, Kind, Given.With(setting, values));

        string NoSuchKey() =>
            $"a {(Kind == NodeKind.Data ? "data node" : "sensor")} has no key '{Names.Clip(key)}'."
            + Names.Suggest(key, known);
    }

    /// <summary>Sets a key of the scenario file's node table to one number or several.</summary>
    /// <exception cref="ExperimentException">The key or a value is not allowed.</exception>
    public NodeGroup With(string key, params double[] values) =>
        With(key, string.Join(',', values.Select(Numbers.Text)));

    internal string Column(Setting key) => $"{Name}.{key.Column}";
}

/// <summary>Every key of a node.</summary>
internal static class NodeKeys
{
    public static readonly Setting Count = Setting.Whole(
        "count",
        null,
        "How many such nodes there are",
        1,
        Limits.Nodes
    ) with
    {
        Checking = Checking.Extremes,
    };
    public static readonly Setting Delta = ModelSettings.Delta with
    {
        Default = Setting.Mains,
        Words = [Setting.Mains],
    };
    public static readonly Setting P = Setting.Probability("p", "1", "Success when alone, on the collision channel");
    public static readonly Setting Snr = Setting.Decibels("snr-db", "10", "Mean SNR, under fading");
    public static readonly Setting Q = Setting.Probability("q", null, "The send probability under pra");
    public static readonly Setting AgeThreshold = Setting.Whole(
        "age-threshold",
        "1",
        "The least age at which a sensor sends under pra",
        1,
        Limits.LoadedStore
    );
    public static readonly Setting Weight = new("weight", ValueKind.Real, Arity.Axis, "1", "The weight in weighted_aoi")
    {
        Min = 1e-9,
        Max = 1e9,
        Checking = Checking.Extremes,
    };
    public static readonly Setting Share = new(
        "share",
        ValueKind.Real,
        Arity.Axis,
        null,
        "The share of slots under randomized"
    )
    {
        Min = 0,
        Max = 1e9,
        Checking = Checking.Extremes,
    };

    private static readonly Setting[] Data =
    [
        Count,
        ModelSettings.Lambda,
        ModelSettings.QueueCapacity,
        P,
        Snr,
        ModelSettings.Threshold,
        Q,
        Share,
    ];
    private static readonly Setting[] Sensor =
    [
        Count,
        Delta,
        ModelSettings.BatteryCapacity,
        P,
        Snr,
        ModelSettings.Threshold,
        Q,
        AgeThreshold,
        Weight,
        Share,
    ];

    public static Setting[] For(NodeKind kind) => kind == NodeKind.Data ? Data : Sensor;

    public static bool Has(string name) => Data.Concat(Sensor).Any(key => key.Name == name);

    /// <summary>Whether a key has any effect under a policy and a channel.</summary>
    public static bool Matters(Setting key, PolicyKind policy, bool isFading) =>
        key == P ? !isFading
        : key == Snr || key == ModelSettings.Threshold ? isFading
        : key == Q || key == AgeThreshold ? policy == PolicyKind.RandomAccess
        : key != Share || policy == PolicyKind.Randomized;
}
