using System.Globalization;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Input;

/// <summary>
/// An interpolated string whose numbers are the same in every culture. Unlike a <see cref="FormattableString"/>, it
/// can be written in several pieces joined by +.
/// </summary>
[InterpolatedStringHandler]
internal ref struct InvariantText(int literalLength, int formattedCount)
{
    private DefaultInterpolatedStringHandler _text = new(literalLength, formattedCount, CultureInfo.InvariantCulture);

    public void AppendLiteral(string text) => _text.AppendLiteral(text);

    public void AppendFormatted<T>(T value, string? format = null) => _text.AppendFormatted(value, format);

    public override string ToString() => _text.ToString();
}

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

    /// <summary>A value that was refused, with all its digits if rounding would make it one that is allowed.</summary>
    public static string RoundedApart(double value, int digits, Func<double, bool> isAllowed) =>
        double.IsFinite(value) && !isAllowed(RoundTo(value, digits)) ? Rounded(value, digits) : Text(value);

    public static double RoundTo(double value, int digits) =>
        double.Parse(
            value.ToString("E" + Text(digits - 1), CultureInfo.InvariantCulture),
            CultureInfo.InvariantCulture
        );
}
