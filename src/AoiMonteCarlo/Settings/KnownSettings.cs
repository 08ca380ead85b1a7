using AoiMonteCarlo.Guards;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Settings;

/// <summary>Every setting of an experiment.</summary>
internal static class KnownSettings
{
    public const string Unlimited = "inf",
        Auto = "auto",
        BestAoi = "best-aoi",
        BestPeakAoi = "best-peak-aoi";
    public const string Strong = "strong",
        Weak = "weak",
        Rayleigh = "rayleigh",
        Collision = "collision",
        Custom = "custom";

    public static readonly Setting Policy = Choice("policy", Arity.Axis, "pra,dpp-aoi,dpp-paoi", "The scheduler");
    public static readonly Setting Channel = Choice(
        "channel",
        Arity.Axis,
        Strong,
        "The channel; a network has collision (its default) or rayleigh",
        Strong,
        Weak,
        Rayleigh,
        Collision
    );
    public static readonly Setting Lambda = Probability("lambda", "0.7", "Packets per slot");
    public static readonly Setting Delta = Probability("delta", "0.6", "Units of energy per slot");
    public static readonly Setting P1Alone = Success(
        "p1-alone",
        "The data node's success when it sends alone; default from the channel"
    );
    public static readonly Setting P1Together = Success(
        "p1-together",
        "The data node's success when both send; default from the channel"
    );
    public static readonly Setting P2Alone = Success(
        "p2-alone",
        "The sensor's success when it sends alone; default from the channel"
    );
    public static readonly Setting P2Together = Success(
        "p2-together",
        "The sensor's success when both send; default from the channel"
    );
    public static readonly Setting PBoth = Success(
        "p-both",
        "Both succeed in one slot; default p1-together x p2-together"
    );
    public static readonly Setting Snr1 = Decibels("snr1-db", "12", "rayleigh: the data node's mean SNR");
    public static readonly Setting Snr2 = Decibels("snr2-db", "10", "rayleigh: the sensor's mean SNR");
    public static readonly Setting Threshold = Decibels(
        "threshold-db",
        "-1",
        "rayleigh: the SINR threshold of both nodes"
    );
    public static readonly Setting Threshold1 = Decibels(
        "threshold1-db",
        null,
        "rayleigh: the data node's own threshold"
    );
    public static readonly Setting Threshold2 = Decibels("threshold2-db", null, "rayleigh: the sensor's own threshold");
    public static readonly Setting Q1 = Probability("q1", "1", "pra: the data node's send probability");
    public static readonly Setting Q2 = Probability(
        "q2",
        null,
        "pra: the sensor's send probability; default the paper's optimum"
    ) with
    {
        Words = [BestAoi, BestPeakAoi],
    };
    public static readonly Setting Xi = Probability(
        "xi",
        "0.001",
        "pra: the stability margin of a q2 that is not given as a number"
    );
    public static readonly Setting V = new(
        "v",
        ValueKind.Real,
        Arity.Axis,
        "200",
        "DPP: the weight of age against the queue"
    )
    {
        Min = 0,
        Max = 1e9,
        Constrained = true,
    };
    public static readonly Setting AlphaMax = new(
        "alpha-max",
        ValueKind.Real,
        Arity.Axis,
        "1",
        "dpp-paoi: the virtual queue's arrival rate"
    )
    {
        Min = 0,
        Max = 1e6,
        Constrained = true,
    };
    public static readonly Setting QueueCapacity = Capacity("queue-capacity", "The most packets held");
    public static readonly Setting BatteryCapacity = Capacity("battery-capacity", "The most energy held");
    public static readonly Setting MaxSenders = Whole(
        "max-senders",
        Arity.Axis,
        null,
        "DPP in a network: the most senders in a slot; default 1 on collision, 2 on rayleigh",
        1,
        Limits.Nodes
    ) with
    {
        Constrained = true,
    };
    public static readonly Setting Slots = Whole(
        "slots",
        Arity.Axis,
        "1e6",
        "Measured slots per replica, after warm-up",
        1,
        Limits.SlotsPerReplica
    );
    public static readonly Setting Start = Choice(
        "start",
        Arity.Axis,
        "empty",
        "The state before warm-up",
        "empty",
        "loaded"
    );
    public static readonly Setting Seed = Whole(
        "seed",
        Arity.Axis,
        "1",
        "The seed of all random numbers",
        0,
        long.MaxValue
    );

