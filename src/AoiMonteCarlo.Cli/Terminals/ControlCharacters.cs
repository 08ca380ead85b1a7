using System.Text.RegularExpressions;

namespace AoiMonteCarlo.Cli.Terminals;

/// <summary>
/// A file may hold text that a terminal would obey. Such a character is written as its code, as in <c>\u001B</c>.
/// </summary>
internal static partial class ControlCharacters
{
    public static string EscapeAll(string text) => Any().Replace(text, Code);

    /// <summary>Tabs and the ends of lines stay.</summary>
    public static string EscapeWithinLines(string text) => WithinLines().Replace(text, Code);

    private static string Code(Match control) => $@"\u{(int)control.Value[0]:X4}";

    [GeneratedRegex(@"\p{Cc}")]
    private static partial Regex Any();

    [GeneratedRegex(@"(?!\t|\r?\n)\p{Cc}")]
    private static partial Regex WithinLines();
}
