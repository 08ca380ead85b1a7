using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo;

/// <summary>A yes or no for each replica in a vector. It is the wide form of <see cref="bool"/>.</summary>
public readonly struct Mask
{
    // Every lane is 0 or −1. No public member can break that, so the kernels need not check it.
    internal readonly Vector<int> Bits;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Mask(Vector<int> bits) => Bits = bits;

    /// <summary>Yes in every lane.</summary>
    public static Mask All => new(Vector<int>.AllBitsSet);

    /// <summary>No in every lane.</summary>
    public static Mask None => default;

    /// <summary>Yes where both are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Mask operator &(Mask left, Mask right) => new(left.Bits & right.Bits);

    /// <summary>Yes where either is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Mask operator |(Mask left, Mask right) => new(left.Bits | right.Bits);

    /// <summary>The opposite in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Mask operator !(Mask mask) => new(~mask.Bits);

    /// <summary>Yes where <paramref name="left"/> is above <paramref name="right"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Mask Greater(Vector<int> left, Vector<int> right) => new(Vector.GreaterThan(left, right));

    /// <summary>Yes where <paramref name="left"/> is above <paramref name="right"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Mask Greater(Vector<float> left, Vector<float> right) => new(Vector.GreaterThan(left, right));

    /// <summary>Yes where the two are equal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Mask Equal(Vector<int> left, Vector<int> right) => new(Vector.Equals(left, right));

    /// <summary>Takes each lane from <paramref name="yes"/> or <paramref name="no"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Select(Vector<int> yes, Vector<int> no) => Vector.ConditionalSelect(Bits, yes, no);

    /// <summary>Takes each lane from <paramref name="yes"/> or <paramref name="no"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Select(Vector<float> yes, Vector<float> no) => Vector.ConditionalSelect(Bits, yes, no);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Vector<float> Keep(Vector<float> value) => Vector.AsVectorSingle(Bits) & value;
}
