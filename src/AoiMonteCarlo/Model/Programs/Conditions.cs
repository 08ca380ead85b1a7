using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>A value that is not 0, or with <paramref name="Holds"/> false one that is.</summary>
internal readonly record struct Literal(Op Op, bool Holds = true);

/// <summary>A conjunction on which a metric's value turns, and which a run may see on one side only.</summary>
/// <param name="Margin">The largest margin of its comparisons, which it needs at 0 or above. Null without any.</param>
internal sealed record Condition(Tally Count, Literal[] Literals, Tally? Margin);

/// <summary>Finds a metric's conditions. A product and a nested <c>if</c> are conjunctions too.</summary>
internal static class Conditions
{
    // Products of sums multiply their number, and each costs time in every slot.
    private const int MostConjunctions = 16;

    public static Condition[] Of(Op value, Binder binder)
    {
        Op[] ops = Op.Closure([value], op => op.IsYesOrNo() ? [] : op.Operands);
        Dictionary<Op, Literal[][]> within = [];
        foreach (Op op in ops)
            within[op] = Within(op, operand => within[op.Operands[operand]]);

        IEnumerable<Literal[]> alone = ops.Where(IsSwitch).SelectMany(op => Alone(new(op)));
        IEnumerable<Op> formulas = ops.Where(op => op.ReadsNodes).SelectMany(op => op.Operands).Prepend(value);
        return
        [
            .. alone
                .Concat(formulas.SelectMany(formula => within[formula]).Where(literals => literals.Length > 1))
                .Where(literals => !IsLeftToProbes(literals))
                .Select(literals => new Condition(CountOf(literals, binder), literals, MarginOf(literals, binder)))
                .DistinctBy(condition => condition.Count),
        ];
    }

    /// <summary>These, and what each <c>and</c> among them needs.</summary>
    public static Op[] Conjuncts(IEnumerable<Op> ops) =>
        Op.Closure(ops, op => op.Operation == Operation.And ? op.Operands : []);

    /// <summary>The conjunctions that switch a part of an op's value on or off, the longest first.</summary>
    private static Literal[][] Within(Op op, Func<int, Literal[][]> ofOperand)
    {
        if (IsSwitch(op.AtAnyNode))
            return Alone(new(op));

        // The conditions of other nodes' formulas do not join those around them.
        if (op.IsKnown || op.ReadsNodes)
            return [];

        IEnumerable<Literal[]> joint = op.Operation switch
        {
            Operation.Multiply => Both(ofOperand(0), ofOperand(1)),
            Operation.If when !op.Operands[0].IsKnown =>
            [
                .. Both(Alone(new(op.Operands[0])), ofOperand(1)),
                .. Both(Alone(new(op.Operands[0], Holds: false)), ofOperand(2)),
            ],
            _ => [],
        };
        IEnumerable<Literal[]> all = joint.Concat(op.Operands.Index().SelectMany(operand => ofOperand(operand.Index)));
        return [.. all.OrderByDescending(literals => literals.Length).Take(MostConjunctions)];
    }

    private static Literal[][] Alone(Literal literal) => [new[] { literal }];

    private static IEnumerable<Literal[]> Both(Literal[][] ones, Literal[][] others) =>
        from one in ones
        from other in others
        let literals = one.Union(other).ToArray()
        where literals.DistinctBy(literal => literal.Op).Count() == literals.Length
        select literals;

    /// <summary>Whether it is 0 for much of the time, as a yes or no is, or max(age - 10, 0).</summary>
    private static bool IsSwitch(Op op) =>
        !op.IsKnown
        && (
            op.IsYesOrNo()
            || op.Operation == Operation.Variable
            || (op.Operation == Operation.Max && op.Operands.Any(operand => operand.Number == 0))
        );

    /// <summary>Whether it turns on one level of one node and on no draw, so that a probe can start there.</summary>
    private static bool IsLeftToProbes(Literal[] literals)
    {
        Op[] read = Op.Closure(literals.Select(literal => literal.Op));
        return read.Count(op => Extents.IsLevel(op) || op.Operation == Operation.Variable) == 1
            && read.Count(op => op.Operation is Operation.At or Operation.MaxOver) <= 1
            && !read.Any(op => op.Operation.IsDraw() || op.Operation is Operation.SumOver or Operation.MinOver);
    }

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
            { Operation: Operation.Max } when IsSwitch(op) => op.Operands.First(operand => operand.Number != 0),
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
