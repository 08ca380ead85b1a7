using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo;

/// <summary>How far a run has come.</summary>
public readonly struct RunProgress
{
    /// <summary>Points finished by this run.</summary>
    public long PointsDone { get; internal init; }

    /// <summary>Points that this run has to do.</summary>
    public long Points { get; internal init; }

    /// <summary>Slots simulated so far, over all replicas and with warm-up.</summary>
    public long Slots { get; internal init; }

    /// <summary>Of the Markov chain that is being solved, or 0.</summary>
    internal long States { get; init; }

    internal BegunWork? Begun { get; init; }

    /// <summary>From 0 to 1, counting the finished part of the points under way.</summary>
    public double Fraction { get; internal init; }

    /// <summary>The time since the run began.</summary>
    public TimeSpan Elapsed { get; internal init; }
}
