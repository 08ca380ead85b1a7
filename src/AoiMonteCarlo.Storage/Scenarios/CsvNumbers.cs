using System.Globalization;
using System.Text.RegularExpressions;

namespace AoiMonteCarlo.Storage.Scenarios;

/// <summary>What one cell of a table holds.</summary>
internal static partial class CsvNumbers
{
    private static readonly string[] MissingWords = ["", "nan", "na", "n/a", "null", "none", "<na>"];

    /// <summary>
    /// Null for a word or a missing value. A comma is a decimal mark, and spaces may group thousands.
    /// </summary>
    public static double? Of(string cell)
    {
        if (SpacedThousands().IsMatch(cell))
            cell = string.Concat(cell.Where(sign => !char.IsWhiteSpace(sign)));

        string digits = (cell.EndsWith('%') ? cell[..^1].TrimEnd() + "e-2" : cell).Replace(',', '.');
        return
            double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && !double.IsNaN(number)
            ? number
            : cell.ToLowerInvariant() switch
            {
                "true" => 1,
                "false" => 0,
                "inf" or "+inf" or "∞" => double.PositiveInfinity,
                "-inf" or "-∞" => double.NegativeInfinity,
                _ => null,
            };
    }

    public static bool IsNumber(string cell) => Of(cell) is not null;

    /// <summary>Whether it is neither a number nor stands for a missing one.</summary>
    public static bool IsWord(string cell) =>
        !IsNumber(cell) && !MissingWords.Contains(cell.ToLowerInvariant()) && !SpreadsheetError().IsMatch(cell);

    /// <summary>Whether it has digits as a measured value has, and not as a name such as s1 or 2 has.</summary>
    public static bool LooksMeasured(string cell) => Fraction().IsMatch(cell);

    /// <summary>Whether it has such digits anywhere, as "about 0.9" has, or begins as "10 m" does.</summary>
    public static bool MayBeValue(string cell) =>
        AnyFraction().IsMatch(cell) || (IsWord(cell) && char.IsAsciiDigit(cell[0]));

    [GeneratedRegex(@"\d[.,．]\d")]
    private static partial Regex AnyFraction();

    [GeneratedRegex(@"^-?[1-9]\d{0,2}(\p{Zs}\d{3})+([.,]\d+)?\z")]
    private static partial Regex SpacedThousands();

    [GeneratedRegex(@"^#([A-Z/0]+[!?]|N/[AV]|NV)\z")]
    private static partial Regex SpreadsheetError();

    [GeneratedRegex(@"^[-+]?\w?\d*[.,/]\d+\w?\z")]
    private static partial Regex Fraction();
}
