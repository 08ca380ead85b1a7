using AoiMonteCarlo.Input;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// No theory tells whether a typed metric has one long-run value. The pilot saw if it keeps growing, or settles apart
/// from the two starts.
/// </summary>
internal sealed class TypedMetricCheck : Check
{
    private static readonly Reason GrowingMetric = new("growing_metric", Status.Unstable, found =>
        "it keeps growing with time, so it seems to have no long-run value. "
        + (
            found.Status == Status.Unstable
                ? "If it is only slow, use tens of millions of slots, which lengthen the pilot."
                : "If it is only slow, use the automatic warm-up, whose pilot is longer."
        )
    );

    private static readonly Reason MetricModes = new("metric_modes", Status.Metastable, found =>
        $"there are two modes: it settles near {Numbers.Rounded(found.Value)} from an empty start and "
        + $"near {Numbers.Rounded(found.Limit)} from a loaded one. The estimate is for the chosen start."
    );

    public override IEnumerable<Flag> Run(Evidence evidence)
    {
        if (evidence.Pilot is not PilotResult pilot)
            yield break;

        // A pilot that only checked a numeric warm-up is too short to tell growth from a slow rise.
        Status ofGrowth = evidence.Rules.WarmupIsAutomatic ? Status.Unstable : Status.NotConverged;
        foreach (Finding finding in evidence.Findings.Where(finding => finding.Metric.Typed is not null))
        {
            Metric metric = finding.Metric;
            if (pilot.GrowingMetrics.Contains(metric))
                yield return new(finding, new(GrowingMetric) { Status = ofGrowth });
            else if (pilot.SplitMetrics.Contains(metric))
                yield return new(finding, new(MetricModes, pilot.Empty.Value(metric), pilot.Loaded.Value(metric)));
        }
    }
}
