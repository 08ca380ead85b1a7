using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Numerics;

/// <summary>A value for each draw, in wide lanes.</summary>
internal readonly struct Values<TValue> : ICut
    where TValue : struct, IDrawnValue
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Vector<int> Write(Vector<int> first, Vector<int> second, ref Vector<int> slot)
    {
        slot = TValue.Of(first);
        Unsafe.Add(ref slot, 1) = TValue.Of(second);
        return ref Unsafe.Add(ref slot, 2);
    }

    public void Finish(ref Vector<int> row) { }
}

internal interface IDrawnValue
{
    static abstract Vector<int> Of(Vector<int> draw);
}

internal readonly struct RawValue : IDrawnValue
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Of(Vector<int> draw) => draw;
}

/// <summary>The bits of a single-precision number from 0 up to 1.</summary>
internal readonly struct UniformValue : IDrawnValue
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Of(Vector<int> draw) =>
        Vector.AsVectorInt32(Vector.ConvertToSingle(draw >>> 8) * (1f / (1 << 24)));
}

internal readonly struct ExponentialValue : IDrawnValue
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Of(Vector<int> draw) => Vector.AsVectorInt32(Exponential.FromDraw(draw));
}

/// <summary>Turns draws into exponential variates of mean 1, for fading gains.</summary>
internal static class Exponential
{
    private const int SqrtHalfBits = 0x3F3504F3;

    /// <summary>
    /// −ln((draw/2 + ½)/2³¹), in single precision. Vector.Log gives different bits on different instruction
    /// sets, so this uses the series of 2·artanh and only operations that IEEE 754 rounds one way.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> FromDraw(Vector<int> draw)
    {
        Vector<int> bits = Vector.AsVectorInt32(Vector.ConvertToSingle(draw >>> 1) + new Vector<float>(0.5f));
        Vector<int> exponent = (bits - new Vector<int>(SqrtHalfBits)) >> 23;
        Vector<float> mantissa = Vector.AsVectorSingle(bits - (exponent << 23));
        Vector<float> z = (mantissa - Vector<float>.One) / (mantissa + Vector<float>.One);
        Vector<float> square = z * z;
        Vector<float> series = square * (2f / 9) + new Vector<float>(2f / 7);
        series = series * square + new Vector<float>(2f / 5);
        series = series * square + new Vector<float>(2f / 3);
        series = series * square + new Vector<float>(2f);
        return Vector.ConvertToSingle(new Vector<int>(31) - exponent) * 0.69314718f - series * z;
    }
}
