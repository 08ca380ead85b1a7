using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>A conjunction on which a metric's value turns, and which a run may see on one side only.</summary>
/// <param name="Margin">The largest margin of its comparisons, which it needs at 0 or above. Null without any.</param>
/// <param name="Value">The metric's value, written so that it reads the literals.</param>
internal sealed record Condition(Tally Count, Literal[] Literals, Tally? Margin, Op Value);

/// <summary>Makes the totals that show how often a run met a metric's conditions.</summary>
internal static class Conditions
{
    public static Condition[] Of(Op value, Ranges ranges, Binder binder) =>
        [
            .. new Conjunctions(ranges)
                .In(value)
                .Select(literals => new Condition(
                    CountOf(literals, binder),
                    literals,
                    MarginOf(literals, binder),
                    value
                ))
                .Concat(OfEntries(value, ranges, binder))
                .DistinctBy(condition => condition.Count),
        ];

    /// <summary>What the coins in a conjunction allow as the chance of one side of it. With none it is 1.</summary>
    public static double MostChance(Literal[] literals, bool holds, ProgramPoint point, int table, int place)
    {
        double? Heads(Op op) => op.KnownChance is Op chance ? point.KnownFor(chance, table, place) : null;
        if (!holds)
            return literals is [Literal only] ? 1 - (Heads(only.Op) ?? 0) : 1;

        IEnumerable<Op> needed = literals.Where(literal => literal.Holds).Select(literal => literal.Op);
        return Conjuncts(needed).Aggregate(1.0, (chance, op) => chance * (Heads(op) ?? 1));
    }

    /// <summary>An array hides its conditions, so it gets two: that its largest entry is read, and its least.</summary>
    private static IEnumerable<Condition> OfEntries(Op value, Ranges ranges, Binder binder)
    {
        Graph graph = binder.Graph;
        return from entry in Tails.Sources(value)
            where entry is { Operation: Operation.Entry, IsKnown: false } && !Conjunctions.IsLeftToProbes([new(entry)])
            from end in new[] { ranges[entry].Low, ranges[entry].High }
            where double.IsFinite(end)
            let isRead = graph.Apply(Operation.Equal, entry, graph.Number(end))
            let branched = graph.Apply(Operation.If, isRead, graph.Number(end), entry)
            select new Condition(
                CountOf([new(isRead)], binder),
                [new(isRead)],
                Margin: null,
                graph.Replacing(value, op => op == entry ? branched : null)
            );
    }

    /// <summary>These, and what each <c>and</c> among them needs.</summary>
    private static Op[] Conjuncts(IEnumerable<Op> ops) =>
        Op.Closure(ops, op => op.Operation == Operation.And ? op.Operands : []);

    /// <summary>The least margin that the literals need. How near it came to 0 tells how rare they are.</summary>
    private static Tally? MarginOf(Literal[] literals, Binder binder)
    {
        Graph graph = binder.Graph;
        Op[] margins =
        [
            .. from literal in literals
            from op in literal.Holds ? Conjuncts([literal.Op]) : [literal.Op]
            let margin = MarginOf(op, graph)
            where margin is not null
            select literal.Holds ? margin : graph.Apply(Operation.Negate, margin),
        ];
        if (margins.Length == 0)
            return null;

        Op least = margins.Aggregate((one, other) => graph.Apply(Operation.Min, one, other));
        return new(binder.Sound(least), least.Table, TallyKind.Largest);
    }

    private static Op? MarginOf(Op op, Graph graph) =>
        op switch
        {
            { IsKnown: true } => null,
            { Operation: Operation.Less or Operation.LessOrEqual } => graph.Apply(
                Operation.Subtract,
                op.Operands[1],
                op.Operands[0]
            ),
            _ when Conjunctions.IsHinge(op) => op.Operands.First(operand => operand.Number != 0),
            _ => null,
        };

    private static Tally CountOf(Literal[] literals, Binder binder)
    {
        Graph graph = binder.Graph;
        Op Truth(Literal literal) =>
            !literal.Holds ? graph.Apply(Operation.Not, literal.Op)
            : literal.Op.IsYesOrNo() ? literal.Op
            : graph.Apply(Operation.And, graph.Number(1), literal.Op);
        Op all = literals.Select(Truth).Aggregate((one, other) => graph.Apply(Operation.And, one, other));
        return new(binder.Sound(all), all.Table);
    }
}
