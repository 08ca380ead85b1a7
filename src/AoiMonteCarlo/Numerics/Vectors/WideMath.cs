using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Numerics;

/// <summary>
/// The functions that IEEE 754 leaves open, from operations that it does not, so that every processor gives the same
/// bits. Each is worked out to more bits than a double has, so a result that a double can hold comes out exactly.
/// </summary>
internal static class WideMath
{
    private const MethodImplOptions Compiled = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private const int FractionBits = 52;
    private const long ExponentBias = 1023;
    private const long SqrtHalfBits = 0x3FE6A09E667F3BCD;

    // From here up every double is whole.
    private const double AllWhole = 1L << FractionBits;

    // Adding this leaves a whole number in the low bits of the sum.
    private const double WholeInLowBits = 1.5 * AllWhole;

    // Below the least normal number, a value is scaled up by 2 to this power before its exponent is read.
    private const double LeastNormal = 2.2250738585072014e-308;
    private const int SubnormalShift = 54;

    // Past this, e to the power is 0 or infinite.
    private const double LargestExponent = 800;

    // The series' next terms are under 2⁻⁶⁶ of their sums.
    private const int LastOddPowerOfLog = 27;
    private const int LastPowerOfExp = 16;

    private static DoubleDouble Ln2 => DoubleDouble.Of(0.6931471805599453, 2.3190468138462996e-17);

    private static Vector<double> NaN => new(double.NaN);

    private static Vector<double> Infinity => new(double.PositiveInfinity);

    [MethodImpl(Compiled)]
    public static Vector<double> Exp(Vector<double> x) => ExpOf(DoubleDouble.Of(x), roughly: x);

    [MethodImpl(Compiled)]
    public static Vector<double> Log(Vector<double> x) => AtEndsOfLog(x, LogOf(x).High);

    [MethodImpl(Compiled)]
    public static Vector<double> Log2(Vector<double> x) =>
        AtEndsOfLog(x, (LogOf(x) * DoubleDouble.Of(1.4426950408889634, 2.0355273740931033e-17)).High);

    [MethodImpl(Compiled)]
    public static Vector<double> Log10(Vector<double> x) =>
        AtEndsOfLog(x, (LogOf(x) * DoubleDouble.Of(0.4342944819032518, 1.098319650216765e-17)).High);

    /// <summary>As C's pow, except that NaN in either place gives NaN.</summary>
    [MethodImpl(Compiled)]
    public static Vector<double> Power(Vector<double> x, Vector<double> y)
    {
        Vector<double> size = Vector.Abs(x);
        DoubleDouble log = LogOf(size);
        Vector<double> power = ExpOf(log * DoubleDouble.Of(y), roughly: AtEndsOfLog(size, log.High) * y);
        Vector<long> isOne = Vector.Equals(y, Vector<double>.Zero) | Vector.Equals(size, Vector<double>.One);
        power = Vector.ConditionalSelect(isOne, Vector<double>.One, power);

        Vector<long> isWhole = IsWhole(y);
        power = Vector.ConditionalSelect(isWhole & ~IsWhole(y * 0.5), Vector.CopySign(power, x), power);
        Vector<long> isComplex = Vector.LessThan(x, Vector<double>.Zero) & Vector.LessThan(size, Infinity) & ~isWhole;
        return Vector.ConditionalSelect(Vector.Equals(x, x) & Vector.Equals(y, y) & ~isComplex, power, NaN);
    }

    /// <summary>Halves go away from zero. The double just under a half keeps 0.49999999999999994 from rising.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Round(Vector<double> x) =>
        Vector.Truncate(x + Vector.CopySign(new Vector<double>(0.49999999999999994), x));

    /// <summary>As in MATLAB: it has the sign of b, mod(a, 0) is a, and mod(0.3, 0.1) is 0.</summary>
    [MethodImpl(Compiled)]
    public static Vector<double> Mod(Vector<double> a, Vector<double> b)
    {
        Vector<double> zero = Vector<double>.Zero;
        Vector<double> quotient = a / b;
        Vector<double> size = Vector.Abs(quotient);
        Vector<double> rest = Vector.FusedMultiplyAdd(-Vector.Truncate(quotient), b, a);
        Vector<long> isHuge = Vector.GreaterThanOrEqual(size, new Vector<double>(AllWhole));
        if (isHuge != Vector<long>.Zero)
            rest = Vector.ConditionalSelect(isHuge, Remainders(a, b), rest);

        Vector<long> hasWrongSign = Vector.LessThan(rest, zero) ^ Vector.LessThan(b, zero);
        rest = Vector.ConditionalSelect(hasWrongSign & ~Vector.Equals(rest, zero), rest + b, rest + zero);
        Vector<long> isMultiple = Vector.LessThan(Vector.Abs(quotient - Vector.Round(quotient)), size / AllWhole);
        rest = Vector.ConditionalSelect(isMultiple & ~IsWhole(b), zero, rest);
        return Vector.ConditionalSelect(Vector.Equals(b, zero), a, rest);
    }

