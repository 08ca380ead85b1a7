using System.Numerics;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>Whether a level is below a known ratio times a count, or else at most that.</summary>
internal sealed record RatioTest(NodeInput Level, Op Ratio, bool OrEqual)
{
    /// <summary>With <see cref="OrEqual"/> it holds for levels above 0 only.</summary>
    public NarrowRatios Fit(double ratio) =>
        ratio > 0
            ? NarrowRatios.Shared((ratio, OrEqual), () =>
                NarrowRatios.Fit([x => OrEqual ? Math.Floor(ratio * x) + 1 : ratio * x])
            )
            : new(Scale: 1, Factors: [0], Reach: -1);
}

/// <summary>
/// Gives narrow code the comparisons of a level with a known multiple of a count, such as a queue with a multiple of an
/// age. Wide code makes them in doubles.
/// </summary>
internal sealed class RatioTests(Steps steps, Operands operands, Assumptions assumed)
{
    /// <summary>Null unless a comparison has that form.</summary>
    public Step? Compare(Operation operation, Op left, Op right)
    {
        bool orEqual = operation == Operation.LessOrEqual;
        if (operation == Operation.Equal)
            return null;
        return IsBelow(left, right, orEqual)
            ?? (IsBelow(right, left, !orEqual) is Step opposite ? steps.Not(opposite) : null);
    }

    private Step? IsBelow(Op level, Op product, bool orEqual)
    {
        if (
            NarrowReads.LevelOf(level) is not NodeInput kind
            || product is not { Operation: Operation.Multiply, IsKnown: false }
            || operands.FormOf(product) != Form.Real
            || Array.Find(product.Operands, op => op is { IsKnown: true, ReadsSuccess: false }) is not Op ratio
        )
            return null;
        Op count = product.Operands.Single(op => !op.IsKnown);
        if (operands.FormOf(count) == Form.Real || assumed.Ranges[count].Low < 0)
            return null;

        RatioTest test = new(kind, ratio, orEqual);
        Step value = operands.As(Form.Whole, level);
        Step scaled = steps.Call(
            typeof(NarrowRatios).GetMethod(nameof(NarrowRatios.Scaled))!,
            Form.Whole,
            operands.As(Form.Whole, count),
            Part(nameof(NarrowRatios.Scale), fit => fit.Scale),
            Part(nameof(NarrowRatios.MostScaled), fit => fit.MostScaled)
        );
        Step times = steps.Call(
            typeof(NarrowRatios).GetMethod(nameof(NarrowRatios.Times))!,
            Form.Whole,
            value,
            Part(nameof(NarrowRatios.Whole), fit => fit.Whole(0)),
            Part(nameof(NarrowRatios.Fraction), fit => fit.Fraction(0))
        );
        Step below = steps.Compare(nameof(Vector.GreaterThan), scaled, times);
        return orEqual
            ? steps.Or(below, steps.Compare(nameof(Vector.Equals), value, steps.Literal(Form.Whole, 0)))
            : below;

        Step Part(string name, Func<NarrowRatios, int> of) =>
            steps.Read(
                new PartOfTest(test, name),
                Form.Whole,
                new(assumed.LevelOf(ratio), (memory, place) => NarrowLanes.Bits(of(memory.Fit(test, place))))
            );
    }

    private sealed record PartOfTest(RatioTest Test, string Name);
}
