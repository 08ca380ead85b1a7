using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>An age, a queue or a battery of a table's nodes that is growing, and a level that it has passed.</summary>
internal sealed record Growth(NodeInput Level, int Table, double Passed)
{
    public bool IsLevel(Op op) => op.Table == Table && (op.Subject as NodeInput?)?.Level() == Level;
}

/// <summary>Tells whether formulas still depend on a level once it is high, as battery > 5 does not at 100.</summary>
internal static class RangeAnalysis
{
    public static bool Matters(Growth growth, Dependencies dependencies, ProgramPoint point)
    {
        if (!Array.Exists(dependencies.Ops, growth.IsLevel))
            return false;
        Ranges ranges = RangesOf(dependencies, growth, point);
        HashSet<Op> moved = [];
        foreach (Op op in dependencies.Ops.Where(op => ranges[op].Low < ranges[op].High))
        {
            if (growth.IsLevel(op) || Counted(op, ranges).Any(moved.Contains))
                moved.Add(op);
        }

        return moved.Overlaps(
            dependencies.Values.Concat(VariablesOf(dependencies, point).Select(variable => variable.Next))
        );
    }

    /// <summary>What a metric can be in a slot in which the level is that high.</summary>
    public static Interval RangeOf(TypedMetric metric, Growth growth, ProgramPoint point) =>
        RangesOf(metric.Dependencies, growth, point)[metric.Value];

    private static Variable[] VariablesOf(Dependencies dependencies, ProgramPoint point) =>
        Array.FindAll(point.Program.Variables, variable => dependencies.Ops.Contains(variable.Value));

    private static Ranges RangesOf(Dependencies dependencies, Growth growth, ProgramPoint point)
    {
        return new(dependencies.Ops, VariablesOf(dependencies, point), Narrowed);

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
