using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>A metric at one set of cut-offs, from its chain's expected totals.</summary>
/// <param name="Value">Null for a ratio whose denominator is 0.</param>
/// <param name="Negligible">A change that is too small to tell, however small the value.</param>
/// <param name="Unseen">What the cut-offs may hide of it, beside the effect that raising them shows.</param>
internal readonly record struct ChainValue(double? Value, double Negligible = 0, double Unseen = 0)
{
    /// <summary>Rounding leaves this share of the terms of a difference that is 0.</summary>
    public const double Rounding = 1e-13;

    // This share of the mean size of a typed value is 0 for any purpose, and no solver tells less than the second.
    private const double ShareOfSize = 1e-10;
    private const double Nothing = 1e-120;

    /// <summary>A tail that equals 1 − level to this relative error has reached the quantile.</summary>
    public const double AtQuantile = 1e-10;

    public static ChainValue Of(Metric metric, TruncatedChain chain)
    {
        if (metric.Kind.IsTail())
            return OfTail(metric, chain);
        double[] totals = chain.Sums.Totals;
        double[] terms = Array.ConvertAll(metric.Numerator, term => term.Factor * totals[term.Total]);
        double sum = Math.Abs(terms.Sum()) < Rounding * terms.Sum(Math.Abs) ? 0 : terms.Sum();
        double slots = totals[metric.Denominator];
        bool isRead = chain.Space.Reads.Thresholds.Count > 0;
        double[]? beyond = isRead || metric.Typed is not null ? chain.Walk?.Totals : null;
        double unseenSlots = beyond?[metric.Denominator] ?? 0;
        if (slots <= 0)
            return new(null, Unseen: unseenSlots);

        double size = metric.Typed?.Magnitudes is Magnitudes magnitudes
            ? totals[chain.Space.Model.Metrics.TermOf(magnitudes.Largest, metric.Place).Total] / slots
            : 0;
        double unseen =
            metric
                .Numerator.Where(term => term.Total != metric.Denominator)
                .Sum(term => Math.Abs(term.Factor) * beyond?[term.Total] ?? 0)
            + unseenSlots * Math.Abs(sum / slots - metric.Offset);
        unseen += LostToCutoff(metric, chain);
        return new(Math.Clamp(sum / slots, metric.Min, metric.Max), ShareOfSize * size + Nothing, unseen / slots);
    }

    /// <summary>Whether it is within a share of a later value, with all that the later one may hide.</summary>
    public bool AgreesWith(ChainValue later, double tolerance) =>
        (Value, later.Value) is (double one, double other)
            ? Math.Abs(one - other) + later.Unseen <= tolerance * Math.Abs(other) + later.Negligible
            : Value == later.Value && later.Unseen == 0;

    /// <summary>In a slot. A peak loses 1 for each slot in which its age would have passed the cut-off.</summary>
    private static double LostToCutoff(Metric metric, TruncatedChain chain) =>
        metric.Kind switch
        {
            MetricKind.Aoi => chain.MeanExcess(chain.Space.PlaceOf(chain.Space.LevelOf(metric.Node))),
            MetricKind.PeakAoi => chain.Overshoot(chain.Space.PlaceOf(chain.Space.LevelOf(metric.Node))),
            _ => 0,
        };

    private static ChainValue OfTail(Metric metric, TruncatedChain chain)
    {
        int part = chain.Space.PlaceOf(chain.Space.LevelOf(metric.Node));
        (double level, double overshoot) = (metric.Level!.Value, chain.Overshoot(part));
        if (metric.Kind.IsQuantile())
            return new(
                chain.LevelWithTail(part, (1 - level) * (1 + AtQuantile)),
                Unseen: overshoot > 1 - level ? double.PositiveInfinity : 0
            );
        double above = chain.MassesOf(part).Where(at => at.Key > level).Sum(at => at.Value);
        return new(Math.Min(above, 1), Nothing, Unseen: level >= chain.Cutoffs.Levels[part] ? overshoot : 0);
    }
}
