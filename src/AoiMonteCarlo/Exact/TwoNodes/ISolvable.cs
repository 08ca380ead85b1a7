using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>A policy at a two-node point whose long run a chain can give.</summary>
internal interface ISolvable
{
    TwoNodeFacts Facts { get; }

    /// <summary>The service of a queue that is not empty, where that needs no chain.</summary>
    double? KnownServiceRate { get; }

    /// <summary>P[B > 0], where the chain may leave the battery out.</summary>
    double? KnownChargedShare { get; }

    /// <exception cref="ChainTooLargeException">The point is unsupported.</exception>
    LongRun Solve(WorkBudget budget);
}
