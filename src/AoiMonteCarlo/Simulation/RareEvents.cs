using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>The interval and the status of a metric whose event most replicas never saw.</summary>
internal static class RareEvents
{
    // Events come in bursts, and fewer than this say too little about how long a burst can be.
    private const int LeastBursts = 5;

    // With few replicas, one in this many having seen the event has to do.
    private const int OneIn = 4;

    /// <summary>Takes the plain estimate, and gives the row's finding.</summary>
    public static Finding Judge(Finding plain, ReplicaRatios ratios, double confidence)
    {
        int enough = Math.Min(LeastBursts, ratios.Numerators.Length / OneIn);
        if (ratios.Seen >= enough)
            return Widen(
                plain,
                ratios,
                confidence,
                Intervals.TruncatedPoissonFactor(ratios.Seen, Math.Max(enough, 1), confidence)
            );
        if (!plain.Metric.Kind.IsTail())
            return Finding.Failed(plain.Metric, Method.Plain, new(Reasons.UnseenEvent), plain.Mean);

        // The user asked for this very tail, so it gets its interval, with a warning.
        plain.Flag(Status.NotConverged, new(Reasons.RareEvent, ratios.Seen, enough));
        return Widen(plain, ratios, confidence, factor: 1);
    }

    private static Finding Widen(Finding finding, ReplicaRatios ratios, double confidence, double factor)
    {
        double extreme = ratios.Extreme;
        double[] amounts =
        [
            .. ratios.Numerators.Zip(ratios.Denominators, (top, bottom) => Math.Abs(top - extreme * bottom)),
        ];
        double squares = ReplicaRegression.Dot(amounts, amounts);
        (double least, double most) = Intervals.RareSum(amounts.Sum(), squares, amounts.Max(), confidence);
        double near = least * factor / ratios.Denominator;
        double far = most / ratios.Denominator;
        double mean = finding.Mean!.Value;
        bool liesAbove = mean >= extreme;
        finding.Low = liesAbove ? Math.Min(extreme + near, mean) : Math.Max(extreme - far, finding.Metric.Min);
        finding.High = liesAbove ? Math.Min(extreme + far, finding.Metric.Max) : Math.Max(extreme - near, mean);
        if (extreme != finding.Metric.Min && extreme != finding.Metric.Max)
        {
            // From within its range, the events may have gone either way.
            finding.Low = Math.Max(extreme - far, finding.Metric.Min);
            finding.High = Math.Min(extreme + far, finding.Metric.Max);
        }

        finding.IsRare = true;
        return finding;
    }
}
