using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Language;

/// <summary>Interval arithmetic: the values that a part of a formula can take, when it does not go wrong.</summary>
/// <param name="Low">The least. It is above <paramref name="High"/> where there are none.</param>
/// <param name="IsWhole">Whether all are whole and none is −0, so that an integer could stand for them.</param>
internal readonly record struct Interval(double Low, double High, bool IsWhole = false)
{
    private const double Infinity = double.PositiveInfinity;

    public static Interval Any => new(-Infinity, Infinity);

    public static Interval Finite => new(double.MinValue, double.MaxValue);

    public static Interval Truth => new(0, 1, IsWhole: true);

    public bool IsEmpty => Low > High;

    public bool IsTruth => IsWhole && Low >= 0 && High <= 1;

    /// <summary>The two ends of 32 bits are kept free, to stand for thresholds that are never reached.</summary>
    public bool FitsInteger => IsWhole && Low > int.MinValue && High < int.MaxValue;

    public bool IsFinite => Low > -Infinity && High < Infinity;

    private bool HasZero => Low <= 0 && High >= 0;

    private bool IsZero => Low == 0 && High == 0;

    public static Interval Of(double value) =>
        double.IsNaN(value)
            ? new(Infinity, -Infinity, IsWhole: true)
            : new(value, value, double.IsInteger(value) && !(value == 0 && double.IsNegative(value)));

    /// <summary>The values of a function. Rounding keeps order, so what the ends give bounds the rest.</summary>
    public static Interval Of(Operation operation, Interval a, Interval b = default, Interval c = default) =>
        operation switch
        {
            Operation.Fails => Truth,
            _ when a.IsEmpty => a,
            Operation.If => !a.HasZero ? b
            : a.IsZero ? c
            : b.Union(c),
            Operation.Less when !b.IsEmpty => Compared(always: a.High < b.Low, never: a.Low >= b.High),
            Operation.LessOrEqual when !b.IsEmpty => Compared(always: a.High <= b.Low, never: a.Low > b.High),
            Operation.Equal when !b.IsEmpty => Compared(
                always: a.High <= b.Low && a.Low >= b.High,
                never: a.High < b.Low || a.Low > b.High
            ),
            Operation.Not => Compared(always: a.IsZero, never: !a.HasZero),
            Operation.And when !b.IsEmpty => Compared(always: !a.HasZero && !b.HasZero, never: a.IsZero || b.IsZero),
            Operation.Or when !b.IsEmpty => Compared(always: !a.HasZero || !b.HasZero, never: a.IsZero && b.IsZero),
            Operation.Equal or Operation.And or Operation.Or => Truth,
            _ when b.IsEmpty => b,
            Operation.Add or Operation.Subtract or Operation.Min or Operation.Max => Corners(operation, a, b) with
            {
                IsWhole = a.IsWhole && b.IsWhole,
            },
            Operation.Multiply => Corners(operation, a, b) with
            {
                IsWhole = a.IsWhole && b.IsWhole && !(a.HasZero && b.Low < 0) && !(b.HasZero && a.Low < 0),
            },
            Operation.Divide => b.HasZero ? Any : Corners(operation, a, b),
            Operation.Negate => new(-a.High, -a.Low, a.IsWhole && !a.HasZero),
            Operation.Abs => new(Math.Max(Math.Max(a.Low, -a.High), 0), Math.Max(-a.Low, a.High), a.IsWhole),
            Operation.Sqrt => new(Math.Sqrt(Math.Max(a.Low, 0)), Math.Sqrt(Math.Max(a.High, 0))),
            Operation.Floor or Operation.Ceiling or Operation.Round => Corners(operation, a, b) with
            {
                IsWhole = a.IsWhole || a.Low > 0,
            },
            Operation.Exp => new(0, a.High <= 0 ? 1 : Infinity),
            Operation.Power when a.Low > 0 || a is { Low: 0, IsWhole: true } => new(0, Infinity),
            Operation.Mod when b.Low > 0 => new(0, b.High, a.IsWhole && b.IsWhole),
            Operation.Erf => new(a.Low >= 0 ? 0 : -1, a.High <= 0 ? 0 : 1),
            Operation.Erfc => new(a.High <= 0 ? 1 : 0, a.Low >= 0 ? 1 : 2),
            Operation.Binomial => new(0, Infinity),
            Operation.Exponential => new(0, Variates.LargestExponential),
            Operation.Normal => new(
                -Math.Sqrt(2 * Variates.LargestExponential),
                Math.Sqrt(2 * Variates.LargestExponential)
            ),
            Operation.Gamma => new(0, Infinity),
            Operation.Geometric => new(
                1,
                a.Low > 0 ? Math.Ceiling(Variates.LargestExponential / a.Low) : Infinity,
                IsWhole: true
            ),
            Operation.DiscreteUniform => new(0, Math.Max(Math.Ceiling(a.High) - 1, 0), IsWhole: true),
            _ => Any,
        };

    /// <summary>Whether a function can give NaN from operands that are not NaN.</summary>
    public static bool CanFail(Operation operation, Interval a, Interval b) =>
        operation switch
        {
            Operation.Add or Operation.Subtract => !a.IsFinite && !b.IsFinite,
            Operation.Multiply => (a.HasZero && !b.IsFinite) || (b.HasZero && !a.IsFinite),
            Operation.Divide => (a.HasZero && b.HasZero) || (!a.IsFinite && !b.IsFinite),
            Operation.Sqrt or Operation.Log or Operation.Log2 or Operation.Log10 or Operation.Power => a.Low < 0,
            Operation.Mod => !a.IsFinite || !b.IsFinite,
            Operation.Binomial => !(
                a is { IsWhole: true, IsFinite: true, Low: >= 0 } && b is { IsWhole: true, IsFinite: true }
            ),
            _ => false,
        };

    public Interval Union(Interval other) =>
        new(Math.Min(Low, other.Low), Math.Max(High, other.High), IsWhole && other.IsWhole);

    public Interval Within(double low, double high) => new(Math.Max(Low, low), Math.Min(High, high), IsWhole);

    public bool Contains(double value) => value >= Low && value <= High;

    public bool Contains(Interval other) => other.Low >= Low && other.High <= High && (other.IsWhole || !IsWhole);

    private static Interval Compared(bool always, bool never) => new(always ? 1 : 0, never ? 0 : 1, IsWhole: true);

    private static Interval Corners(Operation operation, Interval a, Interval b)
    {
        double[] corners =
        [
            ScalarMath.Apply(operation, a.Low, b.Low),
            ScalarMath.Apply(operation, a.Low, b.High),
            ScalarMath.Apply(operation, a.High, b.Low),
            ScalarMath.Apply(operation, a.High, b.High),
        ];
        if (!Array.Exists(corners, double.IsNaN))
            return new(corners.Min(), corners.Max());

        bool keepsSign = operation is Operation.Multiply or Operation.Divide && a.Low >= 0 && b.Low >= 0;
        return keepsSign ? new(0, Infinity) : Any;
    }
}
