using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>Counts a block's levels, which narrow lanes have recorded with one vector for each slot.</summary>
internal static class NarrowTails
{
    // Each level of a spread costs vector steps in each slot. Past this many, counting slot by slot is faster.
    private const int WidestSpread = 16 * LevelCounts.LevelsAtOnce;

    /// <summary>
    /// Adds each lane's levels, raised by its excess, to its histogram. A lane stays near its lowest level of the
    /// block, so the few levels from there up are each counted for all lanes at once.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static unsafe void AddTo(
        LevelHistogram[] histograms,
        ReadOnlySpan<Vector<int>> levels,
        Vector<int> firstExcess,
        Vector<int> secondExcess
    )
    {
        // A vector that straddles two cache lines is slow, so the room begins at a multiple of its size.
        Vector<int>* stack = stackalloc Vector<int>[1 + WidestSpread + Tile.LongestBlock / 2];
        Vector<int>* room = (Vector<int>*)((nint)(stack + 1) & -Vector<byte>.Count);
        Span<Vector<ushort>> counts = new(room, WidestSpread);
        Span<Vector<int>> bytes = new(room + WidestSpread, (levels.Length + 1) / 2);
        Vector<int> lowest = InBytes(levels, bytes, out Vector<int> spreads);
        int spread = 0;
        while (spread <= WidestSpread && NarrowLanes.GreaterThan(spreads, NarrowLanes.Of(spread)) != default)
            spread += LevelCounts.LevelsAtOnce;
        if (spread > WidestSpread)
        {
            AddEach(histograms, levels, [firstExcess, secondExcess]);
            return;
        }

        for (int past = 0; past < spread; past += LevelCounts.LevelsAtOnce)
        {
            Vector<int> first = NarrowLanes.Add(lowest, NarrowLanes.Of(past));
            Vector<byte> inBoth = Vector.AsVectorByte(LowBytes(first, first));
            LevelCounts.Count(MemoryMarshal.Cast<Vector<int>, Vector<byte>>(bytes), inBoth, counts[past..]);
        }

        ReadOnlySpan<Vector<int>> firstLevels =
        [
            firstExcess + NarrowLanes.Unsigned(lowest, 0),
            secondExcess + NarrowLanes.Unsigned(lowest, 1),
        ];
        AddCounts(histograms, MemoryMarshal.Cast<Vector<int>, int>(firstLevels), counts[..spread]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddCounts(
        LevelHistogram[] histograms,
        ReadOnlySpan<int> firstLevels,
        Span<Vector<ushort>> counts
    )
    {
        ReadOnlySpan<long> fours = MemoryMarshal.Cast<Vector<ushort>, long>(counts);
        for (int replica = 0; replica < firstLevels.Length; replica++)
        {
            ref readonly long first = ref fours[LevelCounts.PlaceOf(replica)];
            histograms[replica].AddCounts(firstLevels[replica], counts.Length, in first, stride: Vector<ushort>.Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LaneOf(int replica) => 2 * (replica % Vector<int>.Count) + replica / Vector<int>.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddEach(
        LevelHistogram[] histograms,
        ReadOnlySpan<Vector<int>> levels,
        ReadOnlySpan<Vector<int>> excess
    )
    {
        ReadOnlySpan<int> excessOf = MemoryMarshal.Cast<Vector<int>, int>(excess);
        ReadOnlySpan<short> all = MemoryMarshal.Cast<Vector<int>, short>(levels);
        for (int replica = 0; replica < excessOf.Length; replica++)
            histograms[replica].AddEvery(all[LaneOf(replica)..], Vector<short>.Count, excessOf[replica]);
    }

    /// <summary>Puts the low bytes of two slots in each lane, which tell apart all levels of a small spread.</summary>
    /// <returns>Each lane's lowest level. Its spread is the number of levels from there to its highest.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<int> InBytes(
        ReadOnlySpan<Vector<int>> levels,
        Span<Vector<int>> bytes,
        out Vector<int> spreads
    )
    {
        Vector<int> lowest = levels[^1];
        Vector<int> highest = lowest;
        ref Vector<int> level = ref MemoryMarshal.GetReference(levels);
        foreach (ref Vector<int> pair in bytes[..(levels.Length / 2)])
        {
            (Vector<int> earlier, Vector<int> later) = (level, Unsafe.Add(ref level, 1));
            lowest = NarrowLanes.Min(lowest, NarrowLanes.Min(earlier, later));
            highest = NarrowLanes.Max(highest, NarrowLanes.Max(earlier, later));
            pair = LowBytes(earlier, later);
            level = ref Unsafe.Add(ref level, 2);
        }

        // The partner of an odd last slot lies below the lowest, where nothing is counted.
        if (levels.Length % 2 == 1)
            bytes[^1] = LowBytes(levels[^1], NarrowLanes.Add(lowest, Vector<int>.AllBitsSet));
        spreads = NarrowLanes.Subtract(NarrowLanes.Subtract(highest, lowest), Vector<int>.AllBitsSet);
        return lowest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> LowBytes(Vector<int> one, Vector<int> other) =>
        (one & NarrowLanes.Of(byte.MaxValue)) | Vector.AsVectorInt32(Vector.AsVectorUInt16(other) << 8);
}
