using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>How a point is run: as its grid says, or for longer when it is refined.</summary>
/// <param name="Slots">The least slots that a replica measures.</param>
internal readonly record struct Effort(RunRules Rules, long Slots)
{
    /// <summary>As many replicas and slots as either has, and a pilot and a precision if either has one.</summary>
    public static Effort Larger(Effort one, Effort other) =>
        new(
            (one.Rules.WarmupIsAutomatic ? one : other).Rules with
            {
                Replicas = Math.Max(one.Rules.Replicas, other.Rules.Replicas),
                Precision = one.Rules.Precision ?? other.Rules.Precision,
                MaxSlots = Math.Max(one.Rules.MaxSlots, other.Rules.MaxSlots),
            },
            Math.Max(one.Slots, other.Slots)
        );
}
