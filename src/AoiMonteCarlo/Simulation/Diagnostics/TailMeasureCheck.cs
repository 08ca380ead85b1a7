using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A tail measure is no better settled than the mean of the same age or queue, and takes over its reason.
/// </summary>
internal sealed class TailMeasureCheck : Check
{
    public override IEnumerable<Flag> Run(Evidence evidence)
    {
        // A node's mean comes before its tail measures.
        Diagnosis? ofMean = null;
        foreach (Finding finding in evidence.Findings)
        {
            if (finding.Metric.Kind is MetricKind.Aoi or MetricKind.Queue)
                ofMean = finding.Diagnosis;
            if (
                ofMean?.Status is Status.NotConverged or Status.Unstable
                && finding.Metric.Kind.IsTail()
                && !finding.IsForced
            )
                yield return new(finding, ofMean with { Status = Status.NotConverged });
        }
    }
}
