using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Numerics;

/// <summary>
/// Two ranges with one start, of which one lies within the other. Their row holds the sum of the two masks. That is
/// below 0 in the outer range and below −1 in the inner, so comparing it with a mask chooses between the two.
/// </summary>
internal readonly record struct NestedRanges(DrawRange Outer, DrawRange Inner);

/// <summary>Fills two rows of <see cref="NestedRanges"/>, so many bytes apart. The first's ranges start at 0.</summary>
/// <typeparam name="TCertain">
/// Whether a range has all draws. Its bound wraps round, so that none is below it.
/// </typeparam>
internal readonly struct NestedMasks<TWidth, TCertain>(NestedRanges one, NestedRanges other, nint apart) : ICut
    where TWidth : struct, ILaneWidth
    where TCertain : struct, ISwitch
{
    // As objects, these stay in memory and leave the registers to the generators.
    private readonly Bounds _one = new(one);
    private readonly Bounds _other = new(other);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Vector<int> Write(Vector<int> first, Vector<int> second, ref Vector<int> slot)
    {
        _one.Write(first, second, ref slot);
        _other.Write(first - _other.From, second - _other.From, ref Unsafe.AddByteOffset(ref slot, apart));
        return ref Unsafe.Add(ref slot, TWidth.VectorsPerSlot);
    }

    public void Finish(ref Vector<int> row) { }

    private sealed class Bounds(NestedRanges ranges)
    {
        private readonly Vector<int> _outer = new(ranges.Outer.Bound);
        private readonly Vector<int> _inner = new(ranges.Inner.Bound);
        private readonly Vector<int> _certain = TWidth.Of(
            (ranges.Outer.IsAlways ? -1 : 0) + (ranges.Inner.IsAlways ? -1 : 0)
        );

        public Vector<int> From { get; } = new((int)ranges.Outer.From);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Write(Vector<int> first, Vector<int> second, ref Vector<int> slot)
        {
            if (TWidth.IsNarrow)
            {
                slot = WithCertain(NarrowLanes.JoinMasks(Sum(first), Sum(second)));
            }
            else
            {
                slot = WithCertain(Sum(first));
                Unsafe.Add(ref slot, 1) = WithCertain(Sum(second));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private Vector<int> Sum(Vector<int> draw) =>
            TWidth.Add(Vector.GreaterThan(_outer, draw), Vector.GreaterThan(_inner, draw));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private Vector<int> WithCertain(Vector<int> sum) => TCertain.IsOn ? TWidth.Add(sum, _certain) : sum;
    }
}
