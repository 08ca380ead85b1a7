using AoiMonteCarlo.Input;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>How many slots a point's pilot may run.</summary>
internal static class PilotLimits
{
    // Under a second of a two-node point's work, which even a short run can afford.
    private const long UsualLimit = 1 << 23;

    // A queue that is known to be unstable never settles, so waiting long gains nothing.
    private const long LimitBesideUnstableQueue = 1 << 19;

    // A point that costs more than this many two-node slots gets fewer slots, and so the same work.
    private const int CostWithFullLimit = 8;

    // A longer run earns a longer pilot, while a point's cost stays within a fixed multiple of the run's.
    private const int TimesTheRun = 2;

    // The warm-up is several times the pilot, and both it and the run must fit a replica.
    private const long Longest = Limits.SlotsPerReplica / 8;

    // Under a precision, most of max-slots must be left for the measuring.
    private const int PartsOfBudget = 8;

    // With a numeric warm-up, a pilot only looks for two modes and unstable queues, at a small share of the run's cost.
    private const double CheckShare = 1.0 / 16;

    // A shorter pilot cannot tell two modes from a slow start.
    private const long ShortestCheck = 1 << 14;

    // Runs shorter than these are left unchecked. With no warm-up a short run is most likely meant as a transient.
    private const double LeastCheckedRun = 0.25 * ShortestCheck;
    private const double LeastCheckedRunFromSlotZero = 3 * ShortestCheck;

    /// <summary>The limit for a run of this size, or 0 for no pilot.</summary>
    public static long For(PointPlan plan, RunRules rules, int replicas, long slots)
    {
        if (rules.Warmup is long warmup)
            return ForCheck(plan, replicas, warmup, slots);
        long budget = rules.Precision is null ? long.MaxValue : Math.Max(rules.MaxSlots / PartsOfBudget / replicas, 1);
        return Math.Min(ForWarmup(plan, slots), budget);
    }

    /// <summary>The limit for a pilot that chooses the warm-up.</summary>
    public static long ForWarmup(PointPlan plan, long slots)
    {
        bool hasUnstableQueue = plan.Metrics.Any(metric => metric.Kind == MetricKind.Queue && plan.IsUnstable(metric));
        long full = hasUnstableQueue ? LimitBesideUnstableQueue : UsualLimit;
        long affordable = Math.Min(full, CostWithFullLimit * full / plan.Cost);
        return Math.Min(Math.Max(TimesTheRun * slots, affordable), Longest);
    }

    /// <summary>
    /// Whether a run with a numeric warm-up is long enough beside the shortest pilot to be given one.
    /// </summary>
    public static bool IsWorthChecking(long warmup, long slots) =>
        warmup + slots >= (warmup == 0 ? LeastCheckedRunFromSlotZero : LeastCheckedRun);

    private static long ForCheck(PointPlan plan, int replicas, long warmup, long slots)
    {
        if ((plan.Scheduler.IsUnderstood && plan.Formulas is null) || !IsWorthChecking(warmup, slots))
            return 0;
        long affordable = (long)(CheckShare * replicas * (warmup + slots) / (Pilot.StartsPerPoint * Pilot.Replicas));
        return Math.Clamp(affordable, ShortestCheck, ForWarmup(plan, ShortestCheck));
    }
}
