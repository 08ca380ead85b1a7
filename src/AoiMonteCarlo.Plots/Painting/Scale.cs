using ScottPlot;

namespace AoiMonteCarlo.Plots.Painting;

/// <summary>An axis's range and ticks. ScottPlot has no log axis, and its own tick labels follow the culture.</summary>
internal sealed class Scale
{
    // Keeps the outermost markers off the frame.
    private const double UsualMargin = 0.04;

    // Values that differ by less than this share of their size differ only by rounding, and count as one.
    private const double SameValue = 1e-12;

    // A single value has no range to take a margin from. It gets a share of its size, or a fixed room at 0 or in logs.
    private const double SingleValueShare = 0.05;
    private const double SingleValueRoom = 0.5;

    // An infinite value has a stretch that ends this share of the finite range beyond it.
    private const double LimitGap = 0.2;

    // The first part of that room stays empty, to set the stretch apart from the numbers.
    private const double LimitBreak = 0.25;

    // A log axis of fewer decades may hold only one of 1, 2 and 5, so it takes evenly spaced values.
    private const double LeastLogDecades = 0.7;

    // Whole values get whole ticks only over a longer range than this, since a shorter one would have too few.
    private const double ShortWholeRange = 2;

    // Keeps rounding from losing the last tick, or from adding a decimal to the labels.
    private const double RoundingSlack = 1e-9;

    // Labels at given values may stand a little closer than the automatic ones do.
    private const double MarkedSpacing = 0.7;

    // Up to these many decades, powers of ten alone would be too few labels. So 2 and 5 have them too, and then 3.
    private const double DecadesWithTwoAndFive = 2.4;
    private const double DecadesWithThree = 1.3;

    // Past these exponents a number written in full has too many zeros to count.
    private const int LeastPlainExponent = -3;
    private const int FirstRaisedExponent = 5;

    // The steps between ticks that are easy to count in, times a power of ten.
    private static readonly double[] RoundSteps = [1, 2, 5, 10];

    private readonly bool _log;
    private readonly bool _whole;
    private readonly bool _hasFinite;
    private readonly double _finiteMax;

    /// <param name="values">What the axis must hold.</param>
    /// <param name="margin">The room at each end, as a share of the range.</param>
    public Scale(IEnumerable<double> values, bool log, double margin = UsualMargin)
    {
        _log = log;
        double[] all = [.. values.Select(value => log ? Math.Log10(value) : value)];
        double[] places = Array.FindAll(all, double.IsFinite);
        _hasFinite = places.Length > 0;
        _whole = !log && places.Distinct().Count() > 1 && places.All(double.IsInteger);
        double least = places.DefaultIfEmpty().Min();
        double most = places.DefaultIfEmpty().Max();
        bool hasRange = most - least > SameValue * Math.Abs(most);
        double pad = hasRange ? margin * (most - least) : RoomAround(most);
        Min = least - pad;
        Max = most + pad;
        _finiteMax = Max;
        if (!all.Contains(double.PositiveInfinity))
            return;
        double gap = LimitGap * (Max - Min);
        Limit = _hasFinite ? (_finiteMax + LimitBreak * gap, _finiteMax + gap) : (Min, Max);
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

    /// <summary>The exponents of ticks that are drawn apart, since few fonts have all the superscript digits.</summary>
    public List<int> Powers { get; } = [];

    private double Decades => _finiteMax - Min;

    public double Place(double value)
    {
        if (double.IsPositiveInfinity(value) && Limit is (double from, double to))
            return (from + to) / 2;
        return _log ? Math.Log10(value) : value;
    }

    /// <summary>
    /// With <paramref name="raised"/>, a power of ten gets a blank label as wide as it needs, and is listed in
    /// <see cref="Powers"/>.
    /// </summary>
    public List<Tick> Ticks(int most, bool raised = true)
    {
        List<Tick> ticks = [];
        if (Limit is not null)
            ticks.Add(Tick.Major(Place(double.PositiveInfinity), LimitName));
        if (Limit is not null && !_hasFinite)
            return ticks;
        if (Marked is not null)
            ticks.AddRange(MarkedTicks(Marked, most));
        else if (_log && Decades >= LeastLogDecades)
            ticks.AddRange(LogTicks(most, raised));
        else
            ticks.AddRange(EvenTicks(most));
        return ticks;
    }

    private double RoomAround(double single)
    {
        double least = _log || single == 0 ? SingleValueRoom : 0;
        return Math.Max(SingleValueShare * Math.Abs(single), least);
    }

    private double ValueAt(double place) => _log ? Math.Pow(10, place) : place;

    private IEnumerable<Tick> MarkedTicks(double[] values, int most)
    {
        double room = MarkedSpacing * (Max - Min) / most;
        double last = double.NegativeInfinity;
        foreach (double value in values)
        {
            double place = Place(value);
            if (place - last >= room)
            {
                last = place;
                yield return Tick.Major(place, TickLabels.Rounded(value));
            }
        }
    }

    private IEnumerable<Tick> EvenTicks(int most)
    {
        double from = ValueAt(Min);
        double to = ValueAt(_finiteMax);
        double step = RoundStep(to - from, most);
        int decimals = Math.Max(0, (int)-Math.Floor(Math.Log10(step) + RoundingSlack));
        for (double i = Math.Ceiling(from / step); i * step <= to + RoundingSlack * step; i++)
        {
            double value = i * step;
            // Adding 0 takes the sign from a negative zero.
            yield return Tick.Major(Place(value), TickLabels.WithDecimals(value + 0.0, decimals));
        }
    }

    /// <summary>The least round step that cuts a range into no more than so many parts.</summary>
    private double RoundStep(double range, int most)
    {
        double decade = Math.Pow(10, Math.Floor(Math.Log10(range / most)));
        double step = RoundSteps.Select(factor => factor * decade).First(candidate => range / candidate <= most);
        return _whole && range > ShortWholeRange ? Math.Max(step, 1) : step;
    }

    private IEnumerable<Tick> LogTicks(int most, bool raised)
    {
        int decadesPerLabel = (int)Math.Ceiling(Decades / most);
        for (int exponent = (int)Math.Floor(Min); exponent <= _finiteMax; exponent++)
        {
            for (int digit = 1; digit < 10; digit++)
            {
                double place = exponent + Math.Log10(digit);
                if (place < Min || place > _finiteMax)
                    continue;
                if (HasLabel(digit, exponent, decadesPerLabel))
                    yield return Tick.Major(place, LogLabel(digit, exponent, raised));
                else if (decadesPerLabel == 1)
                    yield return Tick.Minor(place);
            }
        }
    }

    private bool HasLabel(int digit, int exponent, int decadesPerLabel) =>
        digit switch
        {
            1 => exponent % decadesPerLabel == 0,
            2 or 5 => Decades <= DecadesWithTwoAndFive,
            3 => Decades < DecadesWithThree,
            _ => false,
        };

    private string LogLabel(int digit, int exponent, bool raised)
    {
        bool onlyPowers = Decades > DecadesWithTwoAndFive;
        bool hasLongNumbers = Min < LeastPlainExponent || _finiteMax >= FirstRaisedExponent;
        if (!onlyPowers || !hasLongNumbers)
            return TickLabels.WithDecimals(digit * Math.Pow(10, exponent), Math.Max(-exponent, 0));
        if (!raised)
            return "1e" + TickLabels.Exponent(exponent);
        Powers.Add(exponent);
        return TickLabels.BlankForPower(exponent);
    }
}
