using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Numerics;

/// <summary>
/// An event: a 32-bit draw falls among <see cref="Width"/> values from <see cref="From"/>, wrapping round.
/// The resolution is 2⁻³², and probabilities 0 and 1 are exact.
/// </summary>
internal readonly record struct DrawRange(uint From, long Width)
{
    private const long All = 1L << 32;

    public bool IsNever => Width == 0;

    public bool IsAlways => Width == All;

    /// <summary>
    /// Draws are compared as signed numbers, which every instruction set can do, so ranges count from the lowest.
    /// </summary>
    public int Bound => (int)(Width + int.MinValue);

    public static DrawRange WithProbability(double probability) => new(0, Scale(probability));

    public static DrawRange Between(double from, double to) => new((uint)Scale(from), Scale(to) - Scale(from));

    public static long Scale(double probability) => (long)Math.Round(Math.Clamp(probability, 0, 1) * All);
}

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
