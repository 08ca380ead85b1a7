using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>An age, a queue or a battery of a table's nodes that is growing, and a level that it has passed.</summary>
internal sealed record Growth(NodeInput Level, int Table, double Passed)
{
    public bool IsLevel(Op op) => op.Table == Table && (op.Subject as NodeInput?)?.Level() == Level;
}

/// <summary>Tells whether formulas still depend on a level once it is high, as battery > 5 does not at 100.</summary>
internal static class Reach
{
    public static bool Matters(Growth growth, Basis basis, ProgramPoint point)
    {
        if (!Array.Exists(basis.Ops, growth.IsLevel))
            return false;
        Ranges ranges = RangesOf(basis, growth, point);
        HashSet<Op> moved = [];
        foreach (Op op in basis.Ops.Where(op => ranges[op].Low < ranges[op].High))
        {
            if (growth.IsLevel(op) || Counted(op, ranges).Any(moved.Contains))
                moved.Add(op);
        }

        return moved.Overlaps(basis.Values.Concat(VariablesOf(basis, point).Select(variable => variable.Next)));
    }

    /// <summary>What a metric can be in a slot in which the level is that high.</summary>
    public static Interval RangeOf(TypedMetric metric, Growth growth, ProgramPoint point) =>
        RangesOf(metric.Basis, growth, point)[metric.Value];

    private static Variable[] VariablesOf(Basis basis, ProgramPoint point) =>
        Array.FindAll(point.Program.Variables, variable => basis.Ops.Contains(variable.Value));

    private static Ranges RangesOf(Basis basis, Growth growth, ProgramPoint point)
    {
        return new(basis.Ops, VariablesOf(basis, point), Narrowed);

        Interval Narrowed(Op op, Interval range) =>
            growth.IsLevel(op) ? range.Within(Math.Min(Math.Floor(growth.Passed), range.High), range.High)
            : op is { IsKnown: true, ReadsSuccess: false } ? point.RangeOf(op)
            : range;
    }

    /// <summary>A branch that is never chosen does not count.</summary>
    private static Op[] Counted(Op op, Ranges ranges) =>
        op.Operation == Operation.If && ranges[op.Operands[0]] is var condition && condition.Low == condition.High
            ? [op.Operands[condition.Low != 0 ? 1 : 2]]
            : op.Operands;
}
