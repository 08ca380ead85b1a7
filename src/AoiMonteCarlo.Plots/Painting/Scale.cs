using System.Globalization;
using AoiMonteCarlo.Text;
using ScottPlot;

namespace AoiMonteCarlo.Plots.Painting;

/// <summary>An axis's range and ticks. ScottPlot has no log axis, and its own tick labels follow the culture.</summary>
internal sealed class Scale
{
    // An infinite value stands this share of the finite range beyond it.
    private const double LimitGap = 0.2;

    private readonly bool _log,
        _whole,
        _hasFinite;
    private readonly double _finiteMax;

    /// <param name="values">What the axis must hold.</param>
    /// <param name="log">Whether it is logarithmic.</param>
    /// <param name="margin">The room at each end, as a share of the range.</param>
    public Scale(IEnumerable<double> values, bool log, double margin = 0.04)
    {
        _log = log;
        double[] all = [.. values.Select(value => log ? Math.Log10(value) : value)],
            places = Array.FindAll(all, double.IsFinite);
        _hasFinite = places.Length > 0;
        _whole = !log && places.Distinct().Count() > 1 && places.All(double.IsInteger);
        double least = places.DefaultIfEmpty().Min(),
            most = places.DefaultIfEmpty().Max();
        double pad =
            most - least > 1e-12 * Math.Abs(most)
                ? margin * (most - least)
                : Math.Max(0.05 * Math.Abs(most), log || most == 0 ? 0.5 : 0);
        (Min, Max, _finiteMax) = (least - pad, most + pad, most + pad);
        if (!all.Contains(double.PositiveInfinity))
            return;
        double gap = LimitGap * (Max - Min);
        Limit = _hasFinite ? (_finiteMax + gap / 4, _finiteMax + gap) : (Min, Max);
        Max = Limit.Value.To;
    }

    /// <summary>
    /// The stretch past the end of the numbers in whose middle an infinite value stands, if there is one.
    /// </summary>
    public (double From, double To)? Limit { get; }

    /// <summary>The label of its tick.</summary>
    public string LimitName { get; init; } = "";

    /// <summary>If not null, the ticks stand at these values, as far as their labels have room.</summary>
    public double[]? Marked { get; init; }

    public double Min { get; }

    public double Max { get; }

    /// <summary>The exponents of ticks that are drawn by hand, since few fonts have all the superscript digits.</summary>
    public List<int> Powers { get; } = [];

    public double Place(double value) =>
        double.IsPositiveInfinity(value) && Limit is (double from, double to) ? (from + to) / 2
        : _log ? Math.Log10(value)
        : value;

    /// <summary>With <paramref name="raised"/>, a power of ten gets a blank label as wide as it needs, and is listed in <see cref="Powers"/>.</summary>
    public List<Tick> Ticks(int most, bool raised = true)
    {
        List<Tick> ticks = [];
        if (Limit is not null)
            ticks.Add(Tick.Major(Place(double.PositiveInfinity), LimitName));
        if (Limit is not null && !_hasFinite)
            return ticks;
        if (Marked is not null)
            return [.. ticks, .. MarkedTicks(most)];
        if (_log && _finiteMax - Min >= 0.7)
        {
            AddLogTicks(ticks, most, raised);
            return ticks;
        }

        (double from, double to) = _log ? (Math.Pow(10, Min), Math.Pow(10, _finiteMax)) : (Min, _finiteMax);
        double decade = Math.Pow(10, Math.Floor(Math.Log10((to - from) / most)));
        double step = ((double[])[1, 2, 5, 10])
            .Select(factor => factor * decade)
            .First(candidate => (to - from) / candidate <= most);
        step = _whole && to - from > 2 ? Math.Max(step, 1) : step;
        for (double i = Math.Ceiling(from / step); i * step <= to + 1e-9 * step; i++)
            ticks.Add(
                Tick.Major(
                    Place(i * step),
                    Text(i * step + 0.0, Math.Max(0, (int)-Math.Floor(Math.Log10(step) + 1e-9)))
                )
            );
        return ticks;
    }

    private IEnumerable<Tick> MarkedTicks(int most)
    {
        // Labels may stand a little closer than the automatic ones do.
        double room = 0.7 * (Max - Min) / most,
            last = double.NegativeInfinity;
        foreach (double value in Marked!)
        {
            if (Place(value) - last >= room)
                yield return Tick.Major(last = Place(value), Numbers.Rounded(value).Replace('-', '−'));
        }
    }

    private static string Text(double value, int decimals) =>
        (
            decimals > 6 || Math.Abs(value) >= 1e7
                ? Numbers.Rounded(value, 10).ToLowerInvariant()
                : value.ToString("F" + Numbers.Text(decimals), CultureInfo.InvariantCulture)
        ).Replace('-', '−');

    private string Power(int exponent, bool raised)
    {
        if (!raised)
            return "1e" + Numbers.Text(exponent).Replace('-', '−');
        Powers.Add(exponent);
        return new('\u00A0', 5 + 2 * Numbers.Text(exponent).Length);
    }

    private void AddLogTicks(List<Tick> ticks, int most, bool raised)
    {
        int every = (int)Math.Ceiling((_finiteMax - Min) / most);
        bool between = _finiteMax - Min <= 2.4,
            powers = !between && (Min < -3 || _finiteMax >= 5);
        for (int exponent = (int)Math.Floor(Min); exponent <= _finiteMax; exponent++)
        {
            for (int digit = 1; digit < 10; digit++)
            {
                double place = exponent + Math.Log10(digit);
                if (place < Min || place > _finiteMax)
                    continue;
                if (
                    digit == 1
                        ? exponent % every == 0
                        : between && (digit is 2 or 5 || (digit == 3 && _finiteMax - Min < 1.3))
                )
                    ticks.Add(
                        Tick.Major(
                            place,
                            powers
                                ? Power(exponent, raised)
                                : Text(digit * Math.Pow(10, exponent), Math.Max(-exponent, 0))
                        )
                    );
                else if (every == 1)
                    ticks.Add(Tick.Minor(place));
            }
        }
    }
}
