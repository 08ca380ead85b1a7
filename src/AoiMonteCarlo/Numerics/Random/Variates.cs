using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Numerics;

/// <summary>
/// Standard variates as functions of uniform draws, of which u lies strictly between 0 and 1. They use only operations
/// that IEEE 754 rounds one way, and every bit of them is a part of the stream version.
/// </summary>
internal static class Variates
{
    /// <summary>No exponential variate that a double's chance can stand for is larger.</summary>
    public const double LargestExponential = 745;

    /// <summary>A u is the middle of one of so many equal parts of the unit interval.</summary>
    public const double Parts = 1L << FractionBits;

    private const MethodImplOptions Compiled = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private const int FractionBits = 52;
    private const long SqrtHalfBits = 0x3FE6A09E667F3BCD;
    private const double Ln2 = 0.6931471805599453;

    // A draw of 32 bits stands for the middle of its part, so that angles lie evenly about 0.
    private const double HalfOfCoarsePart = 0.5 / (1L << 32);

    private static Vector<double> One => Vector<double>.One;

    /// <summary>With the mean 1, by inversion.</summary>
    [MethodImpl(Compiled)]
    public static Vector<double> Exponential(Vector<double> u) => -Log(u);

    /// <summary>By Box and Muller's method. The turn is a draw of 32 bits.</summary>
    [MethodImpl(Compiled)]
    public static Vector<double> Normal(Vector<double> u, Vector<double> turn) =>
        Vector.SquareRoot(Log(u) * -2) * Sine((turn + new Vector<double>(HalfOfCoarsePart - 0.5)) * Math.PI);

    /// <summary>From 0 to one below the count.</summary>
    [MethodImpl(Inline)]
    public static Vector<double> DiscreteUniform(Vector<double> count, Vector<double> u) => Vector.Floor(count * u);

    /// <summary>The trials up to the first success, by inversion.</summary>
    [MethodImpl(Compiled)]
    public static Vector<double> Geometric(Vector<double> p, Vector<double> u)
    {
        // Kahan's log(1 − p), which keeps the digits of a small p.
        Vector<double> failure = One - p;
        Vector<double> log = Vector.ConditionalSelect(
            Vector.Equals(failure, One),
            -p,
            Log(failure) * p / (One - failure)
        );
        return Vector.ConditionalSelect(Vector.Equals(p, One), One, Vector.Floor(Log(u) / log) + One);
    }

    /// <summary>
    /// With the scale 1, by Marsaglia and Tsang's rejection. The draw seeds a generator for the trials, so a lane takes
    /// one draw however many trials it needs, and no lane's value depends on another's.
    /// </summary>
    [MethodImpl(Compiled)]
    public static Vector<double> Gamma(Vector<double> shape, Vector<double> u)
    {
        // A lane that has gone wrong must end too.
        Vector<long> isSound = Vector.GreaterThan(shape, default) & Vector.Equals(shape - shape, default);
        shape = Vector.ConditionalSelect(isSound, shape, One);
        Vector<long> isSmall = Vector.LessThan(shape, One);
        Vector<double> d = Vector.ConditionalSelect(isSmall, shape + One, shape) - new Vector<double>(1.0 / 3);
        Vector<double> c = One / (Vector.SquareRoot(d) * 3);
        SplitMix trials = new(u);
        Vector<double> ofSmall = trials.Next();
        Vector<double> value = default;
        for (Vector<long> isOpen = Vector<long>.AllBitsSet; isOpen != Vector<long>.Zero; )
        {
            Vector<double> x = Normal(trials.Next(), trials.Next() - new Vector<double>(HalfOfCoarsePart));
            Vector<double> root = One + c * x;
            Vector<double> v = root * root * root;
            Vector<double> limit = x * x * 0.5 + d * (One - v + Log(v));
            value = Vector.ConditionalSelect(isOpen, d * v, value);
            isOpen &= ~(Vector.GreaterThan(root, default) & Vector.LessThan(Log(trials.Next()), limit));
        }

        // A variate of the shape a + 1 times u^(1/a) has the shape a.
        return isSmall == Vector<long>.Zero
            ? value
            : Vector.ConditionalSelect(isSmall, value * WideMath.Exp(Log(ofSmall) / shape), value);
    }

    /// <summary>
    /// Of a normal number above 0, to a few last places. The exact one would take several times as long.
    /// </summary>
    [MethodImpl(Inline)]
    private static Vector<double> Log(Vector<double> x)
    {
        Vector<long> bits = Vector.AsVectorInt64(x);
        Vector<long> exponent = (bits - new Vector<long>(SqrtHalfBits)) >> FractionBits;
        Vector<double> mantissa = Vector.AsVectorDouble(bits - (exponent << FractionBits));
        Vector<double> z = (mantissa - One) / (mantissa + One);

        // The series of 2·artanh z, in two halves that the processor works on at once.
        Vector<double> square = z * z;
        Vector<double> fourth = square * square;
        Vector<double> even = Horner(fourth, 2.0 / 1, 2.0 / 5, 2.0 / 9, 2.0 / 13, 2.0 / 17);
        Vector<double> odd = Horner(fourth, 2.0 / 3, 2.0 / 7, 2.0 / 11, 2.0 / 15, 2.0 / 19);
        return Vector.ConvertToDouble(exponent) * Ln2 + z * (even + square * odd);
    }

    [MethodImpl(Inline)]
    private static Vector<double> Horner(Vector<double> x, double a, double b, double c, double d, double e) =>
        (((x * e + new Vector<double>(d)) * x + new Vector<double>(c)) * x + new Vector<double>(b)) * x
        + new Vector<double>(a);

    /// <summary>Within a right angle of 0, by Maclaurin's series.</summary>
    [MethodImpl(Inline)]
    private static Vector<double> Sine(Vector<double> x)
    {
        Vector<double> square = x * x;
        Vector<double> fourth = square * square;
        Vector<double> even = Horner(fourth, 1, 1.0 / 120, 1.0 / 362880, 1.0 / 6227020800, 1.0 / 355687428096000);
        Vector<double> odd = Horner(
            fourth,
            1.0 / 6,
            1.0 / 5040,
            1.0 / 39916800,
            1.0 / 1307674368000,
            1.0 / 121645100408832000
        );
        return x * (even - square * odd);
    }

    /// <summary>Steele, Lea and Flood's SplitMix64, in each lane.</summary>
    private struct SplitMix(Vector<double> seed)
    {
        private Vector<ulong> _state = Vector.AsVectorUInt64(seed);

        [MethodImpl(Inline)]
        public Vector<double> Next()
        {
            Vector<ulong> bits = _state += new Vector<ulong>(0x9E3779B97F4A7C15);
            bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
            bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
            bits ^= bits >> 31;
            Vector<double> fromOne = Vector.AsVectorDouble((bits >> (64 - FractionBits)) | Vector.AsVectorUInt64(One));
            return fromOne - new Vector<double>(1 - 0.5 / Parts);
        }
    }
}
