using System.Text.RegularExpressions;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using static AoiMonteCarlo.Storage.Scenarios.CsvNumbers;

namespace AoiMonteCarlo.Storage.Scenarios;

/// <summary>Reads a CSV text as an array. What could be read in two ways is refused, or draws a warning.</summary>
/// <param name="warn">Takes a sentence that begins in lower case, as a refusal's does.</param>
internal sealed partial class CsvTable(Action<string> warn)
{
    /// <param name="hasTwoIndices">
    /// Whether a formula reads it with two, which settles what 0,25 on each line is.
    /// </param>
    /// <exception cref="ExperimentException">It is no table of numbers.</exception>
    public NumberArray Read(string name, string text, bool hasTwoIndices)
    {
        char separator = CsvCells.SeparatorOf(text);
        CellRow[] rows = [.. CsvCells.Read(text, separator)];
        if (separator == CsvCells.Comma && !hasTwoIndices)
            rows = WithDecimalCommas(rows);

        CsvLayout layout = CsvLayout.Of(rows) ?? throw NoNumbers(rows);
        RequireHeaderAbove(layout);
        RequireOneDecimalMark(layout, separator);
        double[] entries = [.. layout.Data.SelectMany(row => Entries(row, layout))];
        if (entries.Length > Limits.ArrayEntries)
            throw CsvCells.TooMany();
        if (Array.Find(layout.Above, row => NamesIndex(row, layout)) is CellRow header)
            warn(
                $"its first column is taken as numbers, though line {Numbers.Text(header.Line)} heads it as an index. "
                    + "If it is one, delete it, or save with index=False."
            );
        if (
            layout is { Width: > 1, Above: [.., CellRow names], Columns.Start.Value: > 0 and int first }
            && names.Cells.ElementAtOrDefault(first - 1) is not (null or "")
            && IsWord(layout.Data[0].Cells[first - 1])
        )
            warn(
                $"its first column holds names and is passed over, so column 1 is '{Names.Clip(names.Cells[first])}'."
            );
        if (layout.Above.Length == 0 && BeginsAsHeader(entries, layout.Width))
            warn(
                "its first row counts up, as a header of pandas does, and is taken as numbers. "
                    + "If it is a header, delete it, or save with header=False."
            );

        return new(name, entries, layout.Width);
    }

    /// <summary>
    /// One column with decimal commas looks like two of whole numbers, which one index could not read.
    /// </summary>
    private CellRow[] WithDecimalCommas(CellRow[] rows)
    {
        int top = Array.FindIndex(rows, row => row.Cells.All(IsNumber));
        CellRow[] joined = [.. rows.Skip(top).Select(row => row with { Cells = [string.Join(',', row.Cells)] })];
        string[] numbers = Array.ConvertAll(joined, row => row.Cells[0]);
        if (top < 0 || numbers.Length == 1 || !numbers.All(DecimalComma().IsMatch))
            return rows;

        bool mayBePairs = numbers.All(Pair().IsMatch);
        if (mayBePairs && top > 0 && rows[top - 1].Cells.Length == 2)
            return rows;
        if (mayBePairs && Array.Find(numbers, number => Of(number) is not (>= 0 and <= 1)) is string unclear)
            warn($"it is read with one index, so {unclear} is taken as one number with a decimal comma.");

        return [.. rows[..top], .. joined];
    }

    /// <summary>A row with one word is a header, but may also be data with a slip in it.</summary>
    private void RequireHeaderAbove(CsvLayout layout)
    {
        int width = Filled(layout.Data[0]);
        CellRow[] asWide = Array.FindAll(layout.Above, row =>
            row.Cells.Length >= width && Filled(row) >= Math.Max(width - 1, 1)
        );
        CellRow? measured = asWide.FirstOrDefault(row => row.Cells.Any(LooksMeasured));
        CellRow? slip =
            measured is not null && measured != asWide[0] && measured.Cells.Any(IsWord)
                ? measured
                : asWide
                    .SkipWhile(row => !IsHeader(row))
                    .Skip(1)
                    .FirstOrDefault(row => row.Cells.Any(IsNumber) && row.Cells.Any(IsWord));
        if (slip is not null)
            throw NotANumber(slip, Array.FindLastIndex(slip.Cells, IsWord));

        if ((measured ?? asWide.LastOrDefault(IsDoubtful)) is CellRow doubtful)
            warn(
                $"line {Numbers.Text(doubtful.Line)} is passed over as a header, "
                    + "since not all of its cells are numbers."
            );

        bool IsHeader(CellRow row) => row.Cells.Skip(1).Count(IsWord) >= Math.Max(width - 1, 1);
        bool IsDoubtful(CellRow row) =>
            IsNumber(row.Cells[0]) || (row.Cells.Any(MayBeValue) && (row != asWide[0] || row.Cells.Any(IsNumber)));
    }

