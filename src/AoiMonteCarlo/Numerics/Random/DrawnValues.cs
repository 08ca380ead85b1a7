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
