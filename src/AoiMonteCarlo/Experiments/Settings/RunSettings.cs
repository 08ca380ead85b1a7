using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;

namespace AoiMonteCarlo.Experiments;

/// <summary>The settings that say which policies are run, for how long, and what is measured.</summary>
internal static class RunSettings
{
    public const string Auto = "auto";
    public const string EmptyStart = "empty";
    public const string LoadedStart = "loaded";
    public const string ControlEstimator = "control";
    public const string PlainEstimator = "plain";

    // Weeks of a workstation's time, and few enough that counts of slots stay within 64 bits.
    private const double MostSlotsPerPoint = 1e16;

    // More than any one machine has, so a larger number is a typing mistake.
    private const int MostThreads = 4096;

    public static readonly Setting Policy = Setting
        .Choice("policy", "pra,dpp-aoi,dpp-paoi", "The scheduler")
        .WithWords([.. BuiltInPolicies.All.Select(policy => policy.Name)]);

    /// <summary>It is one formula, so the scenario keeps it with the others and not among the values.</summary>
    public static readonly Setting Minimize = Setting
        .Choice(
            "minimize",
            null,
            "A formula whose average the policy optimal makes least, reported as objective; default weighted_aoi"
        )
        .AsSingle();

    public static readonly Setting Slots = Setting.Whole(
        "slots",
        "1e6",
        "Measured slots per replica, after warm-up",
        1,
        Limits.SlotsPerReplica
    );

    public static readonly Setting Start = Setting
        .Choice("start", EmptyStart, "The state before warm-up")
        .WithWords(EmptyStart, LoadedStart);

    public static readonly Setting Seed = Setting.Whole(
        "seed",
        "1",
        "The seed of all random numbers",
        0,
        long.MaxValue
    );

    public static readonly Setting Replicas = Setting
        .Whole(
            "replicas",
            "64",
            "Independent runs of each point; auto adds more to reach a precision",
            1,
            Limits.Replicas
        )
        .WithWords(Auto)
        .AsSingle();

    public static readonly Setting Warmup = Setting
        .Whole("warmup", Auto, "Slots discarded first", 0, Limits.SlotsPerReplica)
        .WithWords(Auto)
        .AsSingle();

    public static readonly Setting MaxWarmup = Setting
        .Whole(
            "max-warmup",
            null,
            "The longest automatic warm-up. A point that needs more is flagged, for refine",
            0,
            Limits.SlotsPerReplica
        )
        .AsSingle();

    public static readonly Setting Confidence = Setting.Fraction(
        "confidence",
        "0.95",
        "The intervals' confidence level"
    ) with
    {
        TakesBarePercentage = true,
    };

    public static readonly Setting Precision = Setting.Fraction(
        "precision",
        null,
        "Run until the relative half-width is at most this, such as 0.1%"
    );

    public static readonly Setting Target = Setting
        .Choice("target", null, "The metrics that precision applies to; default aoi,peak_aoi")
        .WithWords([.. Enum.GetValues<MetricKind>().Where(kind => kind.HasStandardError()).Select(kind => kind.Name())])
        .AsList();

    public static readonly Setting MaxSlots = Setting
        .Whole(
            "max-slots",
            "1e11",
            "The most slots that precision may spend on a point, over all replicas",
            1,
            MostSlotsPerPoint
        )
        .AsSingle();

    public static readonly Setting Estimator = Setting
        .Choice("estimator", ControlEstimator, "Control variates, or the plain mean", ControlEstimator, PlainEstimator)
        .AsSingle();

    public static readonly Setting Against = Setting
        .Choice("against", null, "Add paired differences from this policy")
        .AsSingle();

    public static readonly Setting AgeThresholds = Setting
        .Whole("age-thresholds", null, "Add P[A > k] for each k", 0, int.MaxValue)
        .AsList();

    public static readonly Setting QueueThresholds = Setting
        .Whole("queue-thresholds", null, "Add P[Q > k] for each k", 0, int.MaxValue)
        .AsList();

    public static readonly Setting Quantiles = Setting
        .Fraction("quantiles", null, "Add these quantiles of the age and the queue")
        .AsList();

    public static readonly Setting IndependentPoints = Setting
        .Choice("independent-points", "false", "Give each point random numbers of its own", "true", "false")
        .AsFlag();

    public static readonly Setting Threads = Setting
        .Whole("threads", null, "Threads to use; default the cores granted", 1, MostThreads)
        .AsSingle();

    /// <summary>All but <see cref="Policy"/> and <see cref="Minimize"/>, in the order of the help.</summary>
    public static readonly Setting[] HowToRun =
    [
        Slots,
        Start,
        Seed,
        Replicas,
        Warmup,
        MaxWarmup,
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
}
