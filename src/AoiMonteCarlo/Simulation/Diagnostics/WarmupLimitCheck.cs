using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>Where the pilot's two starts never met, the gap that is left between them bounds the bias.</summary>
internal sealed class WarmupLimitCheck : Check
{
    // A bias of this share of the half-width costs a 95% interval about 3 points of coverage. The gap overstates it.
    private const double GapAllowed = 0.25;

    public static readonly Reason WarmupLimit = new("warmup_limit", Status.NotConverged, found =>
        "the automatic warm-up reached its bound with empty and loaded starts still "
        + $"{found.RoughValue} apart, where the interval allows {found.RoughLimit}. "
        + "Use solve, or a load further from the edge of stability. Only millions of slots raise the bound."
    );

    public override IEnumerable<Flag> Run(Evidence evidence)
    {
        if (!evidence.Rules.WarmupIsAutomatic || evidence.Pilot is not { Coupling: Coupling.Unsettled } pilot)
            yield break;

        foreach (Finding finding in evidence.Findings)
        {
            if (finding.Status != Status.Ok || finding.Metric.Kind.IsTail())
                continue;

            double gap = pilot.Gap(finding.Metric);
            double allowed = GapAllowed * finding.HalfWidth!.Value;

            // A ratio with no value from one start is as far off as it is large.
            if (!(gap <= allowed))
                yield return new(finding, new(WarmupLimit, double.IsNaN(gap) ? finding.Mean!.Value : gap, allowed));
        }
    }
}
