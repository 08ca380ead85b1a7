using AoiMonteCarlo.Measures;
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
        if (!plain.Metric.IsTail)
            return Finding.Failed(plain.Metric, Method.Plain, Reasons.FewChanges, plain.Mean);

        // The user asked for this very tail, so it gets its interval, with a warning.
        Diagnosis tooFew = new(Reasons.RareEvent, ratios.Seen, enough);
        return Widen(plain with { Diagnosis = tooFew }, ratios, confidence, factor: 1);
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
        (double min, double max) = (finding.Metric.Min, finding.Metric.Max);
        (double low, double high) = (Math.Max(extreme - far, min), Math.Min(extreme + far, max));

        // From within its range, the events may have gone either way.
        bool isAtEnd = extreme == min || extreme == max;
        return finding with
        {
            Low = isAtEnd && mean >= extreme ? Math.Min(extreme + near, mean) : low,
            High = isAtEnd && mean < extreme ? Math.Max(extreme - near, mean) : high,
            IsRare = true,
        };
    }
}
