namespace AoiMonteCarlo.Numerics;

/// <summary>
/// The skew that a sample is too small to show. An amount that cannot fall below a bound, and that varies much beside
/// its distance from it, has a long tail on the other side. Each function gives the factor on that side of the
/// interval.
/// </summary>
internal static class Skew
{
    // Even for replicas that each hold one draw of a long-tailed law, the factor need not pass 1 + this/√replicas.
    private const double Most = 7;

    // The factor's growth with the relative error, from the misses of each side at random points with exact answers.
    private const double BurstSlope = 4;
    private const double QueueSlope = 12;

    // Under these relative errors the factor would be small, and the interval is left symmetric.
    private const double NegligibleForBursts = 0.04;
    private const double NegligibleForQueue = 0.01;

    /// <summary>For a sum of separate bursts, such as the slots with a full queue.</summary>
    public static double OfBursts(double error, double distance, int replicas) =>
        Factor(error / distance, replicas, BurstSlope, NegligibleForBursts);

    /// <summary>For a mean queue, whose long excursions are also its high ones.</summary>
    public static double OfQueue(double error, double mean, int replicas) =>
        Factor(error / mean, replicas, QueueSlope, NegligibleForQueue);

    private static double Factor(double relativeError, int replicas, double slope, double negligible) =>
        relativeError > negligible ? 1 + Math.Min(slope * relativeError, Most / Math.Sqrt(replicas)) : 1;
}
