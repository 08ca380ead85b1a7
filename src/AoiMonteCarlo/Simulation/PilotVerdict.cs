using AoiMonteCarlo.Guards;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

internal enum Settling
{
    Agreed,
    TwoModes,

    /// <summary>The starts were still apart, or still moving, at the pilot's limit.</summary>
    Unsettled,
}

/// <summary>What a pilot found, with the last window of each start. <see cref="Slot"/> is where that window began.</summary>
internal sealed record PilotVerdict(Settling Settling, long Slot, Sample Empty, Sample Loaded)
{
    /// <summary>The nodes whose queue or age was still growing in step with time, from both starts.</summary>
    public IReadOnlySet<int> Growing { get; init; } = new HashSet<int>();

    /// <summary>Where the starts agreed, the empty one's totals from slot 0.</summary>
    public Sample? SinceEmpty { get; init; }

    /// <summary>The longest that a pilot may run. It grows with the run, so a point's cost stays within a fixed multiple.</summary>
    public static long Limit(PointPlan plan, long slots)
    {
        // A queue that is known to be unstable never settles, so waiting long gains nothing.
        long least = plan.Metrics.Any(metric => metric.Kind == MetricKind.Queue && plan.IsUnstable(metric))
            ? 1 << 19
            : 1 << 23;
        return Math.Min(Math.Max(2 * slots, Math.Min(least, 8 * least / plan.Cost)), Limits.SlotsPerReplica / 8);
    }

    /// <summary>The warm-up for a run of this size.</summary>
    public long Warmup(int replicas, long slots)
    {
        if (Settling == Settling.TwoModes)
            return Math.Min(Slot, Math.Max(slots, 1 << 18));
        if (Settling == Settling.Unsettled)
            return 2 * Slot;

        // The gap falls about exponentially, and is half a replica's spread at Slot. A window too short
        // to average the rest of it away needs more, and so do more replicas, which see a smaller bias.
        double factor = (slots < Slot ? 3.5 : 2.5) + 0.2 * Math.Max(int.Log2(replicas) - 6, 0);

        // Where it costs little, more is added.
        return (long)Math.Max(factor * Slot, Math.Min(4 * factor * Slot, slots / 32));
    }

    /// <summary>How far apart the two starts still are in a metric.</summary>
    public double Gap(Metric metric) => Math.Abs(Loaded.Value(metric) - Empty.Value(metric));
}
