using System.Globalization;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Plots.Painting;

/// <summary>Numbers as an axis shows them: the same in every culture, and with a true minus sign.</summary>
internal static class TickLabels
{
    // Past either of these, a number written in full is too long for a label.
    private const int MostDecimals = 6;
    private const double LeastTooLarge = 1e7;

    // Such a number keeps enough digits to tell close ticks apart, and too few to show rounding.
    private const int DigitsOfLongNumber = 10;

    // A space is half as wide as a digit. A power needs room for its 10, a little to spare, and its exponent.
    private const int SpacesForTen = 5;
    private const int SpacesPerDigit = 2;

    public static string Rounded(double value) => WithMinus(Numbers.Rounded(value));

    public static string WithDecimals(double value, int decimals)
    {
        if (decimals > MostDecimals || Math.Abs(value) >= LeastTooLarge)
            return WithMinus(Numbers.Rounded(value, DigitsOfLongNumber).ToLowerInvariant());
        return WithMinus(value.ToString("F" + Numbers.Text(decimals), CultureInfo.InvariantCulture));
    }

    public static string Exponent(int exponent) => WithMinus(Numbers.Text(exponent));

    /// <summary>No-break spaces that keep room for a power of ten, which is drawn over them.</summary>
    public static string BlankForPower(int exponent) =>
        new('\u00A0', SpacesForTen + SpacesPerDigit * Exponent(exponent).Length);

    private static string WithMinus(string number) => number.Replace('-', '−');
}
