using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Numerics;

/// <summary>
/// Tests of the form "level &lt; ratio · x" in narrow lanes, as ⌊level · factor⌋ &lt; x · <see cref="Scale"/>. Each
/// factor is fitted to the products that the wide code works out, rounding and all, so the two never differ. The choice
/// of scale is what lets a factor of only 16 binary places be that close.
/// </summary>
/// <param name="Scale">The same for all tests.</param>
/// <param name="Factors">For each test, in units of 2⁻¹⁶.</param>
/// <param name="Reach">The highest level at which all are exact, or −1.</param>
internal sealed record NarrowRatios(int Scale, long[] Factors, int Reach)
{
    public const int FractionBits = 16;

    // A longer search would be felt in a sweep of short points, and seldom reaches further.
    private const int MostX = 1 << 12;
    private const int MostScale = 1 << 10;

    // A sweep has few ratios, or else one for each point, and then nothing is gained by keeping more.
    private const int MostKept = 1 << 10;

    private static readonly ConcurrentDictionary<object, NarrowRatios> Kept = [];

    /// <summary>Whether no factor has a whole part, which spares a multiplication.</summary>
    public bool AreFractions => Array.TrueForAll(Factors, factor => factor <= ushort.MaxValue);

    /// <summary>
    /// The highest x whose product with the scale fits a lane. It passes every test, as any higher x does.
    /// </summary>
    public int MostScaled => short.MaxValue / Scale;

    /// <summary>Fits once for all points and tiles that give the same <paramref name="key"/>.</summary>
    public static NarrowRatios Shared(object key, Func<NarrowRatios> fit)
    {
        if (Kept.TryGetValue(key, out NarrowRatios? known))
            return known;
        if (Kept.Count >= MostKept)
            Kept.Clear();
        return Kept[key] = fit();
    }

    /// <summary>The scale and factors that reach furthest.</summary>
    /// <param name="products">Each test's ratio · x. It is not negative and never falls as x rises.</param>
    public static NarrowRatios Fit(
        Func<int, double>[] products,
        int highestX = int.MaxValue,
        double mostScale = MostScale
    )
    {
        Window[] windows = Array.ConvertAll(products, product => new Window(product));
        (int scale, long[] factors) = (1, new long[products.Length]);
        (int Scale, int Reach) best = (1, -1);
        long[] bestFactors = new long[products.Length];
        for (int x = 1; x <= Math.Min(highestX, MostX) && best.Reach < NarrowLanes.Highest; x++)
        {
            int reach = NarrowLanes.Highest;
            foreach (Window window in windows)
            {
                int levelsBelow = window.Include(x);
                reach = x < highestX ? Math.Min(reach, levelsBelow - 1) : reach;
            }

            // Windows only shrink, so a scale that failed once is never tried again.
            while (scale <= Math.Min(mostScale, MostScale) && !TryScale(windows, scale, factors))
                scale++;
            if (scale > Math.Min(mostScale, MostScale))
                break;

            foreach (long factor in factors)
                reach = (int)
                    Math.Min(reach, ((long)(NarrowLanes.Highest - scale) << FractionBits) / Math.Max(factor, 1));
            if (reach > best.Reach)
            {
                best = (scale, reach);
                factors.CopyTo(bestFactors, 0);
            }
        }

        return new(best.Scale, bestFactors, best.Reach);
    }

    /// <summary>⌊level · factor⌋, for a factor's whole part and its fraction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Times(Vector<int> level, Vector<int> whole, Vector<int> fraction) =>
        NarrowLanes.Add(NarrowLanes.Multiply(level, whole), NarrowLanes.MultiplyHigh(level, fraction));

    /// <summary>x · scale, where an x above <see cref="MostScaled"/> counts as that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Scaled(Vector<int> x, Vector<int> scale, Vector<int> mostScaled) =>
        NarrowLanes.Multiply(NarrowLanes.Min(x, mostScaled), scale);

    public short Whole(int test) => (short)(Factors[test] >> FractionBits);

    public short Fraction(int test) => (short)Factors[test];

    private static bool TryScale(Window[] windows, int scale, long[] factors)
    {
        for (int i = 0; i < windows.Length; i++)
        {
            if (!windows[i].TryFactor(scale, out factors[i]))
                return false;
        }

        return true;
    }

    /// <summary>The values of x / level that give one test's outcome at every x so far.</summary>
    private sealed class Window(Func<int, double> product)
    {
        private (long X, long Level) _atLeast = (0, 1);
        private (long X, long Level) _below = (1, 0);

        /// <returns>How many levels pass the test at this x, counting no further than narrow lanes hold.</returns>
        public int Include(int x)
        {
            int passing = (int)Math.Min(Math.Ceiling(product(x)), short.MaxValue);
            if (passing < short.MaxValue && x * _atLeast.Level > _atLeast.X * passing)
                _atLeast = (x, passing);
            if (x * _below.Level < _below.X * (passing - 1))
                _below = (x, passing - 1);
            return passing;
        }

        public bool TryFactor(int scale, out long factor)
        {
            long unit = (long)scale << FractionBits;
            factor = _atLeast.Level == 0 ? 0 : (unit * _atLeast.X + _atLeast.Level - 1) / _atLeast.Level;
            return _atLeast.Level > 0 && factor * _below.Level < unit * _below.X;
        }
    }
}
