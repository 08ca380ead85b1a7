using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>The exact value of a pooled row, from those of its nodes.</summary>
/// <param name="solve">Gives further metrics of those nodes.</param>
internal sealed class ExactPools(Func<Metric[], Finding[]> solve)
{
    public Finding Of(Metric pool, Finding[] members)
    {
        // A node whose event never happens adds nothing to either total of a ratio.
        Finding[] counted = Array.FindAll(members, member => member.Status != Status.NoEvents);
        if (Failure(pool, counted.Length > 0 ? counted : members) is Finding failed)
            return failed;

        double[] values = Array.ConvertAll(counted, member => member.Mean!.Value);
        return values.Min() == values.Max() ? Finding.Exact(pool, values[0])
            : pool.Kind.IsQuantile() ? Quantile(pool, values.Min(), values.Max())
            : pool.IsPerSlot ? Finding.Exact(pool, values.Average())
            : Ratio(pool, values, solve([.. counted.Select(member => RateOfEvents(member.Metric))]));
    }

    private static Finding? Failure(Metric pool, Finding[] members) =>
        members.Where(member => member.Status != Status.Ok).MinBy(member => member.Status == Status.Unsupported)
            is Finding first
            ? Finding.Failed(pool, Method.Exact, first.Diagnosis!)
            : null;

    private static Finding Ratio(Metric pool, double[] values, Finding[] rates) =>
        Failure(pool, rates)
        ?? Finding.Exact(
            pool,
            values.Zip(rates, (value, rate) => value * rate.Mean).Sum() / rates.Sum(rate => rate.Mean)
        );

    /// <summary>What a ratio divides by, as a metric.</summary>
    private static Metric RateOfEvents(Metric ratio) =>
        new(ratio.Typed is null ? MetricKind.Throughput : MetricKind.Typed, ratio.NodeName, ratio.Node)
        {
            Numerator = [new(ratio.Denominator)],
            Place = ratio.Place,
            Typed = ratio.Typed is { Count: Tally count } typed
                ? typed with
                {
                    Value = count.Value,
                    Sum = count,
                    Count = null,
                    Magnitudes = null,
                }
                : null,
        };

    /// <summary>That of the mixture lies between its parts' quantiles, and is found by bisection.</summary>
    private Finding Quantile(Metric pool, double low, double high)
    {
        MetricKind kind = pool.Kind == MetricKind.AoiQuantile ? MetricKind.AoiViolation : MetricKind.QueueViolation;
        while (low < high)
        {
            double middle = Math.Floor((low + high) / 2);
            Finding[] tails = solve(
                Array.ConvertAll(pool.Members, member => member with { Kind = kind, Level = middle })
            );
            if (Failure(pool, tails) is Finding failed)
                return failed;

            bool isReached = tails.Average(tail => tail.Mean) <= (1 - pool.Level) * (1 + ChainValue.AtQuantile);
            (low, high) = isReached ? (low, middle) : (middle + 1, high);
        }

        return Finding.Exact(pool, low);
    }
}
