using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>How a point is run: as its grid says, or for longer when it is refined.</summary>
/// <param name="Slots">The least slots that a replica measures.</param>
internal readonly record struct Effort(RunRules Rules, long Slots)
{
    /// <summary>As many replicas and slots as either has, and a pilot if either has one.</summary>
    public static Effort Larger(Effort one, Effort other) =>
        new(
            (one.Rules.WarmupIsAutomatic ? one : other).Rules with
            {
                Replicas = Math.Max(one.Rules.Replicas, other.Rules.Replicas),
            },
            Math.Max(one.Slots, other.Slots)
        );
}
