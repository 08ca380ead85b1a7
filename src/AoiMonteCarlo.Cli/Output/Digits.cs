using System.Globalization;
using AoiMonteCarlo.Text;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>Numbers for people: no more digits than an interval supports.</summary>
internal static class Digits
{
    /// <summary>value ± half-width, to two digits of the half-width. A lopsided interval is given by its ends.</summary>
    public static string Interval(double mean, double? low, double? high)
    {
        if (low is not double from || high is not double to || from == to)
            return Numbers.Rounded(mean, 7);
        double half = Math.Max(to - mean, mean - from);
        int decimals = 1 - (int)Math.Floor(Math.Log10(Numbers.RoundTo(half, 2)));
        bool whole = double.IsInteger(mean) && double.IsInteger(from) && double.IsInteger(to);
        if (whole || Math.Abs(to - mean - (mean - from)) > 0.1 * half)
            return whole
                ? $"{Numbers.Text(mean)} [{Numbers.Text(from)}, {Numbers.Text(to)}]"
                : $"{Show(mean, decimals)} [{Show(from, decimals)}, {Show(to, decimals)}]";
        return $"{Show(mean, decimals)} ± {(decimals > 7 ? half.ToString("0.0e0", CultureInfo.InvariantCulture) : Show(half, decimals))}";
    }

    /// <summary>Such as 1.2 G.</summary>
    public static string Count(double value)
    {
        int step = Math.Clamp((int)Math.Floor(Math.Log10(Math.Max(Numbers.RoundTo(value, 3), 1)) / 3), 0, 6);
        return Numbers.Rounded(value / Math.Pow(1000, step), 3) + (step == 0 ? "" : " " + "kMGTPE"[step - 1]);
    }

    public static string Duration(TimeSpan time) =>
        time.TotalSeconds switch
        {
            < 100 => $"{Numbers.Rounded(Math.Max(time.TotalSeconds, 0.1), 2)} s",
            < 6000 => $"{Numbers.Rounded(time.TotalMinutes, 2)} min",
            < 200_000 => $"{Numbers.Rounded(time.TotalHours, 2)} h",
            _ => $"{Numbers.Rounded(time.TotalDays, 2)} days",
        };

    private static string Show(double value, int decimals) =>
        value != 0 && Math.Abs(value) < 1e-4 && decimals > 6
            ? value.ToString(
                "0."
                    + new string('0', Math.Clamp(decimals + (int)Math.Floor(Math.Log10(Math.Abs(value))), 1, 8))
                    + "e0",
                CultureInfo.InvariantCulture
            )
            : value.ToString("F" + Numbers.Text(Math.Clamp(decimals, 0, 15)), CultureInfo.InvariantCulture);
}
