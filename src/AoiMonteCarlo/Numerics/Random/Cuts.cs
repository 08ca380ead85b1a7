using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Numerics;

/// <summary>Turns a slot's draws, for two vectors of replicas, into that slot of a row.</summary>
internal interface ICut
{
    /// <returns>The next slot of the row.</returns>
    ref Vector<int> Write(Vector<int> first, Vector<int> second, ref Vector<int> slot);

    /// <summary>Ends a block.</summary>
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
        if (TWidth.IsNarrow)
        {
            Vector<int> both = NarrowLanes.JoinMasks(first, second);
            slot = both;
            _firstCount = TWidth.Subtract(_firstCount, both);
        }
        else
        {
            (slot, Unsafe.Add(ref slot, 1)) = (first, second);
            _firstCount -= first;
            _secondCount -= second;
        }

        return ref Unsafe.Add(ref slot, TWidth.VectorsPerSlot);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Finish(ref Vector<int> row)
    {
        DrawRow.Count(ref row, half: 0) = TWidth.IsNarrow ? NarrowLanes.Unsigned(_firstCount, 0) : _firstCount;
        DrawRow.Count(ref row, half: 1) = TWidth.IsNarrow ? NarrowLanes.Unsigned(_firstCount, 1) : _secondCount;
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
        if (TWidth.IsNarrow)
            slot = NarrowLanes.JoinMasks(first, second);
        else
            (slot, Unsafe.Add(ref slot, 1)) = (first, second);
        return ref Unsafe.Add(ref slot, TWidth.VectorsPerSlot);
    }

    public void Finish(ref Vector<int> row) { }
}
