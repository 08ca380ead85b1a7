using System.Text.RegularExpressions;

namespace AoiMonteCarlo.Language;

/// <summary>Tells a formula from the other items of a list, and makes a setting's value of what it gives.</summary>
internal static partial class ValueFormula
{
    // Such as 2.2*n, whose last bit may be off.
    private const double NearWhole = 1e-9;

    private static readonly string[] OtherRanges = ["range", "arange", "geomspace", "seq", "colon"];

    /// <summary>Whether an item is neither a number nor a range, nor an attempt at one.</summary>
    public static bool MayBe(string item) =>
        item.Length > 0
        && !ValueParser.IsNumber(item)
        && !RangeParser.IsCall(item)
        && !OtherNotation().IsMatch(item)
        && (!item.Contains(':') || item.Contains('?') || ColonIndex().IsMatch(item));

    /// <summary>Null for a mistyped number or list, which has a better message than a formula would.</summary>
    /// <exception cref="ExperimentException">It is a formula with a mistake.</exception>
    public static Formula? Read(Setting setting, string item, Source? source)
    {
        try
        {
            Formula formula = new(setting.Name, item, source);
            bool isOtherRange =
                formula.Tree is CallSyntax { Arguments: [_, _, ..] } call
                && OtherRanges.Contains(ForeignSyntax.WithoutLibrary(call.Name));
            return isOtherRange ? null : formula;
        }
        catch (ExperimentException) when (OnlyFigures().IsMatch(item))
        {
            return null;
        }
    }

    /// <summary>Null if the setting does not take the number.</summary>
    public static Value? ValueOf(Setting setting, double number)
    {
        if (number == double.PositiveInfinity && setting.Words.Contains(Setting.Unlimited))
            return new(double.NaN, Word: Setting.Unlimited);

        double nearest = Math.Clamp(number, setting.Min, setting.Max);
        if (Math.Abs(number - nearest) <= Probability.Rounding * (nearest == 0 ? 1 : Math.Abs(nearest)))
            number = nearest;
        if (setting.Kind != ValueKind.Whole)
            return setting.Admits(number) ? new(number + 0.0) : null;

        double whole = Math.Round(number) + 0.0;
        return Math.Abs(number - whole) <= NearWhole && setting.Admits(whole) ? new(whole, (long)whole) : null;
    }

    [GeneratedRegex(@"[\[(,] *: *[\]),]")]
    private static partial Regex ColonIndex();

    /// <summary>A list in square brackets, a number in another base or with a unit, or NaN.</summary>
    [GeneratedRegex(
        @"^[\[{]|^[^\[]*\]|^0x|[0-9] *dB\z|^[+-]?nan\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex OtherNotation();

    [GeneratedRegex(@"^([^\p{L}*/^]|[eE])*\z")]
    private static partial Regex OnlyFigures();
}
