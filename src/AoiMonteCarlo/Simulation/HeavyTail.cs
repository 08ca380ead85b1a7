using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Programs;
using AoiMonteCarlo.Statistics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A typed metric such as 2^age may have no variance, or even no mean. A few large values then rule it.
/// </summary>
internal static class HeavyTail
{
    // Where the variance is infinite, the largest value holds several times this share of a sample's, however large.
    private const double MostShareOfOneSlot = 1.0 / 20;

    public static bool Rules(Metric metric, Measurement measurement, ReplicaRatios ratios)
    {
        if (metric.Typed?.Sizes is not Sizes sizes)
            return false;

        Sample sample = measurement.Whole;
        MetricSet metrics = measurement.Plan.MetricSet;
        double mean = sample.Value(metric);
        double squares = sample.Sum(metrics.TermOf(sizes.Squares, metric.Place));
        double furthest = sample.Evaluate(metrics.TermOf(sizes.Largest, metric.Place)).Max() - Math.Abs(mean);

        // Beside a large mean, rounding can leave the variance too small, so what it could have taken is put back.
        double variation = squares * (1 + sample.Slots * Sample.RoundingOfSum) - mean * mean * ratios.Denominator;
        double[] residuals = new double[sample.Replicas];
        new ReplicaRegression(sample.Replicas).Ratio(ratios.Numerators, ratios.Denominators, residuals);
        return furthest * furthest > MostShareOfOneSlot * variation || Intervals.RestsOnFew(residuals);
    }
}
