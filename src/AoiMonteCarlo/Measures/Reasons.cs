using AoiMonteCarlo.Input;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Measures;

/// <summary>The reasons that estimates, exact values and policies give. Each check declares its own.</summary>
internal static class Reasons
{
    // Journals store these.
    private const string Level = "level";
    private const string Seldom = "seldom";

    public static readonly Reason OneReplica = new("one_replica", Status.NotConverged, _ =>
        "one replica gives no interval. Use 2 or more replicas."
    );

    public static readonly Reason GrowingQueue = new("growing_queue", Status.Unstable, _ =>
        "the queue grows without bound, so it has no long-run value. "
        + "Lower the arrival rate, or give the queue a capacity."
    );

    public static readonly Reason GrowingAge = new("growing_age", Status.Unstable, _ =>
        "the age grows without bound, since updates stop or become ever rarer. "
        + "See that the sensor has energy, updates and a chance to get through, and that any queue is stable."
    );

    public static readonly Reason UnseenEvent = new("unseen_event", Status.NoEvents, found => found.Subject switch
        {
            Level => "the event, or its opposite, was seen too seldom for an interval. "
                + "Use more slots, or a less extreme level.",
            Seldom => "it left its usual value too seldom for an interval. Use more slots.",
            _ => "it kept to one value, which gives no interval. If the model allows no other, that value is exact. "
                + "If it does, the others are too rare for this run.",
        });

    /// <summary>For a tail measure.</summary>
    public static readonly Diagnosis UnseenLevel = new(UnseenEvent, Subject: Level);

    /// <summary>For any other metric that varied, in too few replicas.</summary>
    public static readonly Diagnosis FewChanges = new(UnseenEvent, Subject: Seldom);

    public static readonly Reason ZeroDenominator = new("zero_denominator", Status.NoEvents, _ =>
        "the ratio has no value, since what it divides by never happened."
    );

    public static readonly Reason CSharpPolicy = new("csharp_policy", Status.Unsupported, _ =>
        "no chain can follow a policy in C#. Type it as formulas, or use run."
    );

    public static readonly Reason RareEvent = new("rare_event", Status.NotConverged, found =>
        found.Subject is null
            ? $"only {Numbers.Text(found.Value)} of the replicas saw the event, and its interval needs "
                + $"{Numbers.Text(found.Limit)}. Use more slots, or a less extreme level."
            : $"the run seldom or never met {found.Subject}, and the visits that it may have missed would move the "
                + $"estimate by {found.RoughValue} half-widths. The interval is mostly a guess at them. {found.Detail}"
    );

    public static readonly Reason FormulaError = new("formula_error", Status.Invalid, found => found.Detail!);

    public static readonly Reason UnsolvedChain = new("unsolved_chain", Status.Unsupported, found =>
        found.Subject + "."
    );

    public static readonly Reason InfiniteMean = new("infinite_mean", Status.Unstable, _ =>
        "it rises without bound with the ages, stores or variables that it reads, so it has no long-run value."
    );

    /// <summary>Its value is the objective's where a level is far.</summary>
    public static readonly Reason NoOptimum = new("no_optimum", Status.Unstable, found =>
        found.Value < 0
            ? "what is to be minimised falls without bound, so no policy is optimal. Check its sign."
            : "what is to be minimised grows without bound under every policy, so none is optimal. "
                + "Lower the load, give the queue a capacity, or make the cost less steep."
    );

    public static readonly Reason NotYetCharged = new("not_yet_charged", Status.NotConverged, found =>
        "the battery still runs out, but in the long run it stays charged and AoI is near "
        + $"{Numbers.Rounded(found.Value)}. "
        + (found.Detail ?? "Use the automatic warm-up, or solve.")
    );

    public static readonly Reason StarvedSensor = new("starved_sensor", Status.NotConverged, _ =>
        "the queue is unstable and slowly crowds the sensor out, so no stretch of slots is typical. "
        + "Lower the arrival rate, or use solve for the limit."
    );

    public static Diagnosis Of(FaultMessage fault) => new(FormulaError, Subject: fault.Key) { Detail = fault.Text };
}
