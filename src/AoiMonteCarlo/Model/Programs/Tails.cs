using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>Tells from a formula's operations whether it can have a heavier tail than what it reads.</summary>
internal static class Tails
{
    /// <summary>The ops whose size can reach a value. None does through a yes or no.</summary>
    public static Op[] Sources(Op value) => Op.Closure([value], op => op.IsYesOrNo() ? [] : op.Operands);

    /// <summary>
    /// A polynomial of light tails has all its moments, and so has one with steps, however high. A probe weighs its far
    /// values, but no probe can set a draw.
    /// </summary>
    public static bool MayBeHeavy(Op op, Ranges ranges) =>
        !op.IsKnown
        && op.Operation switch
        {
            Operation.Exp or Operation.Binomial => true,
            Operation.Divide => !op.Operands[1].IsKnown,
            Operation.Geometric => !op.Operands[0].IsKnown,
            Operation.Power => !op.Operands[1].IsKnown
                || ranges[op.Operands[1]].Low < 0
                || Op.Closure([op]).Any(read => read.Operation == Operation.Uniform),
            Operation.Variable => !ranges[op].IsTruth,
            _ => false,
        };

    public static bool RaisesDegree(Op op) =>
        op is { Operation: Operation.Power, IsKnown: false }
        || (op.Operation == Operation.Multiply && op.Operands.All(factor => !factor.IsKnown && !factor.IsYesOrNo()));
}
