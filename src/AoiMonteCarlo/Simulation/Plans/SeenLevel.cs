using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>How far one node's variable, age, queue or battery went in one direction, over a sample's slots.</summary>
/// <param name="sign">1 for upwards and −1 for downwards.</param>
internal sealed class SeenLevel(Extent extent, int place, int sign, Sample sample, MetricSet metrics)
{
    // A variable that can take so many more steps is taken to have no bound nearby.
    private const int StepsFollowed = 16;

    public Extent Extent => extent;

    public int Place => place;

    public int Sign => sign;

    /// <summary>Null for a node's own level.</summary>
    public Variable? Variable { get; } =
        Array.Find(metrics.Formulas!.Program.Variables, each => each.Value == extent.Value);

    public string Name => Variable?.Entry.Key ?? $"{Table}.{extent.Value.Subject}".ToLowerInvariant();

    /// <summary>Of the level times the sign.</summary>
    public Maxima Maxima => field ??= new(Extremes(sign).Select(value => sign * value));

    public double Usual => sign * Maxima.Median;

    public double Furthest => sign * Maxima.Largest;

    /// <summary>Whether it had one value in all slots of all replicas.</summary>
    public bool StoodStill => extent.Least is not null && Extremes(-1).Min() == Extremes(1).Max();

    /// <summary>Whether a variable's formula lets it go further than it did.</summary>
    public bool IsOpen => sign * Step(Furthest) > sign * Furthest;

    /// <summary>Each node's, in each direction that the extent has.</summary>
    public static IEnumerable<SeenLevel> All(Extent extent, Sample sample, MetricSet metrics) =>
        from sign in extent.Least is null ? [1] : new[] { 1, -1 }
        from place in Enumerable.Range(0, metrics.Formulas!.Count(extent.Value.Table))
        select new SeenLevel(extent, place, sign, sample, metrics);

    public SeenLevel In(Sample other) => new(extent, place, sign, other, metrics);

    /// <summary>The visits that a run may expect so far past the usual extreme. Null if it never moved.</summary>
    public double? VisitsBeyond(double scales) => StoodStill ? null : Maxima.Exceeding(scales);

    /// <summary>The level so many scales past the usual extreme, or as near to that as it can get.</summary>
    public double Beyond(double scales)
    {
        if (StoodStill)
            return Variable is not null && IsOpen
                ? Furthest + sign * Math.Min(sign * (Step(Furthest) - Furthest), Unit)
                : Furthest;

        double wanted = Maxima.Median + scales * Maxima.Scale;
        wanted = metrics.Formulas!.Ranges[extent.Value].IsWhole ? Math.Ceiling(wanted) : wanted;
        double reached = Maxima.Largest;
        for (int step = 0; Variable is not null && step < StepsFollowed && reached < wanted; step++)
        {
            double next = sign * Step(sign * reached);
            if (!(next > reached))
                return sign * reached;

            reached = next;
        }

        Interval range = metrics.Formulas.Ranges[extent.Value];
        return Math.Clamp(sign * wanted, range.Low, range.High);
    }

    private string Table => metrics.Formulas!.Program.Outline.Tables[extent.Value.Table].Name;

    /// <summary>A first step of unknown length is taken to be no longer than this.</summary>
    private double Unit => Math.Max(Math.Abs(Furthest), 1);

    /// <summary>The furthest that a variable can be one slot after it had a value.</summary>
    private double Step(double value)
    {
        Interval next = RangeAnalysis.NextOf(new(Variable!, Interval.Of(value)), metrics.Formulas!);
        return sign > 0 ? next.High : next.Low;
    }

    private double[] Extremes(int direction)
    {
        double[] totals = sample.Evaluate(metrics.TermOf(direction > 0 ? extent.Largest : extent.Least!, place));
        return extent.IsYesOrNo
            ? Array.ConvertAll(totals, count => Convert.ToDouble(direction > 0 ? count > 0 : count == sample.Slots))
            : totals;
    }
}