    public static readonly Setting Replicas = Whole(
        "replicas",
        Arity.Single,
        "64",
        "Independent runs of each point",
        1,
        Limits.Replicas
    );
    public static readonly Setting Warmup = Whole(
        "warmup",
        Arity.Single,
        Auto,
        "Slots discarded first",
        0,
        Limits.SlotsPerReplica
    ) with
    {
        Words = [Auto],
    };
    public static readonly Setting Confidence = Fraction(
        "confidence",
        Arity.Single,
        "0.95",
        "The intervals' confidence level"
    );
    public static readonly Setting Precision = Fraction(
        "precision",
        Arity.Single,
        null,
        "Run until the relative half-width is at most this, such as 0.1%"
    );
    public static readonly Setting Target = Choice(
        "target",
        Arity.List,
        null,
        "The metrics that precision applies to; default aoi,peak_aoi",
        [
            .. Enum.GetValues<MetricKind>()
                .Where(kind => kind <= MetricKind.ShareBoth && !kind.IsQuantile())
                .Select(kind => kind.Name()),
        ]
    );
    public static readonly Setting MaxSlots = Whole(
        "max-slots",
        Arity.Single,
        "1e11",
        "The most slots that precision may spend on a point, over all replicas",
        1,
        1e16
    );
    public static readonly Setting Estimator = Choice(
        "estimator",
        Arity.Single,
        "control",
        "Control variates, or the plain mean",
        "control",
        "plain"
    );
    public static readonly Setting Against = Choice(
        "against",
        Arity.Single,
        null,
        "Add paired differences from this policy"
    );
    public static readonly Setting AgeThresholds = Whole(
        "age-thresholds",
        Arity.List,
        null,
        "Add P[A > k] for each k",
        0,
        int.MaxValue
    );
    public static readonly Setting QueueThresholds = Whole(
        "queue-thresholds",
        Arity.List,
        null,
        "Add P[Q > k] for each k",
        0,
        int.MaxValue
    );
    public static readonly Setting Quantiles = Fraction(
        "quantiles",
        Arity.List,
        null,
        "Add these quantiles of the age and the queue"
    );
    public static readonly Setting IndependentPoints = Choice(
        "independent-points",
        Arity.Flag,
        "false",
        "Give each point random numbers of its own",
        "true",
        "false"
    );
    public static readonly Setting Threads = Whole(
        "threads",
        Arity.Single,
        null,
        "Threads to use; default the cores granted",
        1,
        4096
    );

    /// <summary>The numeric axes that are columns of every result table, in the table's order.</summary>
    public static readonly Setting[] ModelAxes =
    [
        Lambda,
        Delta,
        P1Alone,
        P1Together,
        P2Alone,
        P2Together,
        PBoth,
        Snr1,
        Snr2,
        Threshold,
        Threshold1,
        Threshold2,
        Q1,
        Q2,
        Xi,
        V,
        AlphaMax,
        QueueCapacity,
        BatteryCapacity,
        MaxSenders,
    ];

    /// <summary>The built-in parameters that a user's policy may declare too, and so share as an axis.</summary>
    public static readonly Setting[] PolicyParameters = [Q1, Q2, V, AlphaMax];

    public static readonly Setting[] All =
    [
        Policy,
        Channel,
        .. ModelAxes,
        Slots,
        Start,
        Seed,
        Replicas,
        Warmup,
        Confidence,
        Precision,
        Target,
        MaxSlots,
        Estimator,
        Against,
        AgeThresholds,
        QueueThresholds,
        Quantiles,
        IndependentPoints,
        Threads,
    ];

    public static Setting? Find(string name) => Array.Find(All, setting => setting.Name == Names.Normalise(name));

    public static Setting Probability(string name, string? byDefault, string help) =>
        new(name, ValueKind.Real, Arity.Axis, byDefault, help) { Min = 0, Max = 1 };

    public static Setting Decibels(string name, string? byDefault, string help) =>
        new(name, ValueKind.Real, Arity.Axis, byDefault, help) { Min = -100, Max = 100 };

    public static Setting Whole(string name, Arity arity, string? byDefault, string help, double min, double max) =>
        new(name, ValueKind.Whole, arity, byDefault, help) { Min = min, Max = max };

    private static Setting Success(string name, string help) =>
        Probability(name, null, help) with
        {
            Constrained = true,
        };

    private static Setting Capacity(string name, string help) =>
        Whole(name, Arity.Axis, Unlimited, help, 1, Limits.SlotsPerReplica) with
        {
            Words = [Unlimited],
        };

    private static Setting Fraction(string name, Arity arity, string? byDefault, string help) =>
        new(name, ValueKind.Fraction, arity, byDefault, help)
        {
            Min = 0,
            Max = 1,
            Exclusive = true,
        };

    private static Setting Choice(string name, Arity arity, string? byDefault, string help, params string[] words) =>
        new(name, ValueKind.Word, arity, byDefault, help) { Words = words };
}
