using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>A part of the state that is taken to stay within a range.</summary>
internal abstract record Confinement
{
    public abstract bool IsPart(Op op);

    /// <summary>What is left of all that it could be.</summary>
    public abstract Interval Narrow(Interval range);
}

/// <summary>An age, a queue or a battery of a table's nodes that is growing, and a level that it has passed.</summary>
internal sealed record Growth(NodeInput Level, int Table, double Passed) : Confinement
{
    public override bool IsPart(Op op) => op.Table == Table && (op.Subject as NodeInput?)?.Level() == Level;

    public override Interval Narrow(Interval range) =>
        range.Within(Math.Min(Math.Floor(Passed), range.High), range.High);
}

internal sealed record VariableWithin(Variable Variable, Interval Range) : Confinement
{
    public override bool IsPart(Op op) => op == Variable.Value;

    public override Interval Narrow(Interval range) => Range;
}

/// <summary>Tells whether formulas still depend on a level once it is high, as battery > 5 does not at 100.</summary>
internal static class RangeAnalysis
{
    public static bool Matters(Confinement confined, Dependencies dependencies, ProgramPoint point)
    {
        if (!Array.Exists(dependencies.Ops, confined.IsPart))
            return false;

        Ranges ranges = new(dependencies.Ops, OtherVariables(dependencies.Ops, confined, point), (op, range) =>
            Narrowed(op, range, confined, point)
        );
        HashSet<Op> moved = [];
        foreach (Op op in dependencies.Ops.Where(op => ranges[op].Low < ranges[op].High))
        {
            if (
                confined.IsPart(op)
                || Counted(op.Operation, op.Operands, operand => ranges[operand]).Any(moved.Contains)
            )
                moved.Add(op);
        }

        IEnumerable<Op> nextValues = OtherVariables(dependencies.Ops, confined, point)
            .Select(variable => variable.Next);
        return moved.Overlaps(dependencies.Values.Concat(nextValues));
    }

    /// <summary>What a variable can be one slot after it was within a range.</summary>
    public static Interval NextOf(VariableWithin now, ProgramPoint point)
    {
        Op next = now.Variable.Next;
        return new Ranges(Op.Closure([next]), [], (op, range) =>
            op.Operation == Operation.Variable && !now.IsPart(op) ? point.Ranges[op] : Narrowed(op, range, now, point)
        )[next];
    }

    /// <summary>The operands that a result turns on. A branch that is never chosen does not count.</summary>
    public static T[] Counted<T>(Operation operation, T[] operands, Func<T, Interval> rangeOf) =>
        operation == Operation.If && rangeOf(operands[0]) is var condition && condition.Low == condition.High
            ? [operands[condition.Low != 0 ? 1 : 2]]
            : operands;

    private static Variable[] OtherVariables(Op[] ops, Confinement confined, ProgramPoint point) =>
        Array.FindAll(point.Program.Variables, variable =>
            ops.Contains(variable.Value) && !confined.IsPart(variable.Value)
        );

    private static Interval Narrowed(Op op, Interval range, Confinement confined, ProgramPoint point) =>
        confined.IsPart(op) ? confined.Narrow(range)
        : op is { IsKnown: true, ReadsSuccess: false } ? point.RangeOf(op)
        : range;
}
