using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>An age or a queue that grows without bound, by theory or in the pilot, has no long-run value.</summary>
internal sealed class StabilityCheck : Check
{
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
            evidence.PilotOfNodes is { Growing: { Count: > 0 } growing }
            && evidence.Plan.Facts.FollowsGrowth(metric.Kind, metric.Node, growing.Contains);
        return wasSeenTo || evidence.Plan.IsUnstable(metric);
    }
}
