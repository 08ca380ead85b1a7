using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// Moves between a vector of integers and its two vectors of doubles. Part 0 has the even lanes and part 1 the odd
/// ones, so that no value leaves its 64 bits and nothing is shuffled.
/// </summary>
internal static class Lanes
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private const long LowHalf = uint.MaxValue;

    // With these as its high bits, a double is 2⁵² plus the count in its low half.
    private const long CountBits = 0x4330000000000000;
    private const double CountBase = 1L << 52;

    /// <summary>Among the doubles of both parts.</summary>
    public static int PlaceOfReal(int lane) => lane % 2 * Vector<double>.Count + lane / 2;

    [MethodImpl(Inline)]
    public static Vector<double> EvenCounts(Vector<int> counts) =>
        Vector.AsVectorDouble(JoinMasks(Vector.AsVectorDouble(counts), new(CountBase))) - new Vector<double>(CountBase);

    [MethodImpl(Inline)]
    public static Vector<double> OddCounts(Vector<int> counts) =>
        Vector.AsVectorDouble((Vector.AsVectorInt64(counts) >>> 32) | new Vector<long>(CountBits))
        - new Vector<double>(CountBase);

    [MethodImpl(Inline)]
    public static Vector<double> EvenMask(Vector<int> mask) =>
        Vector.AsVectorDouble(
            (Vector.AsVectorInt64(mask) & new Vector<long>(LowHalf)) | (Vector.AsVectorInt64(mask) << 32)
        );

    [MethodImpl(Inline)]
    public static Vector<double> OddMask(Vector<int> mask) =>
        Vector.AsVectorDouble(
            (Vector.AsVectorInt64(mask) & new Vector<long>(~LowHalf)) | (Vector.AsVectorInt64(mask) >>> 32)
        );

    [MethodImpl(Inline)]
    public static Vector<int> JoinMasks(Vector<double> even, Vector<double> odd)
    {
        const byte oddLanes = 0b1010_1010;

        // Without AVX-512, a selection by a mask takes three instructions.
        if (Avx2.IsSupported && Vector<int>.Count == Vector256<int>.Count)
            return Avx2.Blend(even.AsVector256().AsInt32(), odd.AsVector256().AsInt32(), oddLanes).AsVector();

        Vector<int> evenLanes = Vector.AsVectorInt32(new Vector<long>(LowHalf));
        return Vector.ConditionalSelect(evenLanes, Vector.AsVectorInt32(even), Vector.AsVectorInt32(odd));
    }

    /// <summary>The bits of each lane's value in single precision.</summary>
    [MethodImpl(Inline)]
    public static Vector<int> JoinSingles(Vector<double> even, Vector<double> odd)
    {
        Vector<uint> bits = Vector.AsVectorUInt32(Vector.Narrow(even, odd));
        return Vector.AsVectorInt32(Vector.WidenLower(bits) | (Vector.WidenUpper(bits) << 32));
    }

    /// <summary>For whole numbers that fit. The added half of the base keeps a negative one's exponent.</summary>
    [MethodImpl(Inline)]
    public static Vector<int> JoinWholes(Vector<double> even, Vector<double> odd) =>
        JoinMasks(
            even + new Vector<double>(1.5 * CountBase),
            Vector.AsVectorDouble(Vector.AsVectorInt64(odd + new Vector<double>(1.5 * CountBase)) << 32)
        );
}
