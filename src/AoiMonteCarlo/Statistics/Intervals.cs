using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;

namespace AoiMonteCarlo.Statistics;

/// <summary>The quantiles behind every interval.</summary>
internal static class Intervals
{
    // Past this, Student's t is the normal distribution to within 10⁻⁵.
    private const int MostFreedom = 1_000_000;

    private static readonly ConcurrentDictionary<(double, int), double> Known = new();

    /// <summary>The half-width of a two-sided interval, in standard errors.</summary>
    public static double Student(double confidence, int freedom) =>
        Known.GetOrAdd((confidence, Math.Min(freedom, MostFreedom)), key =>
        {
            // MathNet's own inverse gives up far in the tail at few degrees of freedom, so this bisects its CDF.
            (double low, double high) = (1e-20, 1e20);
            for (int step = 0; step < 60; step++)
            {
                double middle = Math.Sqrt(low * high);
                (low, high) =
                    StudentT.CDF(0, 1, key.Item2, -middle) > (1 - key.Item1) / 2 ? (middle, high) : (low, middle);
            }

            return high;
        });

    /// <summary>
    /// How far an interval reaches below and above its mean, in standard errors. A sample from a skewed distribution
    /// that misses the long tail has both a low mean and a low spread, so where the skew is beyond doubt, that side
    /// is lengthened by Hall's transformation of t.
    /// </summary>
    public static (double Below, double Above) Reach(ReadOnlySpan<double> residuals, double confidence, int freedom)
    {
        double t = Student(confidence, freedom),
            squares = 0,
            cubes = 0,
            n = residuals.Length;
        foreach (double residual in residuals)
            (squares, cubes) = (squares + residual * residual, cubes + residual * residual * residual);

        // This is the skewness of the mean. For normal data its standard deviation is about √6/n.
        double skew = Math.Abs(cubes) / (squares * Math.Sqrt(squares));
        if (!(skew > 3.5 * Math.Sqrt(6) / n))
            return (t, t);

        // Past this the transformation folds back on itself.
        skew = Math.Min(skew, 0.8 / t);
        double longer = 3 / skew * (1 - Math.Cbrt(1 - skew * (t + skew / 6)));
        return cubes > 0 ? (t, longer) : (longer, t);
    }

    /// <summary>
    /// Fay and Feuer's gamma interval for a sum of a few independent amounts, from the sum, the sum of squares and the
    /// largest amount. Student's t is too narrow, and wrongly symmetric, when most replicas saw nothing.
    /// </summary>
    public static (double Low, double High) RareSum(double sum, double squares, double largest, double confidence)
    {
        double tail = (1 - confidence) / 2,
            moreSum = sum + largest,
            moreSquares = squares + largest * largest;
        return (
            Gamma.InvCDF(sum * sum / squares, sum / squares, tail),
            Gamma.InvCDF(moreSum * moreSum / moreSquares, moreSum / moreSquares, 1 - tail)
        );
    }

    /// <summary>
    /// Whether a few replicas hold most of the variance. For normal data, the count below is a third of them.
    /// </summary>
    public static bool RestsOnFew(ReadOnlySpan<double> residuals)
    {
        const double oneIn = 7,
            enough = 9;
        double squares = 0,
            fourthPowers = 0;
        foreach (double residual in residuals)
            (squares, fourthPowers) = (
                squares + residual * residual,
                fourthPowers + residual * residual * residual * residual
            );
        return squares * squares < Math.Min(residuals.Length / oneIn, enough) * fourthPowers;
    }

    /// <summary>
    /// The factor on the lower end of <see cref="RareSum"/> for a row that is given only where at least
    /// <paramref name="enough"/> replicas saw the event. If it is so rare that this takes luck, every such row is high.
    /// </summary>
    public static double AllowingForLuck(int seen, int enough, double confidence)
    {
        const int halvings = 30;
        // The least Poisson mean that gives so many often enough: in any run, and among the runs with enough.
        double tail = (1 - confidence) / 2,
            usual = Gamma.InvCDF(seen, 1, tail),
            low = 0,
            high = usual;
        for (int step = 0; step < halvings; step++)
        {
            double mean = (low + high) / 2;
            bool likely = Gamma.CDF(seen, 1, mean) >= tail * Gamma.CDF(enough, 1, mean);
            (low, high) = likely ? (low, mean) : (mean, high);
        }
        return low / usual;
    }

    /// <summary>Whether so few replicas saw an event that <see cref="RareSum"/> is needed.</summary>
    public static bool IsRare(int replicasWithEvents, int replicas) =>
        replicasWithEvents < Math.Min(30, replicas / 2.0);
}
