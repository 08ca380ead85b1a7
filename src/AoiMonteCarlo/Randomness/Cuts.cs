using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Widths;

namespace AoiMonteCarlo.Randomness;

/// <summary>Turns a slot's draws, for two vectors of replicas, into that slot of a row.</summary>
internal interface ICut
{
    /// <returns>The next slot of the row.</returns>
    ref Vector<int> Write(Vector<int> first, Vector<int> second, ref Vector<int> slot);

    /// <summary>Ends a block. The two vectors before a row are its header.</summary>
    void Finish(ref Vector<int> row);
}

/// <summary>Where a draw lies in a range that starts at 0. The header gets each lane's count.</summary>
internal struct CountedMasks<TWidth>(DrawRange range) : ICut
    where TWidth : struct, ILaneWidth
{
    private readonly Vector<int> _bound = new(range.Bound);
    private Vector<int> _firstCount;
    private Vector<int> _secondCount;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Vector<int> Write(Vector<int> first, Vector<int> second, ref Vector<int> slot)
    {
        first = Vector.GreaterThan(_bound, first);
        second = Vector.GreaterThan(_bound, second);
        if (TWidth.VectorsPerSlot == 1)
        {
            _firstCount = TWidth.Subtract(_firstCount, slot = NarrowLanes.JoinMasks(first, second));
        }
        else
        {
            _firstCount -= slot = first;
            _secondCount -= Unsafe.Add(ref slot, 1) = second;
        }

        return ref Unsafe.Add(ref slot, TWidth.VectorsPerSlot);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Finish(ref Vector<int> row)
    {
        bool isNarrow = TWidth.VectorsPerSlot == 1;
        Unsafe.Add(ref row, -2) = isNarrow ? NarrowLanes.Unsigned(_firstCount, 0) : _firstCount;
        Unsafe.Add(ref row, -1) = isNarrow ? NarrowLanes.Unsigned(_firstCount, 1) : _secondCount;
    }
}

/// <summary>Where a draw lies in any range.</summary>
internal readonly struct Masks<TWidth>(DrawRange range) : ICut
    where TWidth : struct, ILaneWidth
{
    private readonly Vector<int> _from = new((int)range.From);
    private readonly Vector<int> _bound = new(range.Bound);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Vector<int> Write(Vector<int> first, Vector<int> second, ref Vector<int> slot)
    {
        first = Vector.GreaterThan(_bound, first - _from);
        second = Vector.GreaterThan(_bound, second - _from);
        if (TWidth.VectorsPerSlot == 1)
            slot = NarrowLanes.JoinMasks(first, second);
        else
            (slot, Unsafe.Add(ref slot, 1)) = (first, second);
        return ref Unsafe.Add(ref slot, TWidth.VectorsPerSlot);
    }

    public void Finish(ref Vector<int> row) { }
}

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
