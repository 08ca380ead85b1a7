using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>A value that is not 0, or with <paramref name="Holds"/> false one that is.</summary>
internal readonly record struct Literal(Op Op, bool Holds = true)
{
    public Literal Negated => new(Op, !Holds);
}

/// <summary>Finds what a formula's value turns on. A product and a nested <c>if</c> are conjunctions too.</summary>
internal sealed class Conjunctions(Ranges ranges)
{
    // Products of sums multiply their number, and each costs time in every slot.
    private const int MostConjunctions = 16;

    /// <summary>Whether it is like max(age - 10, 0).</summary>
    public static bool IsHinge(Op op) =>
        op.Operation == Operation.Max && op.Operands.Any(operand => operand.Number == 0);

    public IEnumerable<Literal[]> In(Op value)
    {
        Op[] ops = Tails.Sources(value);
        Dictionary<Op, Literal[][]> within = [];
        foreach (Op op in ops)
            within[op] = Within(op, operand => within[op.Operands[operand]]);

        IEnumerable<Literal[]> alone = ops.Where(IsSwitch).SelectMany(op => Alone(new(op)));
        IEnumerable<Op> formulas = ops.Where(op => op.ReadsNodes).SelectMany(op => op.Operands).Prepend(value);
        return alone
            .Concat(formulas.SelectMany(formula => within[formula]).Where(literals => literals.Length > 1))
            .Where(literals => !IsLeftToProbes(literals));
    }

    /// <summary>The conjunctions that switch a part of an op's value on or off, the longest first.</summary>
    private Literal[][] Within(Op op, Func<int, Literal[][]> ofOperand)
    {
        // A hinge that is never 0 passes on all that happens inside it.
        if (IsSwitch(op.AtAnyNode) && !IsHinge(op))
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
            _ when IsHinge(op) => Alone(new(op)),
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

    /// <summary>Whether it turns on one level of one node and on no draw, so that a probe can start there.</summary>
    public static bool IsLeftToProbes(Literal[] literals)
    {
        Op[] read = Op.Closure(literals.Select(literal => literal.Op));
        return read.Count(op => Extents.IsLevel(op) || op.Operation == Operation.Variable) == 1
            && read.Count(op => op.Operation is Operation.At or Operation.MaxOver) <= 1
            && !read.Any(op => op.Operation.IsDraw() || op.Operation is Operation.SumOver or Operation.MinOver);
    }

    /// <summary>Whether it may be 0 for much of the time.</summary>
    private bool IsSwitch(Op op) =>
        !op.IsKnown && (op.IsYesOrNo() || op.Operation == Operation.Variable || IsHinge(op) || CountsFromZero(op));

    /// <summary>Whether it is like 1 - delivered, or sum_over(s, delivered).</summary>
    private bool CountsFromZero(Op op) =>
        op.Operation.Joining() is not null
            ? ranges[op.Operands[1]] is { Low: 0, IsWhole: true }
            : op.Operation == Operation.Subtract && ranges[op] is { Low: 0, IsWhole: true };
}
