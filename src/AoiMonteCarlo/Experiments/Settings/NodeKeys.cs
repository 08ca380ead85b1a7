using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;

namespace AoiMonteCarlo.Experiments;

/// <summary>Every key of a node: the model's, and those that a built-in policy declares.</summary>
internal static class NodeKeys
{
    // Within these, a weighted score neither vanishes nor overflows in single precision.
    private const double LeastWeight = 1e-9;
    private const double MostWeight = 1e9;

    // A stored point string and stored columns have the keys in this order. Any other key comes after them.
    private static readonly string[] StoredOrder =
        "count lambda delta queue_capacity battery_capacity p snr_db threshold_db q age_threshold weight share".Split(
            ' '
        );

    public static readonly Setting Count = Setting
        .Whole("count", null, "How many such nodes there are", 1, Limits.Nodes)
        .CheckedAt(Checking.Extremes);

    public static readonly Setting Delta = ModelSettings.Delta.WithWords(Setting.Mains) with
    {
        Default = Setting.Mains,
    };

    public static readonly Setting P = Setting.Probability("p", "1", "Success when alone, on the collision channel");

    public static readonly Setting Snr = Setting.Decibels("snr-db", "10", "Mean SNR, under fading");

    public static readonly Setting Weight = Setting
        .Real("weight", "1", "The weight in weighted_aoi", LeastWeight, MostWeight)
        .CheckedAt(Checking.Extremes);

    public static readonly Setting StartAge = Setting.Whole(
        "start-age",
        null,
        "The age in an empty start",
        1,
        Limits.LoadedStore
    );

    /// <summary>A sensor that is given none samples at will.</summary>
    public static readonly Setting UpdateRate = ModelSettings.Lambda with { Default = null };

    /// <summary>Its words are in the order of <see cref="BufferKind"/>.</summary>
    public static readonly Setting Buffer = Setting.Choice(
        "buffer",
        "latest",
        "How a sensor keeps its updates",
        "latest",
        "fcfs",
        "none"
    );

    public static readonly Setting Deadline = Setting
        .Whole("deadline", Setting.Unlimited, "The most slots that an update is kept for", 1, Limits.SlotsPerReplica)
        .WithWords(Setting.Unlimited);

    public static readonly Setting Ready = Setting.Real(
        FollowingKey.Ready,
        null,
        "A node sends only while this holds",
        0,
        1
    ) with
    {
        IsCondition = true,
        Derivation = new([], _ => 1),
    };

    /// <summary>A sensor has these only along with its <see cref="UpdateRate"/>.</summary>
    public static readonly Setting[] OfBuffer = [Buffer, Deadline, ModelSettings.QueueCapacity];

    private static readonly Setting[] Data = Gather(NodeKind.Data, ModelSettings.Lambda, ModelSettings.QueueCapacity);

    private static readonly Setting[] Sensor = Gather(
        NodeKind.Sensor,
        [Delta, ModelSettings.BatteryCapacity, Weight, StartAge, UpdateRate, .. OfBuffer]
    );

    public static Setting[] For(NodeKind kind) => kind == NodeKind.Data ? Data : Sensor;

    public static bool Has(string name) => Data.Concat(Sensor).Any(key => key.Name == name);

    public static BufferKind KindOf(Value buffer) => (BufferKind)Buffer.PlaceOf(buffer.Word)!;

    /// <summary>Whether a key has any effect under a policy and a channel.</summary>
    public static bool Matters(Setting key, NodeGroup node, PolicyDefinition policy, string channel)
    {
        NodeKind kind = node.Kind;
        if (kind == NodeKind.Sensor && (key == Deadline || key == ModelSettings.QueueCapacity))
            return node.Given.Of(Buffer).Any(buffer => Counts(key, KindOf(buffer)));
        if (key == P)
            return channel == ModelSettings.Collision;
        if (key == Snr || key == ModelSettings.Threshold)
            return channel == ModelSettings.Rayleigh;
        return policy.NodeKeys(kind).Contains(key) || !BuiltInPolicies.NodeKeys(kind).Contains(key);
    }

    /// <summary>Whether a sensor's deadline, or its queue's capacity, has any effect under a buffer.</summary>
    public static bool Counts(Setting key, BufferKind buffer) =>
        key == Deadline ? buffer != BufferKind.None : buffer == BufferKind.Fcfs;

    private static Setting[] Gather(NodeKind kind, params Setting[] ofKind)
    {
        Setting[] keys = [Count, P, Snr, ModelSettings.Threshold, .. ofKind, Ready, .. BuiltInPolicies.NodeKeys(kind)];
        return
        [
            .. keys.OrderBy(key => Array.IndexOf(StoredOrder, key.Column) is >= 0 and int place ? place : int.MaxValue),
        ];
    }
}
