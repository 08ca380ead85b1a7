using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>The mean of a sum is the sum of its terms' means, and each term may have a far smaller chain.</summary>
internal static class MetricTerms
{
    // A formula that reuses its terms may have very many once it is written out.
    private const int MostSummands = 1024;

    /// <summary>
    /// Metrics that add up to this one, each for a chain of its own. It is itself where that gains nothing.
    /// </summary>
    public static Metric[] Of(Metric metric, ChainModel model, ChainPolicy policy)
    {
        if (
            metric.Typed is not TypedMetric typed
            || Summands(typed.Value, metric.Place, model.Formulas!) is not [_, _, ..] summands
        )
            return [metric];
        try
        {
            // Terms that read the same parts share a chain, unless their coins would multiply its outcomes.
            StateSpace whole = new(model, policy, [metric]);
            var groups = summands.GroupBy(summand => Reads(SpaceOf([summand]))).ToList();
            return groups.Count > 1 && groups.All(group => group.Key != Reads(whole))
                ? [.. groups.Select(group => TermOf([.. group]))]
                : [metric];
        }
        catch (ChainTooLargeException)
        {
            return [metric];
        }

        StateSpace SpaceOf(Summand[] some) => new(model, policy, [TermOf(some)]);

        Metric TermOf(Summand[] some) =>
            metric with
            {
                Summands = some,
                Numerator = metric.Numerator[..1],
                Min = double.NegativeInfinity,
                Max = double.PositiveInfinity,
            };
    }

    /// <summary>
    /// Null unless the terms settle it: each has a value and their errors leave the sum its digits, or some are
    /// infinite and none could cancel them.
    /// </summary>
    public static Finding? Sum(Metric metric, Approximation[] terms, ProgramPoint formulas)
    {
        Finding[] others = [.. terms.Select(term => term.Finding).Where(term => term.Status != Status.Ok)];
        if (others.Length > 0)
            return others.All(term => term.Status == Status.Unstable && term.Metric.Summands!.All(IsPositive))
                ? others[0] with
                {
                    Metric = metric,
                }
                : null;
        double sum = terms.Sum(term => term.Finding.Mean!.Value);
        double rounding = ChainValue.Rounding * terms.Sum(term => Math.Abs(term.Finding.Mean!.Value));
        return terms.Sum(term => term.Error) + rounding <= ConvergenceTest.Tolerance * Math.Abs(sum)
            ? Finding.Exact(metric, Math.Clamp(sum, metric.Min, metric.Max))
            : null;

        bool IsPositive(Summand summand) => summand.Factor > 0 && formulas.Ranges[summand.Value].Low >= 0;
    }

    private static string Reads(StateSpace space) =>
        string.Join(';', space.Parts.Select(space.Model.NameOf)) + string.Concat(space.Tape.Coins);

    /// <summary>Empty where there are too many.</summary>
    private static List<Summand> Summands(Op value, int place, ProgramPoint formulas)
    {
        List<Summand> found = [];
        Stack<Summand> open = new([new(1, value, place)]);
        while (found.Count + open.Count <= MostSummands && open.TryPop(out Summand? summand))
        {
            Summand[] parts = summand.Value.IsKnown ? [] : Split(summand, formulas);
            found.AddRange(parts.Length == 0 ? [summand] : []);
            Array.ForEach(parts, open.Push);
        }

        return open.Count == 0 ? found : [];
    }

    /// <summary>Empty for one that is no sum, and no known multiple.</summary>
    private static Summand[] Split(Summand summand, ProgramPoint formulas)
    {
        (double factor, Op op, int place) = summand;
        return (op.Operation, op.Operands) switch
        {
            (Operation.Add, [Op one, Op other]) => [new(factor, one, place), new(factor, other, place)],
            (Operation.Subtract, [Op one, Op other]) => [new(factor, one, place), new(-factor, other, place)],
            (Operation.Negate, [Op only]) => [new(-factor, only, place)],
            (Operation.Multiply, [{ IsKnown: true } known, Op other]) => [new(factor * Known(known), other, place)],
            (Operation.Multiply, [Op one, { IsKnown: true } known]) => [new(factor * Known(known), one, place)],
            (Operation.Divide, [Op one, { IsKnown: true } known]) => [new(factor / Known(known), one, place)],
            (Operation.At, [Op only]) => [new(factor, only, ((NodePlace)op.Subject!).Place)],
            (Operation.SumOver, [Op before, Op each]) =>
            [
                new(factor, before, 0),
                .. Enumerable
                    .Range(0, formulas.Count(((NodePlace)op.Subject!).Table))
                    .Select(node => new Summand(factor, each, node)),
            ],
            _ => [],
        };

        double Known(Op known) => formulas.Known.At(known, place);
    }
}
