using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Measures;

/// <summary>How a typed metric's values in single slots spread, over all replicas and without its offset.</summary>
/// <param name="Count">The slots that count.</param>
internal readonly record struct SlotValues(double Count, double Mean, double Variance, double Least, double Largest)
{
    /// <summary>
    /// About how much one event adds: the size-biased mean distance from the nearer extreme. Of two values it is their
    /// difference, and it scales with the metric and ignores a constant.
    /// </summary>
    public double EventSize
    {
        get
        {
            double distance = Math.Min(Mean - Least, Largest - Mean);
            return distance > 0 ? Math.Min(distance + Variance / distance, Largest - Least) : Largest - Least;
        }
    }

    /// <summary>Null for a built-in metric, and for a yes or no.</summary>
    public static SlotValues? Of(Metric metric, Sample sample, MetricSet metrics)
    {
        if (metric.Typed?.Magnitudes is not Magnitudes magnitudes)
            return null;

        double count = sample.Sum(new Term(metric.Denominator));
        double mean = sample.Sum(metric.Numerator[0]) / count;
        return new(
            count,
            mean,
            Math.Max(sample.Sum(metrics.TermOf(magnitudes.Squares, metric.Place)) / count - mean * mean, 0),
            sample.Evaluate(metrics.TermOf(magnitudes.Least, metric.Place)).Min(),
            sample.Evaluate(metrics.TermOf(magnitudes.Largest, metric.Place)).Max()
        );
    }
}
