using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// How levels and their sums enter and leave narrow lanes with nothing lost. A store too large for them is lowered to
/// <see cref="Ceiling"/> for a block, which a rule that only asks whether it is empty cannot tell.
/// </summary>
internal static class NarrowLevels
{
    /// <summary>The highest store that a block begins with. It cannot outgrow the lanes from there.</summary>
    public const int Ceiling = NarrowLanes.Highest - Tile.LongestBlock;

    /// <summary>A store that was lowered stays above this.</summary>
    public const int Floor = Ceiling - Tile.LongestBlock;

    /// <summary>Above this, ages must be widened so often that wide lanes are faster.</summary>
    public const int HighestAge = ushort.MaxValue / ShortestRun;

    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
    private const int ShortestRun = 8;

    // An age that is never reset gains half a block on average.
    private const int HighestAgeInOneRun = ushort.MaxValue / Tile.LongestBlock - Tile.LongestBlock / 2;

    /// <summary>What lowering takes from each lane of a store.</summary>
    [MethodImpl(Inline)]
    public static Vector<int> Excess(Vector<int> store) => store - Vector.Min(store, new(Ceiling));

    /// <summary>Two wide vectors of stores as one narrow one.</summary>
    [MethodImpl(Inline)]
    public static Vector<int> Lowered(Vector<int> first, Vector<int> second) =>
        NarrowLanes.Join(Vector.Min(first, new(Ceiling)), Vector.Min(second, new(Ceiling)));

    /// <summary>A capacity or a threshold, lowered as far as these stores are.</summary>
    [MethodImpl(Inline)]
    public static Vector<int> LoweredWith(int level, Vector<int> first, Vector<int> second) =>
        NarrowLanes.Join(
            Fitted(new Vector<int>(level) - Excess(first)),
            Fitted(new Vector<int>(level) - Excess(second))
        );

    /// <summary>Into how short runs a block must be cut, so that these ages add up to less than 2¹⁶ in each.</summary>
    [MethodImpl(Inline)]
    public static int RunLength(int slots, Vector<int> ages)
    {
        if (Vector.LessThanOrEqualAll(ages, new(HighestAgeInOneRun)))
            return slots;
        int length = Tile.LongestBlock / 2;
        while (Vector.GreaterThanAny(ages, new(ushort.MaxValue / length - slots)))
            length /= 2;
        return length;
    }

    /// <summary>
    /// A store's sum over some slots of a block. The narrow sum has wrapped round, but the store moves by at most one a
    /// slot, so the sum is within 2¹⁵ of what a store at rest would give.
    /// </summary>
    [MethodImpl(Inline)]
    public static Vector<int> StoreSum(Vector<int> sum, Vector<int> narrowStart, Vector<int> start, int slots, int half)
    {
        Vector<int> moved = NarrowLanes.Subtract(sum, NarrowLanes.Multiply(narrowStart, NarrowLanes.Of(slots)));
        return start * slots + NarrowLanes.Signed(moved, half);
    }

    [MethodImpl(Inline)]
    private static Vector<int> Fitted(Vector<int> level) =>
        Vector.Max(Vector.Min(level, new(short.MaxValue)), new(short.MinValue));
}
