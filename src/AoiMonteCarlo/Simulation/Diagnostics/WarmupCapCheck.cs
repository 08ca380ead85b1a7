using AoiMonteCarlo.Input;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>Where the cap cut an automatic warm-up short, no pilot vouches for any row.</summary>
internal sealed class WarmupCapCheck : Check
{
    public static readonly Reason WarmupCapped = new("warmup_capped", Status.NotConverged, found =>
        $"the point needs a longer warm-up than the {Numbers.Text((long)found.Limit)} slots of max-warmup. "
        + "Raise that, or run aoimc refine on the result file."
    );

    public override IEnumerable<Flag> Run(Evidence evidence)
    {
        RunSize size = evidence.Measurement.Size;
        if (evidence.Rules.MaxWarmup is not long cap || evidence.Pilot!.Needed(size.Replicas, size.Slots) <= cap)
            return [];

        // With nothing left to chance every row counts as forced, and may still hold a transient.
        IEnumerable<Finding> inDoubt = evidence.Plan.HasNoChance ? evidence.Findings : evidence.Unforced;
        return FlagAll(inDoubt, new(WarmupCapped, Limit: cap));
    }
}
