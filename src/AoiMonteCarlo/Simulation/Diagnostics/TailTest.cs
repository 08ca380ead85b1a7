using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>Judges from the replicas' maxima whether what a cycle adds to a total has too low a tail index.</summary>
internal sealed class TailTest(Evidence evidence)
{
    // The estimate is good to a tenth with 64 replicas, and an index near 2 costs little coverage.
    private const double LeastIndex = 1.75;

    // A power of a level with a light tail has a low index too within a run's reach, so its limit is lower.
    private const double LeastIndexOfVisits = 1.5;

    // The estimate from the highest few is rough. It need only tell a tail that goes on from one with a ceiling.
    private const double MultipleForTop = 2;

    // An age or a queue that rises to x and falls again adds about x² to its total.
    private const double PowerOfLevel = 2;

    // A bound so many times as far off as all that a run saw leaves a tail as heavy as none does.
    public const double OutOfReach = 10;

    // A light tail's maximum grows as the logarithm of the slots. At an index of 3.5, one in four grows this much.
    private const double GrowthOfHeavy = 3;
    private const int LeastGrown = 2;
    private const int GrownIsOneIn = 32;

    private Ranges Ranges => evidence.Plan.Formulas!.Ranges;

    private MetricSet Metrics => evidence.Plan.MetricSet;

    public bool IsHeavy(SeenLevel level) =>
        IsHeavy(sample => IndexOf(level, sample), PowerOfLevel * LeastIndex)
        && IsOwnTail(sample => level.In(sample).Extremes(level.Sign));

    /// <param name="levels">The ages and queues.</param>
    /// <param name="mayFade">Whether those can have a power-law tail.</param>
    public bool IsHeavy(Metric metric, SeenLevel[] levels, Lazy<bool> mayFade)
    {
        Op[] ops = Tails.Sources(metric.Typed!.Value);
        if (!MayBeHeavy(ops, mayFade))
            return false;

        SeenLevel? visited = IsPowerOfFading(ops, mayFade) ? HighestRead(metric, levels) : null;
        return HasHeavySide(metric, visited)
            || metric
                .Typed.Magnitudes!.Terms.Where(term => MayBeHeavy(Tails.Sources(term.Value), mayFade))
                .Any(term => IsOutOfReach(Ranges[term.Value].High, metric) && IsHeavyTerm(term, metric, visited));
    }

    public bool IsOutOfReach(double bound, Metric metric)
    {
        SlotValues? seen = SlotValues.Of(metric, evidence.Measurement.Whole, Metrics);
        return bound > OutOfReach * (seen?.Largest - seen?.Least);
    }

    private static bool IsPowerOfFading(Op[] ops, Lazy<bool> mayFade) => ops.Any(Tails.RaisesDegree) && mayFade.Value;

    private static SeenLevel? HighestRead(Metric metric, SeenLevel[] levels) =>
        levels
            .Where(level => metric.Node == Metric.WholeSystem || level.Node == metric.Node)
            .Where(level => metric.Typed!.Dependencies.Ops.Any(level.Extent.IsOf))
            .MaxBy(level => level.Usual);

    private static (double OfAll, double OfTop) IndexOf(SeenLevel level, Sample sample) =>
        level.In(sample).Maxima.TailIndex(origin: 0);

    /// <summary>A visit to a level lasts about as long as the level is high, so the two 1/α add.</summary>
    private static (double, double) OfVisits((double OfAll, double OfTop) slots, (double OfAll, double OfTop) level) =>
        (1 / (1 / slots.OfAll + 1 / level.OfAll), 1 / (1 / slots.OfTop + 1 / level.OfTop));

    private bool MayBeHeavy(Op[] ops, Lazy<bool> mayFade) =>
        ops.Any(op => Tails.MayBeHeavy(op, Ranges)) || IsPowerOfFading(ops, mayFade);

    private bool HasHeavySide(Metric metric, SeenLevel? visited)
    {
        Magnitudes magnitudes = metric.Typed!.Magnitudes!;
        Term above = Metrics.TermOf(magnitudes.Largest, metric.Place);
        Term below = Metrics.TermOf(magnitudes.Least, metric.Place) with { Factor = -1 };
        bool isHeavy =
            IsHeavy(above, sample => sample.Value(metric) - metric.Offset, visited)
            || IsHeavy(below, sample => metric.Offset - sample.Value(metric), visited);
        return isHeavy
            && IsOwnTail(sample => sample.Evaluate(above).Zip(sample.Evaluate(below), (up, down) => up + down));
    }

    private bool IsHeavyTerm(Tally term, Metric metric, SeenLevel? visited)
    {
        Term largest = Metrics.TermOf(term, metric.Place);
        return IsHeavy(largest, origin: _ => 0, visited) && IsOwnTail(sample => sample.Evaluate(largest));
    }

    /// <param name="largest">Each replica's largest value in a slot.</param>
    /// <param name="visited">The level that the value is a power of, if any.</param>
    private bool IsHeavy(Term largest, Func<Sample, double> origin, SeenLevel? visited)
    {
        (double, double) OfSlots(Sample sample) => new Maxima(sample.Evaluate(largest)).TailIndex(origin(sample));
        return IsHeavy(OfSlots, LeastIndex)
            || (
                visited is not null
                && IsHeavy(sample => OfVisits(OfSlots(sample), IndexOf(visited, sample)), LeastIndexOfVisits)
            );
    }

    /// <summary>
    /// Random instances spread the maxima too. Only a heavy tail makes a replica's own grow much with time.
    /// </summary>
    private bool IsOwnTail(Func<Sample, IEnumerable<double>> maxima) =>
        !evidence.Plan.Formulas!.Program.HasInstances
        || maxima(evidence.Measurement.Whole)
            .Zip(maxima(evidence.Measurement.Head))
            .Count(both => both.First > GrowthOfHeavy * both.Second)
            >= Math.Max(LeastGrown, evidence.Measurement.Size.Replicas / GrownIsOneIn);

    private bool IsHeavy(Func<Sample, (double, double)> tailIndex, double least)
    {
        Sample run = evidence.Measurement.Whole;
        (double ofAll, double ofTop) = tailIndex(run);

        // A few replicas tell little, so the pilot's count too. Its window is short, and may not reach a ceiling.
        if (evidence.Pilot?.Empty is Sample pilot && run.Replicas < pilot.Replicas)
        {
            (double OfAll, double OfTop) more = tailIndex(pilot);
            double pooled = (run.Replicas + pilot.Replicas) / (run.Replicas / ofAll + pilot.Replicas / more.OfAll);
            (ofAll, ofTop) = double.IsNaN(ofAll) ? more : (double.IsNaN(pooled) ? ofAll : pooled, ofTop);
        }

        return ofAll < least && ofTop < MultipleForTop * least;
    }
}
