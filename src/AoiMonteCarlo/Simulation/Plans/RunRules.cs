using AoiMonteCarlo.Input;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>How points are run and measured.</summary>
internal sealed record RunRules
{
    public required int Replicas { get; init; }

    /// <summary>Whether a <see cref="Precision"/> adds replicas before it lengthens them.</summary>
    public required bool ReplicasAreAutomatic { get; init; }

    /// <summary>Null for an automatic warm-up.</summary>
    public required long? Warmup { get; init; }

    public bool WarmupIsAutomatic => Warmup is null;

    /// <summary>The longest that an automatic warm-up may be, or null for no cap.</summary>
    public required long? MaxWarmup { get; init; }

    /// <summary>The shortest that an automatic warm-up may be.</summary>
    public long LeastWarmup { get; init; }

    public required double Confidence { get; init; }

    public required double? Precision { get; init; }

    /// <summary>The names of the metrics that <see cref="Precision"/> applies to.</summary>
    public required string[] Targets { get; init; }

    /// <summary>The most that <see cref="Precision"/> may spend on a point, over all replicas.</summary>
    public required long MaxSlots { get; init; }

    public required bool UsesControls { get; init; }

    public required TailLevels Tails { get; init; }

    public required bool IndependentPoints { get; init; }

    /// <summary>Whether findings must keep what a paired difference needs.</summary>
    public required bool NeedsPairs { get; init; }

    public required int Threads { get; init; }

    /// <summary>The threads that are asked for, as far as the memory has room for their stacks.</summary>
    public int UsableThreads => (int)Math.Clamp(Memory.MostThreads, 1, Threads);

    public IEnumerable<Finding> TargetsAmong(Finding[] findings) =>
        findings.Where(finding => !finding.Metric.IsMember && Targets.Contains(finding.Metric.Name));

    /// <summary>The targets that fall short of the <see cref="Precision"/>.</summary>
    public IEnumerable<Finding> Misses(Finding[] findings) =>
        TargetsAmong(findings).Where(finding => finding.RelativeHalfWidth > Precision);
}
