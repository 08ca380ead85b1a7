using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Numerics;

/// <summary>Double-double arithmetic: about 100 bits, as a double plus what rounding took from it.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct DoubleDouble(Vector<double> high, Vector<double> low)
{
    public readonly Vector<double> High = high;
    public readonly Vector<double> Low = low;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator +(DoubleDouble left, DoubleDouble right)
    {
        DoubleDouble sum = Sum(left.High, right.High);
        return Normalised(sum.High, sum.Low + left.Low + right.Low);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator *(DoubleDouble left, DoubleDouble right)
    {
        Vector<double> product = left.High * right.High;
        Vector<double> lost = Vector.FusedMultiplyAdd(left.High, right.High, -product);
        return Normalised(product, lost + (left.High * right.Low + left.Low * right.High));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble Of(Vector<double> value) => new(value, Vector<double>.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble Of(double high, double low = 0) => new(new(high), new(low));

    /// <summary>The exact sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble Sum(Vector<double> left, Vector<double> right)
    {
        Vector<double> sum = left + right;
        Vector<double> fromRight = sum - left;
        return new(sum, left - (sum - fromRight) + (right - fromRight));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble Quotient(Vector<double> top, DoubleDouble bottom)
    {
        Vector<double> first = top / bottom.High;
        Vector<double> rest = Vector.FusedMultiplyAdd(-first, bottom.High, top) - first * bottom.Low;
        return new(first, rest / bottom.High);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static DoubleDouble Normalised(Vector<double> large, Vector<double> small)
    {
        Vector<double> sum = large + small;
        return new(sum, small - (sum - large));
    }
}
