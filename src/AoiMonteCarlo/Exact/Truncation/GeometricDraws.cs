using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// A chain cuts a geometric draw off where little of its mass is left. Like any cut-off, that one must rise until the
/// values stand still.
/// </summary>
internal static class GeometricDraws
{
    private const string Unsettled = "it does not stand still as the cut-off of geometric rises, and may be infinite";

    // Each doubles the cut-off. Past the last, no solver tells a value from 0.
    private static readonly double[] Tails = [1e-9, ChainModel.UsualGeometricTail, 1e-36, 1e-72, 1e-144];

    public static bool AreIn(ChainModel model) =>
        model.Formulas?.Program.Ops.Any(op => op.Operation == Operation.Geometric) == true;

    public static Finding[] Solve(ChainModel model, Func<ChainModel, Finding[]> solve)
    {
        if (!AreIn(model))
            return solve(model);

        double weight = LargestWeight(model.Formulas!);
        Finding[] last = solve(model.Cutting(Tails[0]));
        Finding?[] settled = new Finding?[last.Length];
        foreach (double tail in Tails[1..].TakeWhile(_ => settled.Contains(null)))
        {
            Finding[] found = solve(model.Cutting(tail));
            for (int row = 0; row < found.Length; row++)
                settled[row] ??= Stands(last[row], found[row], hidden: tail == Tails[^1] ? 0 : tail * weight)
                    ? found[row]
                    : null;

            last = found;
        }

        return [.. settled.Zip(last, (final, latest) => final ?? Finding.Unsupported(latest.Metric, Unsettled))];
    }

    /// <summary>Of the known values that formulas compute with, as opposed to those that they compare with.</summary>
    private static double LargestWeight(ProgramPoint point) =>
        (
            from op in point.Program.Ops
            where !op.IsKnown && !op.Operation.IsComparison()
            from value in op.Operands.Append(op)
            where value.IsKnown || value.Operation == Operation.Entry
            from end in new[] { point.Ranges[value].Low, point.Ranges[value].High }
            let size = Math.Abs(op.Operation == Operation.Divide ? 1 / end : end)
            where double.IsFinite(size)
            select size
        )
            .Append(1)
            .Max();

    /// <param name="hidden">What a condition beyond the cut-off could add to a mean.</param>
    private static bool Stands(Finding before, Finding now, double hidden)
    {
        bool mayBeUnseen = now.Metric.Typed is not null || now.Metric.IsTail;
        if (
            mayBeUnseen
            && now.Status is Status.Ok or Status.NoEvents
            && hidden > ConvergenceTest.Tolerance * Math.Abs(now.Mean ?? 0)
        )
            return false;

        return now.Mean is not double value
            || Math.Abs(value - before.Mean ?? double.PositiveInfinity) <= ConvergenceTest.Tolerance * Math.Abs(value);
    }
}