    private static Vector<double> Remainders(Vector<double> a, Vector<double> b)
    {
        Vector<double> rests = default;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            rests = rests.WithElement(lane, a[lane] % b[lane]);

        return rests;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> IsWhole(Vector<double> x) => Vector.Equals(Vector.Floor(x), x);

    /// <summary>Puts in the logarithms of 0, of infinity and of what has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> AtEndsOfLog(Vector<double> x, Vector<double> log)
    {
        log = Vector.ConditionalSelect(Vector.Equals(x, Infinity), Infinity, log);
        log = Vector.ConditionalSelect(Vector.Equals(x, Vector<double>.Zero), -Infinity, log);
        return Vector.ConditionalSelect(Vector.GreaterThanOrEqual(x, Vector<double>.Zero), log, NaN);
    }

    /// <summary>For a finite x above 0, as m·2ᵉ with m near 1: e·ln 2 + 2·artanh((m − 1)/(m + 1)).</summary>
    [MethodImpl(Compiled)]
    private static DoubleDouble LogOf(Vector<double> x)
    {
        Vector<long> isSubnormal = Vector.LessThan(x, new Vector<double>(LeastNormal));
        Vector<long> bits = Vector.AsVectorInt64(Vector.ConditionalSelect(isSubnormal, x * (1L << SubnormalShift), x));
        Vector<long> exponent = (bits - new Vector<long>(SqrtHalfBits)) >> FractionBits;
        Vector<double> mantissa = Vector.AsVectorDouble(bits - (exponent << FractionBits));
        exponent -= isSubnormal & new Vector<long>(SubnormalShift);

        Vector<double> one = Vector<double>.One;
        DoubleDouble z = DoubleDouble.Quotient(mantissa - one, DoubleDouble.Sum(mantissa, one));
        DoubleDouble square = z * z;
        Vector<double> tail = Vector<double>.Zero;
        for (int power = LastOddPowerOfLog; power > 3; power -= 2)
            tail = (tail + new Vector<double>(2.0 / power)) * square.High;

        DoubleDouble twoThirds = DoubleDouble.Of(2.0 / 3, 3.700743415417188e-17);
        DoubleDouble series = DoubleDouble.Of(2) + square * (twoThirds + DoubleDouble.Of(tail));
        return DoubleDouble.Of(Vector.ConvertToDouble(exponent)) * Ln2 + z * series;
    }

    /// <summary>As 2ᵏ·eʳ with a small r. <paramref name="roughly"/> is x, and is right where x overflowed.</summary>
    [MethodImpl(Compiled)]
    private static Vector<double> ExpOf(DoubleDouble x, Vector<double> roughly)
    {
        Vector<double> k = Vector.Round(x.High / Ln2.High);
        DoubleDouble r = x + DoubleDouble.Of(-k) * Ln2;
        Vector<double> tail = Vector<double>.Zero;
        for (int power = LastPowerOfExp; power > 2; power--)
            tail = (tail + Vector<double>.One) * (r.High * (1.0 / power));

        DoubleDouble series = DoubleDouble.Of(1) + r + r * r * DoubleDouble.Sum(new(0.5), tail * 0.5);

        // In two steps, since 2ᵏ itself may be out of range.
        Vector<double> half = Vector.Floor(k * 0.5);
        Vector<double> result = series.High * TwoTo(half) * TwoTo(k - half);
        Vector<double> largest = new(LargestExponent);
        result = Vector.ConditionalSelect(Vector.GreaterThan(roughly, largest), Infinity, result);
        return Vector.ConditionalSelect(Vector.LessThan(roughly, -largest), Vector<double>.Zero, result);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> TwoTo(Vector<double> whole) =>
        Vector.AsVectorDouble(
            Vector.AsVectorInt64(whole + new Vector<double>(WholeInLowBits + ExponentBias)) << FractionBits
        );
}
