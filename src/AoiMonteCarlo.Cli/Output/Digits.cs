using System.Globalization;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>Numbers for people: no more digits than an interval supports.</summary>
internal static class Digits
{
    /// <summary>For a number with no interval: enough to compare by eye, and still narrow in a table.</summary>
    public const int WithoutInterval = 7;

    // A half-width is itself an estimate, so a third digit would be noise.
    private const int HalfWidthDigits = 2;

    // One ± would mislead if the two sides differed by more than this share of the longer.
    private const double MostLopsidedness = 0.1;

    // Past these, leading zeros are hard to count, so a number gets an exponent.
    private const int MostPlainHalfWidthDecimals = 7;
    private const int MostPlainDecimals = 6;
    private const double LeastPlainValue = 1e-4;

    // They keep a cell narrow, however tight its interval.
    private const int MostMantissaDecimals = 8;
    private const int MostDecimals = 15;

    // Three digits reach from one prefix to the next.
    private const int CountDigits = 3;
    private const string Prefixes = "kMGTPE";

    // A duration is a forecast, so it is rough and never shown as zero.
    private const int DurationDigits = 2;
    private const double LeastSeconds = 0.1;

    // Each unit gives way to the next at 100 s, 100 min and a little over two days, so that the number stays short.
    private const double MinutesFromSeconds = 100;
    private const double HoursFromSeconds = 6000;
    private const double DaysFromSeconds = 200_000;

    /// <summary>value ± half-width, to two digits of the half-width. A lopsided interval shows its ends.</summary>
    public static string Interval(double mean, double? low, double? high)
    {
        if (low is not double from || high is not double to || from == to)
            return Numbers.Rounded(mean, WithoutInterval);
        if (double.IsInteger(mean) && double.IsInteger(from) && double.IsInteger(to))
            return $"{Numbers.Text(mean)} [{Numbers.Text(from)}, {Numbers.Text(to)}]";

        double above = to - mean;
        double below = mean - from;
        double half = Math.Max(above, below);
        int decimals = HalfWidthDigits - 1 - Exponent(Numbers.RoundTo(half, HalfWidthDigits));
        if (Math.Abs(above - below) > MostLopsidedness * half)
            return $"{Show(mean, decimals)} [{Show(from, decimals)}, {Show(to, decimals)}]";

        string halfWidth =
            decimals > MostPlainHalfWidthDecimals ? Scientific(half, HalfWidthDigits - 1) : Show(half, decimals);
        return $"{Show(mean, decimals)} ± {halfWidth}";
    }

    /// <summary>Such as 1.2 G.</summary>
    public static string Count(double value)
    {
        double rounded = Math.Max(Numbers.RoundTo(value, CountDigits), 1);
        int powerOf1000 = Math.Clamp((int)Math.Floor(Math.Log10(rounded) / 3), 0, Prefixes.Length);
        string number = Numbers.Rounded(value / Math.Pow(1000, powerOf1000), CountDigits);
        return powerOf1000 == 0 ? number : $"{number} {Prefixes[powerOf1000 - 1]}";
    }

    public static string Duration(TimeSpan time)
    {
        (double amount, string unit) = time.TotalSeconds switch
        {
            < MinutesFromSeconds => (Math.Max(time.TotalSeconds, LeastSeconds), "s"),
            < HoursFromSeconds => (time.TotalMinutes, "min"),
            < DaysFromSeconds => (time.TotalHours, "h"),
            _ => (time.TotalDays, "days"),
        };
        return $"{Numbers.Rounded(amount, DurationDigits)} {unit}";
    }

    private static string Show(double value, int decimals)
    {
        bool isTiny = value != 0 && Math.Abs(value) < LeastPlainValue;
        if (isTiny && decimals > MostPlainDecimals)
            return Scientific(value, Math.Clamp(decimals + Exponent(value), 1, MostMantissaDecimals));

        string format = "F" + Numbers.Text(Math.Clamp(decimals, 0, MostDecimals));
        return value.ToString(format, CultureInfo.InvariantCulture);
    }

    private static string Scientific(double value, int decimals)
    {
        string format = "0." + new string('0', decimals) + "e0";
        return value.ToString(format, CultureInfo.InvariantCulture);
    }

    private static int Exponent(double value) => (int)Math.Floor(Math.Log10(Math.Abs(value)));
}
