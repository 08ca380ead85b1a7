using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>Where the pilot's two starts never met, the gap that is left between them bounds the bias.</summary>
internal sealed class WarmupLimitCheck : Check
{
    // A bias of this share of the half-width costs a 95% interval about 3 points of coverage. The gap overstates it.
    private const double GapAllowed = 0.25;

    // Queues that are within a packet of each other are not what keeps the starts apart.
    private const double QueuesApart = 1;

    private const string EaseLoad = "Move the load further from the edge of stability";

    public static readonly Reason WarmupLimit = new("warmup_limit", Status.NotConverged, found =>
        "the automatic warm-up reached its bound with empty and loaded starts still "
        + $"{found.RoughValue} apart, where the interval allows {found.RoughLimit}. "
        + (found.Detail ?? Remedies.OrSolve(EaseLoad, mayBeSolved: true))
    );

    public override IEnumerable<Flag> Run(Evidence evidence)
    {
        if (!evidence.Rules.WarmupIsAutomatic || evidence.Pilot is not { Coupling: Coupling.Unsettled } pilot)
            yield break;

        foreach (Finding finding in evidence.Findings)
        {
            if (finding.Status != Status.Ok || finding.Metric.IsTail)
                continue;

            double gap = pilot.Gap(finding.Metric);
            double allowed = GapAllowed * finding.HalfWidth!.Value;

            // A ratio with no value from one start is as far off as it is large.
            if (!(gap <= allowed))
                yield return new(
                    finding,
                    new(WarmupLimit, double.IsNaN(gap) ? finding.Mean!.Value : gap, allowed)
                    {
                        Detail = Advice(evidence),
                    }
                );
        }
    }

    private static string Advice(Evidence evidence)
    {
        (PointPlan plan, RunSize size) = (evidence.Plan, evidence.Measurement.Size);
        if (PilotLimits.For(plan, evidence.Rules, size.Replicas, size.Slots) < PilotLimits.ForWarmup(plan, size.Slots))
            return "Raise max-slots, which bounds the warm-up too.";

        bool queueIsApart = plan.Metrics.Any(metric =>
            metric.Kind == MetricKind.Queue && evidence.Pilot!.Gap(metric) > QueuesApart
        );
        return queueIsApart ? evidence.OrSolve(EaseLoad) : evidence.LongerWarmup;
    }
}
