using System.IO.Hashing;
using System.Numerics;

namespace AoiMonteCarlo.Tests.Support;

/// <summary>One random stream as the docs define it, sharing no code with the product.</summary>
internal sealed class ScalarStream
{
    // The purposes that a stream can have.
    public const int Arrivals = 0;
    public const int Channel = 1;
    public const int Fading = 2;
    public const int Policy = 3;
    public const int Formula = 4;
    public const int Link = 5;
    public const int Updates = 6;

    private const double PossibleDraws = 1L << 32;

    // The state of xoshiro128++.
    private uint _a,
        _b,
        _c,
        _d;

    public ScalarStream(long seed, long replica, int phase, int purpose, int index, ulong? place = null)
    {
        byte[] key =
        [
            .. new[] { seed, 0, replica }.SelectMany(BitConverter.GetBytes),
            .. new[] { phase, purpose, index }.SelectMany(BitConverter.GetBytes),
            .. place is ulong hash ? BitConverter.GetBytes(hash) : [],
        ];
        UInt128 state = XxHash128.HashToUInt128(key);
        (_a, _b, _c, _d) = ((uint)state, (uint)(state >> 32), (uint)(state >> 64), (uint)(state >> 96));
    }

    /// <summary>How many of the possible draws an event of this probability takes.</summary>
    public static long Width(double probability) => (long)Math.Round(probability * PossibleDraws);

    public uint FirstWord => _a;

    public uint NextBits()
    {
        uint result = BitOperations.RotateLeft(_a + _d, 7) + _a;
        uint shifted = _b << 9;
        _c ^= _a;
        _d ^= _b;
        _b ^= _c;
        _a ^= _d;
        _c ^= shifted;
        _d = BitOperations.RotateLeft(_d, 11);
        return result;
    }

    /// <summary>The draw's place among all 2³², counted from the lowest signed value.</summary>
    public uint NextPlace() => NextBits() ^ 0x8000_0000;

    public bool Next(double probability) => NextPlace() < Width(probability);
}
