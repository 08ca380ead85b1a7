using System.Globalization;
using AoiMonteCarlo.Experiments;
using ScottPlot.TickGenerators;

namespace AoiMonteCarlo.Plots;

/// <summary>An axis's range and ticks. ScottPlot has no log axis, and its own tick labels follow the culture.</summary>
internal sealed class Scale
{
    private readonly bool _log, _whole;

    public Scale(IEnumerable<double> values, bool log, double margin = 0.04)
    {
        _log = log;
        double[] places = [.. values.Select(Place).Where(double.IsFinite).DefaultIfEmpty()];
        _whole = !log && places.Distinct().Count() > 1 && places.All(double.IsInteger);
        double least = places.Min(), most = places.Max();
        double pad = most - least > 1e-12 * Math.Abs(most) ? margin * (most - least) : Math.Max(0.05 * Math.Abs(most), log || most == 0 ? 0.5 : 0);
        (Min, Max) = (least - pad, most + pad);
    }

    public double Min { get; }

    public double Max { get; }

    /// <summary>The exponents of ticks that are drawn by hand, since few fonts have all the superscript digits.</summary>
    public List<int> Powers { get; } = [];

    public double Place(double value) => _log ? Math.Log10(value) : value;

    /// <summary>With <paramref name="raised"/>, a power of ten gets a blank label as wide as it needs, and is listed in <see cref="Powers"/>.</summary>
    public NumericManual Ticks(int most, bool raised = true)
    {
        NumericManual ticks = new();
        if (_log && Max - Min >= 0.7)
        {
            AddLogTicks(ticks, most, raised);
            return ticks;
        }

        (double from, double to) = _log ? (Math.Pow(10, Min), Math.Pow(10, Max)) : (Min, Max);
        double decade = Math.Pow(10, Math.Floor(Math.Log10((to - from) / most)));
        double step = ((double[])[1, 2, 5, 10]).Select(factor => factor * decade).First(candidate => (to - from) / candidate <= most);
        step = _whole && to - from > 2 ? Math.Max(step, 1) : step;
        for (double i = Math.Ceiling(from / step); i * step <= to + 1e-9 * step; i++)
            ticks.AddMajor(Place(i * step), Text(i * step + 0.0, Math.Max(0, (int)-Math.Floor(Math.Log10(step) + 1e-9))));
        return ticks;
    }

    private static string Text(double value, int decimals) =>
        (decimals > 6 || Math.Abs(value) >= 1e7 ? Numbers.Rounded(value, 10).ToLowerInvariant() : value.ToString("F" + Numbers.Text(decimals), CultureInfo.InvariantCulture)).Replace('-', '−');

    private string Power(int exponent, bool raised)
    {
        if (!raised)
            return "1e" + Numbers.Text(exponent).Replace('-', '−');
        Powers.Add(exponent);
        return new('\u00A0', 5 + 2 * Numbers.Text(exponent).Length);
    }

    private void AddLogTicks(NumericManual ticks, int most, bool raised)
    {
        int every = (int)Math.Ceiling((Max - Min) / most);
        bool between = Max - Min <= 2.4, powers = !between && (Min < -3 || Max >= 5);
        for (int exponent = (int)Math.Floor(Min); exponent <= Max; exponent++)
        {
            for (int digit = 1; digit < 10; digit++)
            {
                double place = exponent + Math.Log10(digit);
                if (place < Min || place > Max)
                    continue;
                if (digit == 1 ? exponent % every == 0 : between && (digit is 2 or 5 || (digit == 3 && Max - Min < 1.3)))
                    ticks.AddMajor(place, powers ? Power(exponent, raised) : Text(digit * Math.Pow(10, exponent), Math.Max(-exponent, 0)));
                else if (every == 1)
                    ticks.AddMinor(place);
            }
        }
    }
}
