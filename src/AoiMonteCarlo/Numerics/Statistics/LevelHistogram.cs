using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace AoiMonteCarlo.Numerics;

/// <summary>How often one replica saw each age or queue length. Bins are exact up to 32,767, then 0.1% wide.</summary>
internal sealed class LevelHistogram
{
    // Levels below 2¹⁵ each have a bin, which covers nearly every stable point.
    private const int ExactBits = 15;
    private const int Exact = 1 << ExactBits;

    // Above that each octave has 2¹⁰ bins, so that a queue that grows for ever takes little memory.
    private const int FractionBits = 10;

    // Most ages stay below this, and the array grows if they do not.
    private const int FirstBins = 64;

    private int[] _counts = new int[FirstBins];

    public ReadOnlySpan<int> Counts => _counts;

    public static int Bin(int level)
    {
        if (level < Exact)
            return level;
        int octave = BitOperations.Log2((uint)level);
        return Exact + ((octave - ExactBits - 1) << FractionBits) + (level >> (octave - FractionBits));
    }

    public static long Lowest(int bin)
    {
        if (bin < Exact)
            return bin;
        int octave = ExactBits + ((bin - Exact) >> FractionBits);
        return (long)((1 << FractionBits) + (bin & ((1 << FractionBits) - 1))) << (octave - FractionBits);
    }

    public static long Highest(int bin) => Lowest(bin + 1) - 1;

    /// <summary>Counts every <paramref name="stride"/>th value, which is one lane of a run of vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddEvery<T>(ReadOnlySpan<T> levels, int stride, int raisedBy = 0)
        where T : IBinaryInteger<T>
    {
        for (int i = 0; i < levels.Length; i += stride)
            CountOf(Bin(int.CreateTruncating(levels[i]) + raisedBy))++;
    }

    /// <summary>
    /// Takes the counts of some levels in a row. They come in fours of 16 bits each, with each four a stride past the
    /// last.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddCounts(int firstLevel, int levels, ref readonly long firstFour, int stride)
    {
        ref long four = ref Unsafe.AsRef(in firstFour);
        if (firstLevel + levels > Math.Min(Exact, _counts.Length))
        {
            AddToAnyBins(firstLevel, levels, ref four, stride);
            return;
        }

        ref int bins = ref _counts[firstLevel];
        for (nuint i = 0; i < (uint)levels; i += 4, four = ref Unsafe.Add(ref four, stride))
        {
            Vector128<int> counts = Vector128.WidenLower(Vector128.CreateScalarUnsafe(four).AsInt16());
            (Vector128.LoadUnsafe(ref bins, i) + counts).StoreUnsafe(ref bins, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void AddToAnyBins(int firstLevel, int levels, ref long four, int stride)
    {
        for (int i = 0; i < levels; i++)
            CountOf(Bin(firstLevel + i)) += (ushort)(Unsafe.Add(ref four, i / 4 * stride) >> (i % 4 * 16));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int CountOf(int bin)
    {
        if (bin >= _counts.Length)
            Array.Resize(ref _counts, bin + bin / 2);
        return ref _counts[bin];
    }
}
