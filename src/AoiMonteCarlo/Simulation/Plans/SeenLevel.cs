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

    /// <summary>Its place among all nodes, or null for a variable of the scenario.</summary>
    public int? Node => extent.Value.Table == Op.Scenario ? null : Point.FirstNode(extent.Value.Table) + place;

    public int Sign => sign;

    /// <summary>Null for a node's own level.</summary>
    public Variable? Variable { get; } =
        Array.Find(metrics.Formulas!.Program.Variables, each => each.Value == extent.Value);

    public string Name => Variable?.Entry.Key ?? $"{Table}.{extent.Value.Subject}".ToLowerInvariant();

    /// <summary>Of the level times the sign.</summary>
    public Maxima Maxima => field ??= new(Extremes(sign).Select(value => sign * value));

    public double Usual => sign * Maxima.Median;

    public double Furthest => sign * Maxima.Largest;

    /// <summary>How far apart a replica's least and largest value usually are.</summary>
    public double UsualSpan => new Maxima(Extremes(1).Zip(Extremes(-1), (largest, least) => largest - least)).Median;

    /// <summary>Whether a variable's formula lets it go further than it did.</summary>
    public bool IsOpen => sign * Step(Interval.Of(Furthest)) > sign * Furthest;

    /// <summary>Each node's, in each direction that the extent has.</summary>
    public static IEnumerable<SeenLevel> All(Extent extent, Sample sample, MetricSet metrics) =>
        from sign in extent.Least is null ? [1] : new[] { 1, -1 }
        from place in Enumerable.Range(0, metrics.Formulas!.Count(extent.Value.Table))
        select new SeenLevel(extent, place, sign, sample, metrics);

    public SeenLevel In(Sample other) => other == sample ? this : new(extent, place, sign, other, metrics);

    /// <summary>
    /// A value that a variable's formula can give it in one slot, and of whose chance the maxima tell nothing: one that
    /// the formula names, as in if(failed, 9, x), or the next past an extreme at which all replicas stopped.
    /// </summary>
    public double? Jump()
    {
        if (Variable is null)
            return null;

        double furthest = sign * Visited().Max(values => sign * Step(values));
        if (!(sign * furthest > sign * Furthest))
            return null;

        Op[] branches = Op.Closure([Variable.Next], op => op.Operation == Operation.If ? op.Operands[1..] : []);
        return branches.Any(op => op.IsKnown && Point.KnownFor(op, extent.Value.Table, place) == furthest) ? furthest
            : Maxima.Scale == 0 ? Furthest + sign * Math.Min(sign * (furthest - Furthest), Unit)
            : null;
    }

    /// <summary>The level so many scales past the usual extreme, or as near to that as it can get.</summary>
    public double Beyond(double scales)
    {
        double wanted = Maxima.Median + scales * Maxima.Scale;
        wanted = Point.Ranges[extent.Value].IsWhole ? Math.Ceiling(wanted) : wanted;
        double reached = Maxima.Largest;
        for (int step = 0; Variable is not null && step < StepsFollowed && reached < wanted; step++)
        {
            double next = sign * Step(Interval.Of(sign * reached));
            if (!(next > reached))
                return sign * reached;

            reached = next;
        }

        Interval range = Point.Ranges[extent.Value];
        return Math.Clamp(sign * wanted, range.Low, range.High);
    }

    private ProgramPoint Point => metrics.Formulas!;

    private string Table => Point.Program.Outline.Tables[extent.Value.Table].Name;

    /// <summary>A first step of unknown length is taken to be no longer than this.</summary>
    private double Unit => Math.Max(Math.Abs(Furthest), 1);

    /// <summary>Of whole numbers the furthest stands apart, since a timer's formula tests for just that one.</summary>
    private Interval[] Visited()
    {
        Interval all = new(Extremes(-1).Min(), Extremes(1).Max());
        if (!Point.Ranges[extent.Value].IsWhole || all.Low == all.High)
            return [all];

        return [Interval.Of(Furthest), sign > 0 ? all with { High = all.High - 1 } : all with { Low = all.Low + 1 }];
    }

    /// <summary>The furthest that a variable can be one slot after it had one of some values.</summary>
    private double Step(Interval values)
    {
        Interval next = RangeAnalysis.NextOf(new(Variable!, values), Point);
        return sign > 0 ? next.High : next.Low;
    }

    public double[] Extremes(int direction)
    {
        double[] totals = sample.Evaluate(metrics.TermOf(direction > 0 ? extent.Largest : extent.Least!, place));
        return extent.IsYesOrNo
            ? Array.ConvertAll(totals, count => Convert.ToDouble(direction > 0 ? count > 0 : count == sample.Slots))
            : totals;
    }
}
