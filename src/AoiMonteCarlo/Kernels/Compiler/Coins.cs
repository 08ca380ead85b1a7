using System.Numerics;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>Turns the draws of formulas into steps.</summary>
internal sealed class Coins(Steps steps, Operands operands, Assumptions assumed, Func<Op, Step> lowerCondition)
{
    private const double PossibleDraws = 1L << 32;

    // A row of masks for each of more probabilities takes longer than comparing the draw itself.
    private const int MostChoices = 4;

    /// <summary>The few known values that a probability is one of, or null.</summary>
    public static Op[]? Choices(Op chance)
    {
        if (chance.IsKnown)
            return [chance];
        Op[] tree = Op.Closure([chance], op => IsChoice(op) ? op.Operands[1..] : []);
        Op[] leaves = Array.FindAll(tree, op => !IsChoice(op));
        return tree.Length < 2 * MostChoices && leaves.All(leaf => leaf is { IsKnown: true, ReadsSuccess: false })
            ? leaves
            : null;
    }

    public Step Uniform(Op draw) => Times(Place(draw), 1 / PossibleDraws);

    /// <summary>A known probability has a row of masks. Any other gives the same heads from the draw itself.</summary>
    public Lowered Toss(Op coin)
    {
        Op chance = coin.Operands[0];
        Step heads =
            Choices(chance) is not null ? FromRows(coin, chance)
            : operands.FormOf(chance) == Form.Mask ? operands.As(Form.Mask, chance)
            : steps.Compare(nameof(Vector.LessThan), Place(coin), Width(chance));
        return new(heads, steps.Or(operands.FailedOrNaN(chance), IsOutside(chance)));
    }

    private static bool IsChoice(Op op) => op is { Operation: Operation.If, IsKnown: false };

    private Step FromRows(Op coin, Op chance)
    {
        // A key comes whole from its cell, so its conditions may not have been lowered yet.
        if (chance is { IsKnown: false, Operands: [Op condition, Op yes, Op no] })
            return steps.Select(lowerCondition(condition), FromRows(coin, yes), FromRows(coin, no));
        Level level = assumed.LevelOf(coin);
        return steps.Row((coin, chance), Form.Mask, level, (memory, record) =>
        {
            double probability = memory.Point.Known.At(
                chance,
                level.OfMembers && !chance.ReadsSuccess ? memory.PlaceOf(level, record) : record
            );
            DrawRange range = DrawRange.WithProbability(double.IsNaN(probability) ? 0 : probability);
            return memory.Draws.Event(memory.StreamOf(coin, memory.PlaceOf(level, record)), range, assumed.IsNarrow);
        });
    }

    private Step IsOutside(Op chance)
    {
        if (Probability.Range.Contains(assumed.Ranges[chance]))
            return steps.No;
        if (chance.IsKnown)
            return operands.Known(chance, Form.Mask, "outside", p =>
                p is < -Probability.Rounding or > 1 + Probability.Rounding ? -1 : 0
            );
        Step probability = operands.As(Form.Real, chance);
        return steps.Or(
            steps.Compare(nameof(Vector.LessThan), probability, steps.Literal(Form.Real, Probability.Range.Low)),
            steps.Compare(nameof(Vector.LessThan), steps.Literal(Form.Real, Probability.Range.High), probability)
        );
    }

    private Step Width(Op chance) =>
        steps.Call(nameof(Vector.Round), Form.Real, Times(operands.As(Form.Real, chance), PossibleDraws));

    private Step Times(Step real, double factor) =>
        steps.Call("op_Multiply", Form.Real, real, steps.Literal(Form.Real, factor));

    /// <summary>A draw's place among all that there are.</summary>
    private Step Place(Op draw) =>
        operands.FromLowest(
            steps.Row(draw, Form.Whole, assumed.LevelOf(draw.Table), (memory, place) =>
                memory.Draws.Raw(memory.StreamOf(draw, place))
            )
        );
}
