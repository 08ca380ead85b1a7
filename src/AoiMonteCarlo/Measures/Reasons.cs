using AoiMonteCarlo.Input;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Measures;

/// <summary>The reasons that estimates and exact values come with. Each check of a run declares its own.</summary>
internal static class Reasons
{
    public static readonly Reason OneReplica = new("one_replica", Status.NotConverged, _ =>
        "one replica gives no interval. Use 2 or more replicas."
    );

    public static readonly Reason GrowingQueue = new("growing_queue", Status.Unstable, _ =>
        "the queue grows without bound, so it has no long-run value. "
        + "Lower the arrival rate, or give the queue a capacity."
    );

    public static readonly Reason GrowingAge = new("growing_age", Status.Unstable, _ =>
        "the age grows without bound, since updates stop or become ever rarer. "
        + "Give the sensor energy and a chance to send, and keep the queue stable."
    );

    public static readonly Reason UnseenEvent = new("unseen_event", Status.NoEvents, _ =>
        "the event, or its opposite, was seen too seldom for an interval. Use more slots, or a less extreme level."
    );

    public static readonly Reason ZeroDenominator = new("zero_denominator", Status.NoEvents, _ =>
        "the ratio has no value, since what it divides by never happened."
    );

    public static readonly Reason PrecisionMissed = new("precision_missed", Status.NotConverged, found =>
        $"the relative half-width is {Numbers.Rounded(100 * found.Value, Diagnosis.RoughDigits + 1)}%, and "
        + $"{Numbers.Rounded(100 * found.Limit)}% was asked for. Raise max-slots, or ask for less."
    );

    public static readonly Reason CSharpPolicy = new("csharp_policy", Status.Unsupported, _ =>
        "no chain can follow a policy in C#. Type it as formulas, or use run."
    );

    public static readonly Reason RareEvent = new("rare_event", Status.NotConverged, found =>
        $"only {Numbers.Text(found.Value)} of the replicas saw the event, and its interval needs "
        + $"{Numbers.Text(found.Limit)}. Use more slots, or a less extreme level."
    );

    public static readonly Reason FormulaError = new("formula_error", Status.Invalid, found => found.Detail!);

    public static readonly Reason GrowingMetric = new("growing_metric", Status.Unstable, _ =>
        "it keeps growing with time, so it seems to have no long-run value. "
        + "If it is only slow, use more slots, which lengthen the pilot."
    );

    public static readonly Reason MetricModes = new("metric_modes", Status.Metastable, found =>
        $"there are two modes: it settles near {Numbers.Rounded(found.Value)} from an empty start and "
        + $"near {Numbers.Rounded(found.Limit)} from a loaded one. The estimate is for the chosen start."
    );

    public static readonly Reason HeavyTail = new("heavy_tail", Status.NotConverged, _ =>
        "a few slots or replicas hold most of its variance, so rare large values rule it, and "
        + "its mean may be far higher or infinite. Use many more slots, or cap it at a value that it "
        + "often reaches."
    );

    public static readonly Reason ReadsGrowingLevel = new("reads_growing_level", Status.NotConverged, found =>
        $"the policy or the metric reads {found.Subject}, which is still growing, so it may "
        + "change at a level that the run never reached. Bound that level, or use a longer warm-up."
    );

    public static readonly Reason DriftingVariable = new("drifting_variable", Status.NotConverged, found =>
        $"the variable {found.Subject} has not settled: it averages {Numbers.Rounded(found.Value)} early in "
        + $"the measured slots, and {Numbers.Rounded(found.Limit)} over all. "
        + "If it grows for ever, bound it with min or mod. If not, use more slots."
    );

    public static readonly Reason SlowVariable = new("slow_variable", Status.NotConverged, found =>
        $"the variable {found.Subject} remembers its value for {found.RoughValue} slots or more, which is "
        + "too long beside the run. Use more slots and a longer warm-up."
    );

    public static readonly Reason RareCoin = new("rare_coin", Status.NotConverged, found =>
        $"{found.Subject} turns on a toss so rare that the run expects {found.RoughValue} of them, "
        + $"and {Numbers.Rounded(found.Limit)} are needed. Use more slots."
    );

    public static readonly Reason StuckVariable = new("stuck_variable", Status.NotConverged, found =>
        $"the variable {found.Subject}, or its remainder, stood still, though time or chance could "
        + "put it elsewhere. Use more slots, or make such a choice a parameter."
    );

    public static readonly Reason HeavyTailedAge = new("heavy_tailed_age", Status.NotConverged, _ =>
        "a few long gaps between updates rule the age, so its mean may be far higher or infinite. "
        + "Use many more slots, or keep the chance of an update from falling towards 0."
    );

    public static readonly Reason HeavyTailedQueue = new("heavy_tailed_queue", Status.NotConverged, _ =>
        "a few long backlogs rule the queue, so its mean may be far higher or infinite. "
        + "Use many more slots, or serve a long queue faster."
    );

    public static readonly Reason UnsolvedChain = new("unsolved_chain", Status.Unsupported, found =>
        found.Subject + "."
    );

    public static readonly Reason InfiniteMean = new("infinite_mean", Status.Unstable, _ =>
        "it rises without bound with the ages, stores or variables that it reads, so it has no long-run value."
    );

    public static readonly Reason NoOptimum = new("no_optimum", Status.Unstable, _ =>
        "what is to be minimised grows without bound under every policy, so none is optimal. "
        + "Lower the load, or give the queue a capacity."
    );

    public static readonly Reason[] All =
    [
        OneReplica,
        GrowingQueue,
        GrowingAge,
        UnseenEvent,
        ZeroDenominator,
        PrecisionMissed,
        CSharpPolicy,
        RareEvent,
        FormulaError,
        GrowingMetric,
        MetricModes,
        HeavyTail,
        ReadsGrowingLevel,
        DriftingVariable,
        SlowVariable,
        RareCoin,
        StuckVariable,
        HeavyTailedAge,
        HeavyTailedQueue,
        UnsolvedChain,
        InfiniteMean,
        NoOptimum,
    ];

    public static Diagnosis Of(FaultMessage fault) => new(FormulaError, Subject: fault.Key) { Detail = fault.Text };
}
