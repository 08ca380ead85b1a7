using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>Finds the sides of a metric's conditions that a run seldom or never saw, and what they add.</summary>
internal sealed class RareConditions(Measurement measurement, TypicalStates states)
{
    private const string Subject = "the other side of one of its conditions";

    // The scale of a product of two levels grows as its root, so up to twice the usual maximum it averages this more.
    private const double Stretch = 1.2;

    private readonly Dictionary<(TypedMetric, Condition), double[][]> _jumps = [];

    private ProgramPoint Formulas => measurement.Plan.Formulas!;

    private MetricSet Metrics => measurement.Plan.MetricSet;

    public IEnumerable<RareVisit> Of(Metric metric) =>
        (metric.Typed?.Conditions ?? []).SelectMany(condition => ToOtherSide(condition, metric));

    private IEnumerable<RareVisit> ToOtherSide(Condition condition, Metric metric)
    {
        // A metric of the whole system reads all nodes' conditions, and a visit changes one.
        (Sample sample, Tally tally) = (measurement.Whole, condition.Count);
        bool isOwn = tally.Table == metric.Typed!.Sum.Table;
        int[] own = Array.ConvertAll(metric.AtNodes, each => each.Place);
        int[] places = isOwn ? own : [.. Enumerable.Range(0, Formulas.Count(tally.Table))];
        double[] counts = sample.Evaluate([.. places.Select(place => Metrics.TermOf(tally, place))]);
        int held = counts.Count(count => count > 0);
        int failed = counts.Count(count => count < (double)places.Length * sample.Slots);
        Interval range = Formulas.Ranges[tally.Value];
        if (range.Low == range.High || !Intervals.IsRare(Math.Min(held, failed), sample.Replicas))
            return [];

        bool rarelyHolds = held < failed;
        double visits = places.Sum(place => MostVisits(condition, rarelyHolds, place));
        double perJump = (rarelyHolds ? 1 : -1) * Memory(metric) / (isOwn ? 1 : places.Length);
        return from atNodes in Jumps(metric.Typed, condition)
            let jumps = own.Select(place => KnownOps.At(atNodes, place))
            let jump = isOwn ? jumps.MaxBy(Math.Abs) : jumps.Sum()
            where double.IsFinite(jump)
            select new RareVisit(metric, perJump * jump, double.IsFinite(visits) ? visits : null, Subject);
    }

    /// <summary>How often a run may expect one side of a condition at a node. Infinite if nothing tells.</summary>
    private double MostVisits(Condition condition, bool holds, int place)
    {
        Sample sample = measurement.Whole;
        double chance = Conditions.MostChance(condition.Literals, holds, Formulas, condition.Count.Table, place);
        double byCoins = chance < 1 ? chance * sample.Slots * sample.Replicas : double.PositiveInfinity;
        if (!holds || condition.Margin is not Tally margin)
            return byCoins;

        // Whole numbers tie, so the maxima's scale says nothing of the next one up.
        Maxima maxima = new(sample.Evaluate(Metrics.TermOf(margin, margin.Table == condition.Count.Table ? place : 0)));
        double distance = -maxima.Median - (Formulas.Ranges[margin.Value].IsWhole ? 1 : 0);
        return distance > 0 && maxima.Scale > 0
            ? Math.Min(byCoins, maxima.Exceeding(distance / (Stretch * maxima.MostScale)))
            : byCoins;
    }

    /// <summary>What each node's metric gains where the condition holds, in each typical state.</summary>
    private double[][] Jumps(TypedMetric metric, Condition condition)
    {
        if (_jumps.TryGetValue((metric, condition), out double[][]? jumps))
            return jumps;

        return _jumps[(metric, condition)] = Array.ConvertAll(states.All, state => Jump(metric, condition, state));
    }

    /// <summary>The least that it loses if one part of the condition fails, since all else shows in the run.</summary>
    private double[] Jump(TypedMetric metric, Condition condition, Func<Op, double[]> state)
    {
        double[] Value(IEnumerable<Literal> literals) => states.ValueOf(condition.Value, literals, state);
        double[] holding = Value(condition.Literals);
        double[][] failing = Array.ConvertAll(condition.Literals, failed =>
            Value(condition.Literals.Select(literal => literal == failed ? literal.Negated : literal))
        );
        return
        [
            .. from place in Enumerable.Range(0, Formulas.Count(metric.Sum.Table))
            select failing.Select(value => KnownOps.At(holding, place) - KnownOps.At(value, place)).MinBy(Math.Abs),
        ];
    }

    /// <summary>The integrated autocorrelation time, which stands in for the slots that a visit lasts.</summary>
    private double Memory(Metric metric)
    {
        SlotValues values = SlotValues.Of(metric, measurement.Whole, Metrics)!.Value;
        double error = measurement.Whole.Mean(measurement.Lead(metric)).StdError * measurement.Size.Replicas;
        return values.Variance > 0 ? Math.Max(error * error / values.Count / values.Variance, 1) : 1;
    }
}
