using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// Counts neighbouring levels in all narrow lanes at once. A table turns a level into a 1 in the low or the high four
/// bits of a byte, so one lookup and one addition count two levels in two slots of every lane.
/// </summary>
internal static class LevelCounts
{
    public const int LevelsAtOnce = 8;

    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
    private const int MostInFourBits = 15;
    private const int TableLength = 16;
    private const ushort LowFourBitsOfBothBytes = 0x0F0F;

    // Adding this sets the top bit of just the places past a table.
    private const byte ToTopBit = 0x80 - TableLength;

    /// <summary>Adds up how often each lane's two bytes were at the first level, and at each of the next.</summary>
    /// <param name="bytes">Two slots in each lane, and no more than half a block of vectors.</param>
    /// <param name="first">The first level, in both bytes.</param>
    /// <param name="counts">
    /// A vector's room for each level. Each 64 bits get one replica's counts of four levels, at <see cref="PlaceOf"/>.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Count(ReadOnlySpan<Vector<byte>> bytes, Vector<byte> first, Span<Vector<ushort>> counts)
    {
        counts = counts[..LevelsAtOnce];
        counts[0] = counts[1] = counts[2] = counts[3] = counts[4] = counts[5] = counts[6] = counts[7] = default;
        (Vector<byte> table0, Vector<byte> table2) = (TableFor(0), TableFor(2));
        (Vector<byte> table4, Vector<byte> table6) = (TableFor(4), TableFor(6));
        while (!bytes.IsEmpty)
        {
            int taken = Math.Min(bytes.Length, MostInFourBits);
            Vector<byte> from0 = default,
                from2 = default,
                from4 = default,
                from6 = default;
            foreach (Vector<byte> levels in bytes[..taken])
            {
                Vector<byte> past = levels - first;
                from0 += Lookup(table0, past);
                from2 += Lookup(table2, past);
                from4 += Lookup(table4, past);
                from6 += Lookup(table6, past);
            }

            Add(from0, ref counts[0], ref counts[1]);
            Add(from2, ref counts[2], ref counts[3]);
            Add(from4, ref counts[4], ref counts[5]);
            Add(from6, ref counts[6], ref counts[7]);
            bytes = bytes[taken..];
        }

        Transpose(counts[..4]);
        Transpose(counts[4..]);
    }

    /// <summary>Which 64 bits of four levels' room are a replica's.</summary>
    [MethodImpl(Inline)]
    public static int PlaceOf(int replica)
    {
        (uint half, uint lane) = Math.DivRem((uint)replica, (uint)Vector<int>.Count);
        return (int)(2 * half + lane % 2) * Vector<long>.Count + (int)(lane / 2);
    }

    /// <summary>From a vector for each of four levels, to the four levels side by side. No bit leaves its 64.</summary>
    [MethodImpl(Inline)]
    private static void Transpose(Span<Vector<ushort>> four)
    {
        (Vector<int> a, Vector<int> b) = (BothBytes(four[0]), BothBytes(four[1]));
        (Vector<int> c, Vector<int> d) = (BothBytes(four[2]), BothBytes(four[3]));
        (four[0], four[1]) = Interleave(NarrowLanes.Join(a, b), NarrowLanes.Join(c, d));
        (four[2], four[3]) = Interleave(NarrowLanes.JoinMasks(a >>> 16, b), NarrowLanes.JoinMasks(c >>> 16, d));
    }

    [MethodImpl(Inline)]
    private static Vector<int> BothBytes(Vector<ushort> count) =>
        Vector.AsVectorInt32((count & new Vector<ushort>(byte.MaxValue)) + (count >>> 8));

    /// <summary>The even lanes of two vectors side by side, and the odd ones.</summary>
    [MethodImpl(Inline)]
    private static (Vector<ushort>, Vector<ushort>) Interleave(Vector<int> low, Vector<int> high)
    {
        (Vector<long> one, Vector<long> other) = (Vector.AsVectorInt64(low), Vector.AsVectorInt64(high));
        Vector<long> lowHalf = new(uint.MaxValue);
        return (
            Vector.AsVectorUInt16((one & lowHalf) | (other << 32)),
            Vector.AsVectorUInt16((one >>> 32) | Vector.AndNot(other, lowHalf))
        );
    }

    /// <summary>Sixteen bytes over and over, with 0x01 at this level and 0x10 at the next.</summary>
    [MethodImpl(Inline)]
    private static Vector<byte> TableFor(int level)
    {
        Vector<byte> places = Vector<byte>.Indices & new Vector<byte>(TableLength - 1);
        return (Vector.Equals(places, new((byte)level)) & new Vector<byte>(0x01))
            | (Vector.Equals(places, new((byte)(level + 1))) & new Vector<byte>(0x10));
    }

    [MethodImpl(Inline)]
    private static void Add(Vector<byte> pairs, ref Vector<ushort> low, ref Vector<ushort> high)
    {
        Vector<ushort> lowBits = new(LowFourBitsOfBothBytes);
        low += Vector.AsVectorUInt16(pairs) & lowBits;
        high += (Vector.AsVectorUInt16(pairs) >>> 4) & lowBits;
    }

    /// <summary>It is 0 for a place past the table's sixteen.</summary>
    [MethodImpl(Inline)]
    private static Vector<byte> Lookup(Vector<byte> table, Vector<byte> places)
    {
        // These instructions give 0 only for a place whose top bit is set.
        Vector<byte> flagged = Vector.AddSaturate(places, new Vector<byte>(ToTopBit));
        if (Avx512BW.IsSupported && Vector<byte>.Count == Vector512<byte>.Count)
            return Avx512BW.Shuffle(table.AsVector512(), flagged.AsVector512()).AsVector();
        if (Avx2.IsSupported && Vector<byte>.Count == Vector256<byte>.Count)
            return Avx2.Shuffle(table.AsVector256(), flagged.AsVector256()).AsVector();
        return Vector<byte>.Count == Vector128<byte>.Count
            ? Vector128.Shuffle(table.AsVector128(), places.AsVector128()).AsVector()
            : throw new PlatformNotSupportedException($"Vectors of {Vector<byte>.Count} bytes are not known here.");
    }
}
