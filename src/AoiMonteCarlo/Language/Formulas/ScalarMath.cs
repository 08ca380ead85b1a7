using System.Numerics;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Language;

/// <summary>What each function of a formula means, for one value.</summary>
internal static class ScalarMath
{
    /// <summary>NaN spreads to the result from every operand but a branch that is not chosen.</summary>
    public static double Apply(Operation operation, double a, double b = 0, double c = 0) =>
        operation switch
        {
            Operation.Fails => Truth(double.IsNaN(a)),
            _ when double.IsNaN(a) => double.NaN,
            Operation.If => a != 0 ? b : c,
            Operation.And when a == 0 => 0,
            Operation.Or when a != 0 => 1,
            _ when double.IsNaN(b) => double.NaN,
            Operation.And or Operation.Or => Truth(b != 0),
            Operation.Not => Truth(a == 0),
            Operation.Less => Truth(a < b),
            Operation.LessOrEqual => Truth(a <= b),
            Operation.Equal => Truth(a == b),
            Operation.Negate => -a,
            Operation.Add => a + b,
            Operation.Subtract => a - b,
            Operation.Multiply => a * b,
            Operation.Divide => a / b,
            Operation.Min => Math.Min(a, b),
            Operation.Max => Math.Max(a, b),
            Operation.Abs => Math.Abs(a),
            Operation.Sqrt => Math.Sqrt(a),
            Operation.Floor => Math.Floor(a),
            Operation.Ceiling => Math.Ceiling(a),
            Operation.Round => Math.Round(a, MidpointRounding.AwayFromZero),
            _ => InOneLane(operation, new(a), new(b))[0],
        };

    private static double Truth(bool holds) => holds ? 1 : 0;

    /// <summary>The platform's own versions of these differ between machines in their last bits.</summary>
    private static Vector<double> InOneLane(Operation operation, Vector<double> a, Vector<double> b) =>
        operation switch
        {
            Operation.Power => WideMath.Power(a, b),
            Operation.Mod => WideMath.Mod(a, b),
            Operation.Exp => WideMath.Exp(a),
            Operation.Log => WideMath.Log(a),
            Operation.Log2 => WideMath.Log2(a),
            Operation.Log10 => WideMath.Log10(a),
            Operation.Exponential => Variates.Exponential(a),
            Operation.Normal => Variates.Normal(a, b),
            Operation.Gamma => Variates.Gamma(a, b),
            Operation.Geometric => Variates.Geometric(a, b),
            Operation.DiscreteUniform => Variates.DiscreteUniform(a, b),
            Operation.Erf => SpecialFunctions.Erf(a),
            Operation.Erfc => SpecialFunctions.Erfc(a),
            Operation.Binomial => SpecialFunctions.Binomial(a, b),
            _ => throw new ArgumentOutOfRangeException(nameof(operation)),
        };
}
