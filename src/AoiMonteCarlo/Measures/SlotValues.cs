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

        if (metric.Members.Length > 0)
            return Pooled(metric, sample, metrics);

        double count = sample.Sum(metric.Divisor());
        double mean = sample.Sum(metric.Numerator[0]) / count;
        return new(
            count,
            mean,
            Math.Max(sample.Sum(metrics.TermOf(magnitudes.Squares, metric.Place)) / count - mean * mean, 0),
            sample.Evaluate(metrics.TermOf(magnitudes.Least, metric.Place)).Min(),
            sample.Evaluate(metrics.TermOf(magnitudes.Largest, metric.Place)).Max()
        );
    }

    private static SlotValues Pooled(Metric pool, Sample sample, MetricSet metrics)
    {
        SlotValues[] nodes =
        [
            .. from member in pool.Members
            let own = Of(member, sample, metrics)!.Value
            where own.Count > 0
            let shift = member.Offset - pool.Offset
            select own with
            {
                Mean = own.Mean + shift,
                Least = own.Least + shift,
                Largest = own.Largest + shift,
            },
        ];
        double count = nodes.Sum(node => node.Count);
        double mean = nodes.Sum(node => node.Count * node.Mean) / count;
        return new(
            count,
            mean,
            nodes.Sum(node => node.Count * (node.Variance + (node.Mean - mean) * (node.Mean - mean))) / count,
            nodes.Select(node => node.Least).Append(double.PositiveInfinity).Min(),
            nodes.Select(node => node.Largest).Append(double.NegativeInfinity).Max()
        );
    }
}
