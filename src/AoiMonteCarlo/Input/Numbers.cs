using System.Globalization;

namespace AoiMonteCarlo.Input;

/// <summary>Numbers as text, the same in every culture.</summary>
internal static class Numbers
{
    // Enough to recognise a number in a sentence.
    private const int MessageDigits = 4;

    /// <summary>The shortest text that reads back as the same double.</summary>
    public static string Text(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    public static string Text(long value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>Numbers as a setting's list of values.</summary>
    public static string List(IEnumerable<double> values) => string.Join(',', values.Select(Text));

    /// <summary>A number rounded for a message.</summary>
    public static string Rounded(double value, int digits = MessageDigits) => Text(RoundTo(value, digits));

    public static double RoundTo(double value, int digits) =>
        double.Parse(
            value.ToString("E" + Text(digits - 1), CultureInfo.InvariantCulture),
            CultureInfo.InvariantCulture
        );
}
