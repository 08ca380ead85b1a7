using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AoiMonteCarlo.Statistics;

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

    /// <summary>Takes every <paramref name="stride"/>th value as the count of the next level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddCounts(int firstLevel, ReadOnlySpan<short> counts, int stride)
    {
        int levels = (counts.Length + stride - 1) / stride;
        if (firstLevel + levels > Math.Min(Exact, _counts.Length))
        {
            for (int i = 0; i < levels; i++)
                CountOf(Bin(firstLevel + i)) += counts[i * stride];
            return;
        }

        ref short count = ref MemoryMarshal.GetReference(counts);
        Span<int> bins = _counts.AsSpan(firstLevel, levels);
        for (int i = 0; i < bins.Length; i++)
            bins[i] += Unsafe.Add(ref count, i * stride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int CountOf(int bin)
    {
        if (bin >= _counts.Length)
            Array.Resize(ref _counts, bin + bin / 2);
        return ref _counts[bin];
    }
}
