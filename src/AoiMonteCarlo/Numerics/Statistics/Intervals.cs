using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;

namespace AoiMonteCarlo.Numerics;

/// <summary>Confidence intervals: Student's mean ± t·(standard error), and its corrections for skew.</summary>
internal static class Intervals
{
    // Past this, Student's t is the normal distribution to within 10⁻⁵.
    private const int MostDegrees = 1_000_000;

    // Every t that a double's confidence can ask for lies between these, and so many halvings reach its last bit.
    private const double LeastT = 1e-20;
    private const double MostT = 1e20;
    private const int HalvingsOfT = 60;

    // Normal data very seldom show a skew of this many of its standard deviations, so their intervals stay as t.
    private const double SkewBeyondDoubt = 3.5;

    // Past this skew times t, Hall's transformation folds back on itself.
    private const double MostSkewTimesT = 0.8;

    // Normal data spread their variance over a third of the replicas. Under one in so many, or so few, hold it alone.
    private const double FewIsOneIn = 7;
    private const double NoLongerFew = 9;

    // The factor is needed to a few digits only.
    private const int HalvingsOfMean = 30;

    // From this many replicas with events on, or from half of all, their sum is near enough to normal.
    private const int NoLongerRare = 30;
    private const double NoLongerRareShare = 0.5;

    // Two in a hundred, since a variance's own tail is longer than that of normal data.
    private const double Seldom = 0.02;

    private static readonly ConcurrentDictionary<(double Confidence, int Degrees), double> Known = new();

    /// <summary>The half-width of a two-sided interval, in standard errors.</summary>
    public static double Student(double confidence, int degreesOfFreedom) =>
        Known.GetOrAdd((confidence, Math.Min(degreesOfFreedom, MostDegrees)), FindStudent);

    /// <summary>
    /// How far an interval reaches below and above its mean, in standard errors. A sample from a skewed distribution
    /// that misses the long tail has both a low mean and a low spread, so where the skew is beyond doubt, that side
    /// is lengthened by Hall's transformation of t.
    /// </summary>
    public static (double Below, double Above) Reach(
        ReadOnlySpan<double> residuals,
        double confidence,
        int degreesOfFreedom
    )
    {
        double squares = 0;
        double cubes = 0;
        foreach (double residual in residuals)
        {
            squares += residual * residual;
            cubes += residual * residual * residual;
        }

        // This is the skewness of the mean. For n normal values its standard deviation is about √6/n.
        double skew = Math.Abs(cubes) / (squares * Math.Sqrt(squares));
        bool isSkewed = skew > SkewBeyondDoubt * Math.Sqrt(6) / residuals.Length;
        double t = Student(confidence, degreesOfFreedom);
        if (!isSkewed)
            return (t, t);

        skew = Math.Min(skew, MostSkewTimesT / t);
        double longer = 3 / skew * (1 - Math.Cbrt(1 - skew * (t + skew / 6)));
        return cubes > 0 ? (t, longer) : (longer, t);
    }

    /// <summary>
    /// Fay and Feuer's gamma interval for a sum of a few independent amounts, from the sum, the sum of squares and the
    /// largest amount. Student's t is too narrow, and wrongly symmetric, when most replicas saw nothing.
    /// </summary>
    public static (double Low, double High) RareSum(double sum, double squares, double largest, double confidence)
    {
        double tail = (1 - confidence) / 2;
        double low = GammaQuantile(sum, squares, tail);
        double high = GammaQuantile(sum + largest, squares + largest * largest, 1 - tail);
        return (low, high);
    }

    /// <summary>The factor by which the largest of so many sample variances seldom exceeds the true one.</summary>
    public static double LargestVariance(int samples, int degreesOfFreedom) =>
        samples == 1 ? 1 : GammaQuantile(mean: 1, variance: 2.0 / degreesOfFreedom, level: 1 - Seldom / samples);

    /// <summary>Whether a few replicas hold most of the variance.</summary>
    public static bool RestsOnFew(ReadOnlySpan<double> residuals) =>
        EffectiveCount(residuals) < Math.Min(residuals.Length / FewIsOneIn, NoLongerFew);

    /// <summary>How many replicas hold the variance, in effect. NaN where there is none.</summary>
    public static double EffectiveCount(ReadOnlySpan<double> residuals)
    {
        double squares = 0;
        double fourthPowers = 0;
        foreach (double residual in residuals)
        {
            squares += residual * residual;
            fourthPowers += residual * residual * residual * residual;
        }

        return squares * squares / fourthPowers;
    }

    /// <summary>
    /// The factor on the lower end of <see cref="RareSum"/> for a row that is given only where at least
    /// <paramref name="enough"/> replicas saw the event. Where few runs see that many, every such row is high.
    /// </summary>
    public static double TruncatedPoissonFactor(int seen, int enough, double confidence)
    {
        // The least Poisson mean that gives so many often enough: in any run, and among the runs with enough.
        double tail = (1 - confidence) / 2;
        double usual = Gamma.InvCDF(seen, 1, tail);
        (double low, double high) = (0, usual);
        for (int step = 0; step < HalvingsOfMean; step++)
        {
            double mean = (low + high) / 2;
            bool likely = Gamma.CDF(seen, 1, mean) >= tail * Gamma.CDF(enough, 1, mean);
            (low, high) = likely ? (low, mean) : (mean, high);
        }

        return low / usual;
    }

    /// <summary>Whether so few replicas saw an event that <see cref="RareSum"/> is needed.</summary>
    public static bool IsRare(int replicasWithEvents, int replicas) =>
        replicasWithEvents < Math.Min(NoLongerRare, NoLongerRareShare * replicas);

    private static double GammaQuantile(double mean, double variance, double level) =>
        Gamma.InvCDF(mean * mean / variance, mean / variance, level);

    /// <summary>MathNet's inverse gives up far in the tail at few degrees of freedom, so this bisects.</summary>
    private static double FindStudent((double Confidence, int Degrees) wanted)
    {
        (double low, double high) = (LeastT, MostT);
        for (int step = 0; step < HalvingsOfT; step++)
        {
            double middle = Math.Sqrt(low * high);
            bool isTooShort = StudentT.CDF(0, 1, wanted.Degrees, -middle) > (1 - wanted.Confidence) / 2;
            (low, high) = isTooShort ? (middle, high) : (low, middle);
        }

        return high;
    }
}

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
