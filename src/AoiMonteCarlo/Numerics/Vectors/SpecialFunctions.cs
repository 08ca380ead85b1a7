using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Numerics;

/// <summary>The error function and binomial coefficients, with the same bits on every processor.</summary>
internal static class SpecialFunctions
{
    private const MethodImplOptions Compiled = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private const double TwoOverRootPi = 1.1283791670955126;

    // Below this the series of erf is short, and from here on the trapezoidal rule for erfc cancels little.
    private const double SeriesBelow = 0.5;
    private const int SeriesTerms = 13;

    // With the step h the rule is off by exp(−π²/h²), and its last weight is as small.
    private const double Step = 0.5;
    private const int Steps = 13;

    // Past this, erfc is 0 in doubles.
    private const double Vanishes = 28;

    private static readonly double[] Weights =
    [
        .. Enumerable.Range(0, Steps + 1).Select(k => WideMath.Exp(new(-k * k * Step * Step))[0]),
    ];

    private static Vector<double> One => Vector<double>.One;

    private static Vector<double> Infinity => new(double.PositiveInfinity);

    [MethodImpl(Compiled)]
    public static Vector<double> Erf(Vector<double> x) =>
        Vector.ConditionalSelect(IsFar(x), Vector.CopySign(One - Tail(x), x), Series(x));

    [MethodImpl(Compiled)]
    public static Vector<double> Erfc(Vector<double> x)
    {
        Vector<double> tail = Tail(x);
        tail = Vector.ConditionalSelect(Vector.LessThan(x, Vector<double>.Zero), One + One - tail, tail);
        return Vector.ConditionalSelect(IsFar(x), tail, One - Series(x));
    }

    /// <summary>It is 0 for a k outside 0 to n, and NaN unless both are whole and n is not negative.</summary>
    [MethodImpl(Compiled)]
    public static Vector<double> Binomial(Vector<double> n, Vector<double> k)
    {
        Vector<long> isSound = IsWhole(n) & IsWhole(k) & Vector.GreaterThanOrEqual(n, Vector<double>.Zero);
        Vector<double> factors = Vector.ConditionalSelect(isSound, Vector.MinNative(k, n - k), Vector<double>.Zero);
        Vector<double> result = Vector.ConditionalSelect(Vector.LessThan(factors, Vector<double>.Zero), default, One);
        DoubleDouble product = DoubleDouble.Of(1);
        Vector<long> isOpen = Vector.GreaterThanOrEqual(factors, One);
        // Each factor is at least 2, so the product overflows within 1,024 of them.
        for (Vector<double> j = One; isOpen != Vector<long>.Zero; j += One)
        {
            product *= DoubleDouble.Quotient(n - factors + j, DoubleDouble.Of(j));
            Vector<long> isFinite = Vector.LessThan(Vector.Abs(product.High), Infinity);
            result = Vector.ConditionalSelect(
                isOpen,
                Vector.ConditionalSelect(isFinite, product.High, Infinity),
                result
            );
            isOpen &= isFinite & Vector.LessThan(j, factors);
        }

        return Vector.ConditionalSelect(isSound, result, new(double.NaN));
    }

    private static Vector<long> IsWhole(Vector<double> x) => Vector.Equals(x - Vector.Floor(x), Vector<double>.Zero);

    private static Vector<long> IsFar(Vector<double> x) => Vector.GreaterThanOrEqual(Vector.Abs(x), new(SeriesBelow));

    /// <summary>Maclaurin's series of erf: 2/√π times the sum of x·(−x²)ⁿ / (n!·(2n + 1)).</summary>
    private static Vector<double> Series(Vector<double> x)
    {
        Vector<double> square = x * x;
        Vector<double> rest = Vector<double>.Zero;
        for (int n = SeriesTerms; n > 0; n--)
            rest = (new Vector<double>(1.0 / (2 * n + 1)) - rest) * (square * (1.0 / n));

        return (x - x * rest) * TwoOverRootPi;
    }

    /// <summary>
    /// erfc |x|, which is 2x/π times the integral of exp(−x² − t²)/(t² + x²) over t above 0. It takes the trapezoidal
    /// rule, with Chiarella and Reichel's term for the pole at t = ix.
    /// </summary>
    private static Vector<double> Tail(Vector<double> signed)
    {
        Vector<double> x = Vector.Min(Vector.Abs(signed), new(Vanishes));
        DoubleDouble square = DoubleDouble.Of(x) * DoubleDouble.Of(x);
        Vector<double> sum = Vector<double>.Zero;
        for (int k = Steps; k > 0; k--)
            sum += new Vector<double>(Weights[k]) / (square.High + new Vector<double>(k * k * Step * Step));

        sum += One / (square.High + square.High);
        Vector<double> rule = sum * x * (2 * Step / Math.PI) * (One - square.Low) * WideMath.Exp(-square.High);
        Vector<double> pole = (One + One) / (WideMath.Exp(x * (2 * Math.PI / Step)) - One);
        return Vector.ConditionalSelect(Vector.LessThan(x, new(Math.PI / Step)), rule - pole, rule);
    }
}
