using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Randomness;

/// <summary>The loops that fill a <see cref="DrawBuffer"/>. A row holds two vectors for each slot.</summary>
internal static class DrawLoops
{
    /// <summary>
    /// Writes the draws, and does the work of <see cref="CompareAndCount"/> while they are in registers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Generate(
        ref XoshiroWide firstState,
        ref XoshiroWide secondState,
        ref Vector<int> draws,
        long width,
        ref Vector<int> row,
        int slots
    )
    {
        XoshiroWide first = firstState;
        XoshiroWide second = secondState;
        Vector<int> bound = Bound(width);
        Vector<int> firstCount = default;
        Vector<int> secondCount = default;
        ref Vector<int> mask = ref row;
        do
        {
            Vector<int> draw = first.Next();
            draws = draw;
            firstCount -= mask = Vector.GreaterThan(bound, draw);
            draw = second.Next();
            Unsafe.Add(ref draws, 1) = draw;
            secondCount -= Unsafe.Add(ref mask, 1) = Vector.GreaterThan(bound, draw);
            draws = ref Unsafe.Add(ref draws, 2);
            mask = ref Unsafe.Add(ref mask, 2);
        } while (--slots > 0);

        firstState = first;
        secondState = second;
        Unsafe.Add(ref row, -2) = firstCount;
        Unsafe.Add(ref row, -1) = secondCount;
    }

    /// <summary>
    /// Writes the masks of a range that starts at 0, and each lane's count into the two vectors before the row.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void CompareAndCount(ref Vector<int> draws, long width, ref Vector<int> row, int slots)
    {
        Vector<int> bound = Bound(width);
        Vector<int> firstCount = default;
        Vector<int> secondCount = default;
        ref Vector<int> mask = ref row;
        for (; slots > 0; slots--, draws = ref Unsafe.Add(ref draws, 2), mask = ref Unsafe.Add(ref mask, 2))
        {
            firstCount -= mask = Vector.GreaterThan(bound, draws);
            secondCount -= Unsafe.Add(ref mask, 1) = Vector.GreaterThan(bound, Unsafe.Add(ref draws, 1));
        }

        Unsafe.Add(ref row, -2) = firstCount;
        Unsafe.Add(ref row, -1) = secondCount;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Compare(ref Vector<int> draws, DrawRange range, ref Vector<int> mask, int slots)
    {
        Vector<int> shift = new(-(int)range.From);
        Vector<int> bound = Bound(range.Width);
        for (; slots > 0; slots--, draws = ref Unsafe.Add(ref draws, 2), mask = ref Unsafe.Add(ref mask, 2))
        {
            mask = Vector.GreaterThan(bound, shift + draws);
            Unsafe.Add(ref mask, 1) = Vector.GreaterThan(bound, shift + Unsafe.Add(ref draws, 1));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToExponential(ref Vector<int> draws, ref Vector<int> row, int slots)
    {
        for (int i = 0; i < 2 * slots; i++)
            Unsafe.Add(ref row, i) = Vector.AsVectorInt32(Exponential.FromDraw(Unsafe.Add(ref draws, i)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToUniform(ref Vector<int> draws, ref Vector<int> row, int slots)
    {
        for (int i = 0; i < 2 * slots; i++)
            Unsafe.Add(ref row, i) = Vector.AsVectorInt32(
                Vector.ConvertToSingle(Unsafe.Add(ref draws, i) >>> 8) * (1f / (1 << 24))
            );
    }

    // Draws are compared as signed numbers, which every instruction set can do, so ranges count from the lowest.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Bound(long width) => new((int)(width + int.MinValue));
}
