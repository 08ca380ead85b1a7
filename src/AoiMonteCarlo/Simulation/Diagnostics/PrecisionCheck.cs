using AoiMonteCarlo.Input;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>A target must have the relative half-width that was asked for.</summary>
internal sealed class PrecisionCheck : Check
{
    private const string MayBeZero =
        "Its mean may be 0, of which no run gives a relative precision. Choose another target.";

    public static readonly Reason PrecisionMissed = new("precision_missed", Status.NotConverged, found =>
        $"the relative half-width is {Numbers.Rounded(100 * found.Value, Diagnosis.RoughDigits + 1)}%, and "
        + $"{Numbers.Rounded(100 * found.Limit)}% was asked for. {found.Detail ?? "Raise max-slots, or ask for less."}"
    );

    public override IEnumerable<Flag> Run(Evidence evidence) =>
        from finding in evidence.Rules.Misses(evidence.Findings)
        select new Flag(
            finding,
            new(PrecisionMissed, finding.RelativeHalfWidth, evidence.Rules.Precision!.Value)
            {
                Detail = finding is { Low: < 0, High: > 0 } ? MayBeZero : null,
            }
        );
}
