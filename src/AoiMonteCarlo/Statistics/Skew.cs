namespace AoiMonteCarlo.Statistics;

/// <summary>
/// The skew that a sample is too small to show. An amount that cannot fall below a bound, and that varies much beside
/// its distance from it, has a long tail on the other side. Each function gives the factor on that side of the
/// interval.
/// The slopes come from the misses of each side over random points with exact answers.
/// </summary>
internal static class Skew
{
    // Even for replicas that each hold one draw of a long-tailed law, the factor need not pass 1 + this/√replicas.
    private const double Most = 7;

    /// <summary>For a sum of separate bursts, such as the slots with a full queue.</summary>
    public static double OfBursts(double error, double distance, int replicas) =>
        Factor(error / distance, replicas, slope: 4, negligible: 0.04);

    /// <summary>For a mean queue, whose long excursions are also its high ones.</summary>
    public static double OfQueue(double error, double mean, int replicas) =>
        Factor(error / mean, replicas, slope: 12, negligible: 0.01);

    private static double Factor(double relativeError, int replicas, double slope, double negligible) =>
        relativeError > negligible ? 1 + Math.Min(slope * relativeError, Most / Math.Sqrt(replicas)) : 1;
}
