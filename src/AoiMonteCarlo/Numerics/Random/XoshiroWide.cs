using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace AoiMonteCarlo.Numerics;

/// <summary>Blackman and Vigna's xoshiro128++, with a generator of its own in each lane.</summary>
internal struct XoshiroWide
{
    private Vector<uint> _s0;
    private Vector<uint> _s1;
    private Vector<uint> _s2;
    private Vector<uint> _s3;

    /// <summary>Takes one state per lane, with the first word in the low bits.</summary>
    public XoshiroWide(ReadOnlySpan<UInt128> states)
    {
        _s0 = Word(states, 0);
        _s1 = Word(states, 1);
        _s2 = Word(states, 2);
        _s3 = Word(states, 3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Next()
    {
        Vector<uint> result = RotateLeft(_s0 + _s3, 7) + _s0;
        Vector<uint> shifted = _s1 << 9;
        _s3 ^= _s1;

        // AVX-512 has one instruction for each of these, which is fewer than with their common part taken out.
        if (Avx512F.IsSupported)
        {
            _s1 = _s1 ^ _s2 ^ _s0;
            _s2 = _s2 ^ shifted ^ _s0;
        }
        else
        {
            _s2 ^= _s0;
            _s1 ^= _s2;
            _s2 ^= shifted;
        }

        _s0 ^= _s3;
        _s3 = RotateLeft(_s3, 11);
        return Vector.AsVectorInt32(result);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> RotateLeft(Vector<uint> value, [ConstantExpected] byte bits)
    {
        if (Avx512F.VL.IsSupported && Vector<uint>.Count == Vector256<uint>.Count)
            return Avx512F.VL.RotateLeft(value.AsVector256(), bits).AsVector();
        if (Avx512F.IsSupported && Vector<uint>.Count == Vector512<uint>.Count)
            return Avx512F.RotateLeft(value.AsVector512(), bits).AsVector();
        return (value << bits) | (value >>> (32 - bits));
    }

    private static Vector<uint> Word(ReadOnlySpan<UInt128> states, int word)
    {
        Span<uint> lanes = stackalloc uint[Vector<uint>.Count];
        for (int lane = 0; lane < lanes.Length; lane++)
            lanes[lane] = (uint)(states[lane] >> (32 * word));
        return new(lanes);
    }
}
