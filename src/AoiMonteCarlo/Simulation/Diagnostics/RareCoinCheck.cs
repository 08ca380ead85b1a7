using AoiMonteCarlo.Input;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>A metric that turns on a coin's rare side needs enough such tosses.</summary>
internal sealed class RareCoinCheck : Check
{
    // Fewer rare tosses, over all replicas, say too little about what follows one.
    private const double LeastTosses = 30;

    private static readonly Reason RareCoin = new("rare_coin", Status.NotConverged, found =>
        $"{found.Subject} turns on a toss so rare that the run expects {found.RoughValue} of them, "
        + $"and {Numbers.Rounded(found.Limit)} are needed. Use more slots."
    );

    public override IEnumerable<Flag> Run(Evidence evidence)
    {
        foreach (Finding finding in evidence.Findings)
        {
            if (finding.Metric is not { Typed: TypedMetric typed, Place: int place })
                continue;

            double slots = evidence.Plan.Formulas!.SlotsPerRareToss(typed.Dependencies.Ops, typed.Sum.Table, place);
            if (TooFewTosses(slots, evidence.Measurement.Size, "it") is Diagnosis tooFew)
                yield return new(finding, tooFew);
        }
    }

    /// <summary>Null where the run expects enough of a coin's rarer side.</summary>
    public static Diagnosis? TooFewTosses(double slotsPerRareToss, RunSize size, string whose)
    {
        double tosses = (double)size.Slots * size.Replicas / slotsPerRareToss;
        return tosses < LeastTosses ? new(RareCoin, tosses, LeastTosses, whose) : null;
    }
}
