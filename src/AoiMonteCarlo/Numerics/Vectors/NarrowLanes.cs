using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace AoiMonteCarlo.Numerics;

/// <summary>
/// Lanes of 16 bits, so that one vector holds two wide ones. Each <see cref="int"/> has the first vector's lane in its
/// low half and the second's in its high half, so nothing is shuffled on the way in or out. Sums wrap round.
/// </summary>
internal readonly struct NarrowLanes : ILaneWidth
{
    /// <summary>The highest level in a lane. It leaves room for a bound that is above every level.</summary>
    public const int Highest = short.MaxValue - 1;

    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
    private const int Half = 16;

    public static bool IsNarrow => true;

    public static int VectorsPerSlot => 1;

    private static Vector<int> LowHalves => new(ushort.MaxValue);

    [MethodImpl(Inline)]
    public static int Bits(int value) =>
        (ushort)Math.Min(Math.Max(value, short.MinValue), short.MaxValue) * ((1 << Half) + 1);

    [MethodImpl(Inline)]
    public static Vector<int> Of(int value) => new(Bits(value));

    [MethodImpl(Inline)]
    public static Vector<int> Add(Vector<int> left, Vector<int> right) => Packed(Shorts(left) + Shorts(right));

    [MethodImpl(Inline)]
    public static Vector<int> Subtract(Vector<int> left, Vector<int> right) => Packed(Shorts(left) - Shorts(right));

    [MethodImpl(Inline)]
    public static Vector<int> Multiply(Vector<int> left, Vector<int> right) => Packed(Shorts(left) * Shorts(right));

    [MethodImpl(Inline)]
    public static Vector<int> Min(Vector<int> left, Vector<int> right) =>
        Packed(Vector.Min(Shorts(left), Shorts(right)));

    [MethodImpl(Inline)]
    public static Vector<int> Max(Vector<int> left, Vector<int> right) =>
        Packed(Vector.Max(Shorts(left), Shorts(right)));

    [MethodImpl(Inline)]
    public static Vector<int> GreaterThan(Vector<int> left, Vector<int> right) =>
        Packed(Vector.GreaterThan(Shorts(left), Shorts(right)));

    [MethodImpl(Inline)]
    public static Vector<int> Equal(Vector<int> left, Vector<int> right) =>
        Packed(Vector.Equals(Shorts(left), Shorts(right)));

    [MethodImpl(Inline)]
    public static Vector<int> Negate(Vector<int> value) => Packed(-Shorts(value));

    [MethodImpl(Inline)]
    public static Vector<int> Abs(Vector<int> value) => Packed(Vector.Abs(Shorts(value)));

    [MethodImpl(Inline)]
    public static Vector<int> AddSaturate(Vector<int> left, Vector<int> right) =>
        Packed(Vector.AddSaturate(Shorts(left), Shorts(right)));

    /// <summary>The same as <see cref="Vector.AndNot{T}"/>, of which two on one mask would take three steps.</summary>
    [MethodImpl(Inline)]
    public static Vector<int> ZeroWhere(Vector<int> mask, Vector<int> value) =>
        Vector.AsVectorInt32(Vector.SubtractSaturate(Vector.AsVectorUInt16(value), Vector.AsVectorUInt16(mask)));

    /// <summary>The upper 16 bits of each product, with no sign on either side.</summary>
    [MethodImpl(Inline)]
    public static Vector<int> MultiplyHigh(Vector<int> left, Vector<int> right)
    {
        if (Avx512BW.IsSupported && Vector<int>.Count == Vector512<int>.Count)
            return Avx512BW
                .MultiplyHigh(left.AsVector512().AsUInt16(), right.AsVector512().AsUInt16())
                .AsInt32()
                .AsVector();
        if (Avx2.IsSupported && Vector<int>.Count == Vector256<int>.Count)
            return Avx2.MultiplyHigh(left.AsVector256().AsUInt16(), right.AsVector256().AsUInt16())
                .AsInt32()
                .AsVector();
        if (Sse2.IsSupported && Vector<int>.Count == Vector128<int>.Count)
            return Sse2.MultiplyHigh(left.AsVector128().AsUInt16(), right.AsVector128().AsUInt16())
                .AsInt32()
                .AsVector();
        return JoinMasks((Unsigned(left, 0) * Unsigned(right, 0)) >>> Half, Unsigned(left, 1) * Unsigned(right, 1));
    }

    /// <summary>The low 16 bits of two wide vectors.</summary>
    [MethodImpl(Inline)]
    public static Vector<int> Join(Vector<int> first, Vector<int> second) => JoinMasks(first, second << Half);

    /// <summary>Either half of a mask is as good as the other, so joining two needs no shift.</summary>
    [MethodImpl(Inline)]
    public static Vector<int> JoinMasks(Vector<int> first, Vector<int> second)
    {
        const byte highHalves = 0b1010_1010;

        // Without AVX-512, a selection by a mask takes three instructions.
        if (Avx2.IsSupported && Vector<int>.Count == Vector256<int>.Count)
            return Avx2.Blend(first.AsVector256().AsInt16(), second.AsVector256().AsInt16(), highHalves)
                .AsInt32()
                .AsVector();
        if (Sse41.IsSupported && Vector<int>.Count == Vector128<int>.Count)
            return Sse41
                .Blend(first.AsVector128().AsInt16(), second.AsVector128().AsInt16(), highHalves)
                .AsInt32()
                .AsVector();
        return Vector.ConditionalSelect(LowHalves, first, second);
    }

    /// <summary>The first or second wide vector, with its signs. A mask stays a mask.</summary>
    [MethodImpl(Inline)]
    public static Vector<int> Signed(Vector<int> packed, int half) => (half == 0 ? packed << Half : packed) >> Half;

    /// <summary>The first or second wide vector, from 0 to 65,535.</summary>
    [MethodImpl(Inline)]
    public static Vector<int> Unsigned(Vector<int> packed, int half) =>
        half == 0 ? packed & LowHalves : packed >>> Half;

    [MethodImpl(Inline)]
    private static Vector<short> Shorts(Vector<int> packed) => Vector.AsVectorInt16(packed);

    [MethodImpl(Inline)]
    private static Vector<int> Packed(Vector<short> shorts) => Vector.AsVectorInt32(shorts);
}
