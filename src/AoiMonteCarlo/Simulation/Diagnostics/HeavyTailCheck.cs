using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A typed metric such as 2^age may have no variance, or even no mean. A few large values then rule it.
/// </summary>
internal sealed class HeavyTailCheck : Check
{
    // Where the variance is infinite, the largest value holds several times this share of a sample's, however large.
    private const double MostShareOfOneSlot = 1.0 / 20;

    private static readonly Reason HeavyTail = new("heavy_tail", Status.NotConverged, _ =>
        "a few slots or replicas hold most of its variance, so rare large values rule it, and "
        + "its mean may be far higher or infinite. Use many more slots, or cap it at a value that it "
        + "often reaches."
    );

    public override IEnumerable<Flag> Run(Evidence evidence) =>
        from finding in evidence.Findings
        where finding is { HasStudentInterval: true, Metric.Typed.Magnitudes: not null }
        where RestsOnFewValues(finding.Metric, evidence.Measurement.Whole, evidence.Plan.MetricSet)
        select new Flag(finding, new(HeavyTail));

    private static bool RestsOnFewValues(Metric metric, Sample sample, MetricSet metrics)
    {
        Term count = new(metric.Denominator);
        SlotValues values = SlotValues.Of(metric, sample, metrics)!.Value;
        double furthest = Math.Max(values.Largest - values.Mean, values.Mean - values.Least);

        // Beside a large mean, rounding can leave the variance too small, so what it could have taken is put back.
        double rounding = values.Mean * values.Mean * sample.Slots * Sample.RoundingOfSum;
        double variation = (values.Variance + rounding) * values.Count;
        double[] residuals = new double[sample.Replicas];
        new ReplicaRegression(sample.Replicas).Ratio(
            sample.Evaluate(metric.Numerator),
            sample.Evaluate(count),
            residuals
        );
        return furthest * furthest > MostShareOfOneSlot * variation || Intervals.RestsOnFew(residuals);
    }
}
