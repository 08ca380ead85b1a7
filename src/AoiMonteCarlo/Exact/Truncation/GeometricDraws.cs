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
    private static readonly double[] Tails = [1e-9, 1e-18, 1e-36, 1e-72, 1e-144];

    public static bool AreIn(ChainModel model) =>
        model.Formulas?.Program.Ops.Any(op => op.Operation == Operation.Geometric) == true;

    public static Finding[] Solve(ChainModel model, Func<ChainModel, Finding[]> solve)
    {
        if (!AreIn(model))
            return solve(model);

        Finding[] last = solve(model.Cutting(Tails[0]));
        Finding?[] settled = new Finding?[last.Length];
        foreach (double tail in Tails[1..].TakeWhile(_ => settled.Contains(null)))
        {
            Finding[] found = solve(model.Cutting(tail));
            for (int row = 0; row < found.Length; row++)
                settled[row] ??= Stands(last[row], found[row], isLast: tail == Tails[^1]) ? found[row] : null;

            last = found;
        }

        return [.. settled.Zip(last, (final, latest) => final ?? Finding.Unsupported(latest.Metric, Unsettled))];
    }

    private static bool Stands(Finding before, Finding now, bool isLast)
    {
        // An event that was never reached may lie beyond the cut-off.
        bool mayBeUnseen = now.Metric.Typed is not null || now.Metric.Kind.IsTail();
        if (mayBeUnseen && !isLast && (now.Mean == 0 || now.Status == Status.NoEvents))
            return false;

        return now.Mean is not double value
            || Math.Abs(value - before.Mean ?? double.PositiveInfinity) <= ConvergenceTest.Tolerance * Math.Abs(value);
    }
}
