using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>A value that is not 0, or with <paramref name="Holds"/> false one that is.</summary>
internal readonly record struct Literal(Op Op, bool Holds = true);

/// <summary>A conjunction on which a metric's value turns, and which a run may see on one side only.</summary>
internal sealed record Condition(Tally Count, Literal[] Literals);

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

        IEnumerable<Literal[]> alone = ops.Where(IsSwitch).Select(op => new Literal[] { new(op) });
        return
        [
            .. alone
                .Concat(within[value].Where(literals => literals.Length > 1))
                .Where(literals => !IsLeftToProbes(literals))
                .Select(literals => new Condition(CountOf(literals, binder), literals))
                .DistinctBy(condition => condition.Count),
        ];
    }

    /// <summary>The conjunctions that switch a part of an op's value on or off, the longest first.</summary>
    private static Literal[][] Within(Op op, Func<int, Literal[][]> ofOperand)
    {
        if (op.IsKnown || IsSwitch(op))
            return op.IsKnown
                ? []
                :
                [
                    [new(op)],
                ];

        IEnumerable<Literal[]> joint = op.Operation switch
        {
            Operation.Multiply => Both(ofOperand(0), ofOperand(1)),
            Operation.If when !op.Operands[0].IsKnown =>
            [
                .. Both(
                    [
                        [new(op.Operands[0])],
                    ],
                    ofOperand(1)
                ),
                .. Both(
                    [
                        [new(op.Operands[0], Holds: false)],
                    ],
                    ofOperand(2)
                ),
            ],
            _ => [],
        };
        IEnumerable<Literal[]> all = joint.Concat(op.Operands.Index().SelectMany(operand => ofOperand(operand.Index)));
        return [.. all.OrderByDescending(literals => literals.Length).Take(MostConjunctions)];
    }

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

    /// <summary>Whether it reads a single level and nothing else that changes, so that a probe can start there.</summary>
    private static bool IsLeftToProbes(Literal[] literals)
    {
        Op[] read = Op.Closure(literals.Select(literal => literal.Op));
        return read.Count(op => Extents.IsLevel(op) || op.Operation == Operation.Variable) == 1
            && !read.Any(op => op.Operation.IsDraw());
    }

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
