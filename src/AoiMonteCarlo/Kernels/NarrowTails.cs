using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AoiMonteCarlo.Statistics;
using AoiMonteCarlo.Widths;

namespace AoiMonteCarlo.Kernels;

/// <summary>Counts a block's levels, which narrow lanes have recorded with one vector for each slot.</summary>
internal static class NarrowTails
{
    // Each level of a spread costs a pass of vector steps. Past this many, counting slot by slot is faster.
    private const int WidestSpread = 16 * LevelsAtOnce;

    // Their counts and their values fill the registers.
    private const int LevelsAtOnce = 6;

    // No level is this far above its lane's lowest, so a byte that holds it is not counted.
    private const int NoLevel = byte.MaxValue;

    /// <summary>The slots in which each lane was above its threshold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector<int> CountAbove(ReadOnlySpan<Vector<int>> levels, Vector<int> threshold)
    {
        const int unrolled = 4;
        ref Vector<int> level = ref MemoryMarshal.GetReference(levels);
        Vector<int> above = default;
        int left = levels.Length;
        for (; left >= unrolled; left -= unrolled, level = ref Unsafe.Add(ref level, unrolled))
        {
            Vector<int> earlier = NarrowLanes.Add(IsAbove(level), IsAbove(Unsafe.Add(ref level, 1)));
            Vector<int> later = NarrowLanes.Add(IsAbove(Unsafe.Add(ref level, 2)), IsAbove(Unsafe.Add(ref level, 3)));
            above = NarrowLanes.Subtract(above, NarrowLanes.Add(earlier, later));
        }

        for (; left > 0; left--, level = ref Unsafe.Add(ref level, 1))
            above = NarrowLanes.Subtract(above, IsAbove(level));
        return above;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        Vector<int> IsAbove(Vector<int> each) => NarrowLanes.GreaterThan(each, threshold);
    }

    /// <summary>
    /// Adds each lane's levels, raised by its excess, to its histogram. A lane stays near its lowest level of the block,
    /// so the few levels above that are each counted for all lanes at once. It overwrites the levels.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static void AddTo(
        LevelHistogram[] histograms,
        Span<Vector<int>> levels,
        Vector<int> firstExcess,
        Vector<int> secondExcess
    )
    {
        (Vector<int> lowest, int spread) = Extent(levels);
        Span<Vector<int>> counts = stackalloc Vector<int>[WidestSpread];
        if (spread <= WidestSpread)
            CountEach(InBytes(levels, lowest), counts[..spread]);

        for (int lane = 0; lane < Vector<short>.Count; lane++)
        {
            LevelHistogram histogram = histograms[lane % 2 * Vector<int>.Count + lane / 2];
            int excess = (lane % 2 == 0 ? firstExcess : secondExcess)[lane / 2];
            if (spread <= WidestSpread)
            {
                ReadOnlySpan<short> ofLane = MemoryMarshal.Cast<Vector<int>, short>(counts[..spread])[lane..];
                histogram.AddCounts(excess + Vector.AsVectorInt16(lowest)[lane], ofLane, Vector<short>.Count);
            }
            else
            {
                histogram.AddEvery(MemoryMarshal.Cast<Vector<int>, short>(levels)[lane..], Vector<short>.Count, excess);
            }
        }
    }

    /// <summary>Each lane's lowest level, and the most levels that a lane spans.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Vector<int> Lowest, int Spread) Extent(ReadOnlySpan<Vector<int>> levels)
    {
        Vector<int> lowest = levels[0];
        Vector<int> highest = lowest;
        foreach (Vector<int> level in levels)
        {
            lowest = NarrowLanes.Min(lowest, level);
            highest = NarrowLanes.Max(highest, level);
        }

        Vector<short> spans = Vector.AsVectorInt16(NarrowLanes.Subtract(highest, lowest));
        int widest = 0;
        for (int lane = 0; lane < Vector<short>.Count; lane++)
            widest = Math.Max(widest, spans[lane]);
        return (lowest, widest + 1);
    }

    /// <summary>Puts two slots in each lane, as how far each is above the lowest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<Vector<byte>> InBytes(Span<Vector<int>> levels, Vector<int> lowest)
    {
        int pairs = levels.Length / 2;
        Span<Vector<int>> earlier = levels[..pairs];
        Span<Vector<int>> later = levels[^pairs..];
        for (int i = 0; i < earlier.Length; i++)
            earlier[i] = NarrowLanes.Subtract(earlier[i], lowest) | (NarrowLanes.Subtract(later[i], lowest) << 8);
        if (levels.Length % 2 == 1)
            levels[pairs] = NarrowLanes.Subtract(levels[pairs], lowest) | (NarrowLanes.Of(NoLevel) << 8);
        return MemoryMarshal.Cast<Vector<int>, Vector<byte>>(levels[..^pairs]);
    }

    /// <summary>How often each lane's two bytes were 0, 1, 2 and so on. Half a block's count fits a byte.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CountEach(ReadOnlySpan<Vector<byte>> values, Span<Vector<int>> counts)
    {
        for (int from = 0; from < counts.Length; from += LevelsAtOnce)
        {
            Vector<byte> first = new((byte)from);
            Vector<byte> count0 = default,
                count1 = default,
                count2 = default;
            Vector<byte> count3 = default,
                count4 = default,
                count5 = default;
            foreach (Vector<byte> value in values)
            {
                Vector<byte> past = value - first;
                count0 -= Vector.Equals(past, Vector<byte>.Zero);
                count1 -= Vector.Equals(past, new Vector<byte>(1));
                count2 -= Vector.Equals(past, new Vector<byte>(2));
                count3 -= Vector.Equals(past, new Vector<byte>(3));
                count4 -= Vector.Equals(past, new Vector<byte>(4));
                count5 -= Vector.Equals(past, new Vector<byte>(5));
            }

            // The room ends at a multiple of the levels counted at once.
            ref Vector<int> count = ref counts[from];
            count = BothBytes(count0);
            Unsafe.Add(ref count, 1) = BothBytes(count1);
            Unsafe.Add(ref count, 2) = BothBytes(count2);
            Unsafe.Add(ref count, 3) = BothBytes(count3);
            Unsafe.Add(ref count, 4) = BothBytes(count4);
            Unsafe.Add(ref count, 5) = BothBytes(count5);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> BothBytes(Vector<byte> counts)
    {
        Vector<ushort> lanes = Vector.AsVectorUInt16(counts);
        return Vector.AsVectorInt32((lanes & new Vector<ushort>(byte.MaxValue)) + (lanes >>> 8));
    }
}
