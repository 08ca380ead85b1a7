using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>An age or a queue that grows without bound, by theory or in the pilot, has no long-run value.</summary>
internal sealed class StabilityCheck : Check
{
    // A level that grows as the root of time is twice as high after four times as long. This leaves room for noise.
    private const double TimesLater = 4;
    private const double LeastRise = 1.3;

    public override IEnumerable<Flag> Run(Evidence evidence) =>
        from finding in evidence.Findings
        // With no update there is no peak, and the row says that instead.
        where finding is not { Metric.Kind: MetricKind.PeakAoi, Mean: null } && Grows(finding.Metric, evidence)
        select new Flag(finding, new(CauseOf(finding.Metric, evidence)));

    private static Reason CauseOf(Metric metric, Evidence evidence)
    {
        bool queueGrows = evidence
            .Plan.QueuesBehind(metric)
            .Any(queue => Grows(new(MetricKind.Queue, metric.NodeName, queue), evidence));
        return metric.Kind.IsAge() && !queueGrows ? Reasons.GrowingAge : Reasons.GrowingQueue;
    }

    private static bool Grows(Metric metric, Evidence evidence)
    {
        bool wasSeenTo =
            evidence.PilotOfNodes is { Growing.Count: > 0 } pilot
            && evidence.Plan.Facts.FollowsGrowth(metric.Kind, metric.Node, node =>
                WentOn(node, pilot, evidence.Measurement)
            );
        return wasSeenTo || evidence.Plan.IsUnstable(metric);
    }

    /// <summary>A short pilot can take the rise of a long cycle for growth, which a longer run refutes.</summary>
    private static bool WentOn(int node, PilotResult pilot, Measurement run)
    {
        double Level(Sample sample) => sample.Sum(new Term(node, NodeTotal.Level)) / sample.Slots / sample.Replicas;
        bool isFarLater = run.Size.Warmup + run.Size.Slots / 2 > TimesLater * pilot.Slot;
        return pilot.Growing.Contains(node) && (!isFarLater || Level(run.Whole) > LeastRise * Level(pilot.Empty));
    }
}
