using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>The final runs that have begun, in two-node slots over all replicas. It shows where time is lost.</summary>
/// <param name="Points">All that the run has to do.</param>
internal sealed record BegunWork(long Points, int Threads)
{
    public double Measured { get; private init; }

    /// <summary>Only the automatic ones, with their pilots.</summary>
    public double Warmup { get; private init; }

    /// <summary>The most of any point.</summary>
    public int Replicas { get; private init; }

    public long BusyThreads => Math.Min(Points * Cohort.For(Replicas), Threads);

    public long ReplicasForAllThreads => (Threads + Points - 1) / Points * DrawBuffer.Lanes;

    public BegunWork With(double measured, double warmup, int replicas) =>
        this with
        {
            Measured = Measured + measured,
            Warmup = Warmup + warmup,
            Replicas = Math.Max(Replicas, replicas),
        };
}