    private static void RequireOneDecimalMark(CsvLayout layout, char separator)
    {
        IEnumerable<(CellRow Row, string Cell)> With(char mark) =>
            from row in layout.Data
            from cell in row.Cells.Skip(layout.Columns.Start.Value)
            where cell.Contains(mark) && IsNumber(cell)
            select (row, cell);

        bool mayBeThousands = separator != CsvCells.Semicolon && With(',').All(at => Thousands().IsMatch(at.Cell));
        if (With(',').FirstOrDefault() is (CellRow first, string number) && (mayBeThousands || With('.').Any()))
            throw Refuse(
                first,
                $"has {Names.Clip(number)}, whose comma may be a decimal mark or may group thousands. "
                    + $"Save the numbers with decimal points and no grouping."
            );
    }

    private static IEnumerable<double> Entries(CellRow row, CsvLayout layout)
    {
        int end = layout.Columns.End.Value;
        if (row.Cells.Length < end)
        {
            CellRow full = layout.Data.First(other => other.Cells.Length >= end);
            throw Refuse(row, $"has {row.Cells.Length} of the {end} cells that line {full.Line} has.");
        }

        return Enumerable
            .Range(layout.Columns.Start.Value, layout.Width)
            .Select(column => Of(row.Cells[column]) ?? throw NotANumber(row, column));
    }

    /// <summary>Whether it counts from 0 above other rows, or from 1 above fractions.</summary>
    private static bool BeginsAsHeader(double[] entries, int width) =>
        entries.Length > width
        && entries.Take(width).Index().All(entry => entry.Item == entries[0] + entry.Index)
        && (entries[0] == 0 || (entries[0] == 1 && width > 1 && !entries.All(double.IsInteger)));

    /// <summary>Whether it is like age,0,1,2, which pandas writes above a table whose index has a name.</summary>
    private static bool NamesIndex(CellRow header, CsvLayout layout) =>
        layout is { Columns.Start.Value: 0, Width: > 2 }
        && header.Cells.Length == layout.Width
        && IsWord(header.Cells[0])
        && header.Cells.Skip(1).All(cell => IsNumber(cell) && !LooksMeasured(cell));

    private static int Filled(CellRow row) => row.Cells.Count(cell => cell != "");

    private static ExperimentException NoNumbers(CellRow[] rows) =>
        rows is [_, .., CellRow last]
            ? NotANumber(last, Array.FindIndex(last.Cells, IsWord))
            : new("it has no row of numbers.");

    private static ExperimentException NotANumber(CellRow row, int column) =>
        row.Cells[column] == ""
            ? Refuse(row, $"has no value in column {column + 1}.")
            : Refuse(row, $"has '{Names.Clip(row.Cells[column])}' in column {column + 1}, which is no number.");

    private static ExperimentException Refuse(CellRow row, InvariantText reason) =>
        new($"line {row.Line} {reason.ToString()}", setting: null);

    [GeneratedRegex(@"^[-+]?\d+(,\d+([eE][-+]?\d+)?)? ?%?\z")]
    private static partial Regex DecimalComma();

    /// <summary>Two whole numbers, as a program would write them.</summary>
    [GeneratedRegex(@"^-?\d+,(0|[1-9]\d*)\z")]
    private static partial Regex Pair();

    [GeneratedRegex(@"^-?[1-9]\d{0,2},\d{3}\z")]
    private static partial Regex Thousands();
}
