using System.Text;
using System.Text.RegularExpressions;
using AoiMonteCarlo.Input;
using CsvHelper;

namespace AoiMonteCarlo.Storage.Scenarios;

/// <summary>A row's cells, and its line from 1.</summary>
internal sealed record CellRow(int Line, string[] Cells);

/// <summary>Splits a table's text into cells, whatever stands between them.</summary>
internal static partial class CsvCells
{
    public const char Comma = ',';
    public const char Semicolon = ';';

    private const char Tab = '\t';
    private const char Space = ' ';

    // A title may have any sign in it, so the separator is found from so many of the last lines of numbers.
    private const int LinesSampled = 20;

    // No table has more lines of title above it.
    private const int MostTitleLines = 1000;

    private static readonly char[] Separators = [Tab, Semicolon, Space];

    public static char SeparatorOf(string text)
    {
        if (Declared().Match(text) is { Success: true } declared)
            return declared.Groups[1].Value[0];

        string[] lines =
        [
            .. LastLines(text).Where(line => line.Any(char.IsAsciiDigit) && Numeric().IsMatch(line)).Take(LinesSampled),
        ];
        return Separators.FirstOrDefault(separator => lines.Any(line => Parts(line, separator)), Comma);
    }

    /// <summary>Blank rows and comments are left out.</summary>
    /// <exception cref="ExperimentException">There are far too many.</exception>
    public static List<CellRow> Read(string text, char separator)
    {
        CsvReaderOptions dialect = new()
        {
            Separator = separator,
            HasHeader = false,
            TrackLineNumbers = true,
            // A stray quote in a title must not swallow the table.
            AllowLineBreaksInQuotes = false,
        };
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        RequireFew(bytes, dialect);
        using CsvReader reader = CsvReader.Create(bytes, dialect);
        List<CellRow> rows = [];
        while (reader.Read())
        {
            string line = reader.Current.ToString();
            string[] row =
            [
                .. reader.Current.ToArray().Select(cell => cell.Trim()).Where(cell => cell != "" || separator != Space),
            ];
            // pandas writes a missing value of a single column as two quotes.
            bool isBlank = row.All(cell => cell == "") && line != "\"\"";
            if (!isBlank && !Comment().IsMatch(line))
                rows.Add(new((int)reader.LineNumber, row));
        }

        return rows;
    }

    public static ExperimentException TooMany() =>
        new($"it has more than the limit of {Limits.ArrayEntries} numbers.", setting: null);

    /// <summary>A first pass that keeps nothing. Each row may have an index, and the widest may be a header.</summary>
    private static void RequireFew(byte[] text, CsvReaderOptions dialect)
    {
        using CsvReader reader = CsvReader.Create(text, dialect);
        for ((int numbers, int widest) = (0, 0); reader.Read(); )
        {
            int cells = 0;
            for (int place = 0; place < reader.Current.FieldCount; place++)
                cells += reader.Current.GetSpan(place).IsEmpty ? 0 : 1;

            int least = cells > 1 ? cells - 1 : cells;
            (numbers, widest) = (numbers + least, Math.Max(widest, least));
            if (Math.Max(numbers - widest - MostTitleLines, widest) > Limits.ArrayEntries)
                throw TooMany();
        }
    }

    private static bool Parts(string line, char separator) =>
        separator == Space ? SpacedNumbers().IsMatch(line) : line.Contains(separator, StringComparison.Ordinal);

    private static IEnumerable<string> LastLines(string text)
    {
        for (int end = text.Length, start; end > 0; end = start - 1)
        {
            start = text.LastIndexOf('\n', end - 1) + 1;
            yield return text[start..end];
        }
    }

    /// <summary>Excel's first line.</summary>
    [GeneratedRegex(@"\Asep=([,;|\t])\n")]
    private static partial Regex Declared();

    [GeneratedRegex(@"^\s*[#%](\s|$)")]
    private static partial Regex Comment();

    /// <summary>A line of numbers, after any label.</summary>
    [GeneratedRegex(
        @"^([^,;\t]*[,;\t])?([-+.,;%""\d\se]|inf|true|false|nan)*$",
        RegexOptions.IgnoreCase | RegexOptions.NonBacktracking | RegexOptions.CultureInvariant
    )]
    private static partial Regex Numeric();

    /// <summary>Nothing but several numbers with spaces between them. A comma within one is its decimal mark.</summary>
    [GeneratedRegex(
        @"^ *([-+]?([\d.]+(,\d+)?(e[-+]?\d+)?|inf|nan)( +|$)){2,}$",
        RegexOptions.IgnoreCase | RegexOptions.NonBacktracking | RegexOptions.CultureInvariant
    )]
    private static partial Regex SpacedNumbers();
}
