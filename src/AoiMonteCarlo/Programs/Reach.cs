using AoiMonteCarlo.Arithmetic;
using AoiMonteCarlo.Formulas;

namespace AoiMonteCarlo.Programs;

/// <summary>An age, a queue or a battery of a table's nodes that is growing, and a level that it has passed.</summary>
internal sealed record Growth(NodeInput Level, int Table, double Passed);

/// <summary>Tells whether formulas still depend on a level once it is high, as battery > 5 does not at 100.</summary>
internal static class Reach
{
    public static bool Matters(Growth growth, Basis basis, ProgramPoint point)
    {
        bool IsLevel(Op op) => op.Table == growth.Table && (op.Subject as NodeInput?)?.Level() == growth.Level;
        if (!Array.Exists(basis.Ops, IsLevel))
            return false;

        Variable[] variables = Array.FindAll(point.Program.Variables, variable => basis.Ops.Contains(variable.Value));
        Ranges ranges = new(basis.Ops, variables, Narrowed);
        HashSet<Op> moved = [];
        foreach (Op op in basis.Ops.Where(op => ranges[op].Low < ranges[op].High))
        {
            if (IsLevel(op) || Counted(op, ranges).Any(moved.Contains))
                moved.Add(op);
        }

        return moved.Overlaps(basis.Values.Concat(variables.Select(variable => variable.Next)));

        Interval Narrowed(Op op, Interval range) =>
            IsLevel(op) ? range.Within(Math.Min(Math.Floor(growth.Passed), range.High), range.High)
            : op is { IsKnown: true, ReadsSuccess: false } ? point.RangeOf(op)
            : range;
    }

    /// <summary>A branch that is never chosen does not count.</summary>
    private static Op[] Counted(Op op, Ranges ranges) =>
        op.Operation == Operation.If && ranges[op.Operands[0]] is var condition && condition.Low == condition.High
            ? [op.Operands[condition.Low != 0 ? 1 : 2]]
            : op.Operands;
}
