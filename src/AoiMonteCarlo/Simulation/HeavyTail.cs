using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A typed metric such as 2^age may have no variance, or even no mean. A few large values then rule it.
/// </summary>
internal static class HeavyTail
{
    // Where the variance is infinite, the largest value holds several times this share of a sample's, however large.
    private const double MostShareOfOneSlot = 1.0 / 20;

    // With no memory the mean age is the mean peak. One this many times as high comes from rare long gaps.
    private const double BurstyAge = 2;

    // A replica that is not this many times as long as such an age holds only a few of its gaps.
    private const double LeastAgesInRun = 100;

    // Replicas whose mean queues spread by more than this share have each seen only a few of the backlogs that matter.
    private const double MostSpreadOfQueues = 0.5;

    /// <summary>
    /// Whether a sensor's age rests on a few gaps. A chance that falls as the age rises, such as 1/age, can make their
    /// mean square infinite.
    /// </summary>
    public static bool RulesAge(Metric age, Sample sample)
    {
        double mean = sample.Value(age);
        double peak =
            sample.Sum(new Term(age.Node, NodeTotal.Peaks)) / sample.Sum(new Term(age.Node, NodeTotal.Deliveries));
        return mean > BurstyAge * peak
            && (LeastAgesInRun * mean > sample.Slots || Intervals.RestsOnFew(Residuals(age, sample)));
    }

    /// <summary>The same for a queue, whose service may fall towards its arrivals as it grows.</summary>
    public static bool RulesQueue(Metric queue, Sample sample)
    {
        double mean = sample.Value(queue);
        double[] residuals = Residuals(queue, sample);
        double spread = Math.Sqrt(ReplicaRegression.Dot(residuals, residuals) / sample.Replicas) / sample.Slots;
        return mean > 1 && spread > MostSpreadOfQueues * mean;
    }

    public static bool Rules(Metric metric, Measurement measurement, ReplicaRatios ratios)
    {
        if (metric.Typed?.Magnitudes is not Magnitudes magnitudes)
            return false;

        Sample sample = measurement.Whole;
        MetricSet metrics = measurement.Plan.MetricSet;
        double mean = sample.Value(metric);
        double squares = sample.Sum(metrics.TermOf(magnitudes.Squares, metric.Place));
        double furthest = sample.Evaluate(metrics.TermOf(magnitudes.Largest, metric.Place)).Max() - Math.Abs(mean);

        // Beside a large mean, rounding can leave the variance too small, so what it could have taken is put back.
        double variation = squares * (1 + sample.Slots * Sample.RoundingOfSum) - mean * mean * ratios.Denominator;
        double[] residuals = new double[sample.Replicas];
        new ReplicaRegression(sample.Replicas).Ratio(ratios.Numerators, ratios.Denominators, residuals);
        return furthest * furthest > MostShareOfOneSlot * variation || Intervals.RestsOnFew(residuals);
    }

    private static double[] Residuals(Metric perSlot, Sample sample) =>
        sample.Evaluate([.. perSlot.Numerator, new(Total.Slots, -sample.Value(perSlot))]);
}
