using System.Globalization;
using System.Text.RegularExpressions;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Storage.Scenarios;

/// <summary>Finds the numbers of a CSV text, below any title and header and beside any index.</summary>
internal sealed partial class CsvTable
{
    private static readonly string[] MissingWords = ["", "nan", "na", "n/a", "#n/a", "null", "none", "<na>"];

    private readonly char _separator;
    private readonly List<CellRow> _rows;
    private readonly int _firstRow;

    /// <param name="hasTwoIndices">
    /// Whether a formula reads it with two, which settles what 0,25 on each line is.
    /// </param>
    /// <exception cref="ExperimentException">It is no table of numbers. The message begins in lower case.</exception>
    public CsvTable(string text, bool hasTwoIndices)
    {
        _separator = CsvCells.SeparatorOf(text);
        _rows = CsvCells.Read(text, _separator);
        if (_separator == CsvCells.Comma && !hasTwoIndices)
            JoinDecimalCommas();

        _firstRow = _rows.FindIndex(row => IsOfNumbers(row.Cells));
        if (_firstRow < 0)
            _firstRow = BelowHeaderOfLabels() ?? throw NoNumbers();

        _firstRow = Math.Min(_firstRow, BelowHeaderOfLabels() ?? _firstRow);
        RefuseDataAbove();
    }

    public List<string> Warnings { get; } = [];

    private IEnumerable<CellRow> Data => _rows.Skip(_firstRow);

    private CellRow? Header => _rows.ElementAtOrDefault(_firstRow - 1);

    /// <inheritdoc cref="CsvTable(string, bool)" path="/exception"/>
    public NumberArray Read(string name)
    {
        // A spreadsheet's table may begin in any column, and may have empty ones after it.
        int first = Data.Min(row => Array.FindIndex(row.Cells, cell => cell != "") is >= 0 and int place ? place : 0);
        int end = Data.Max(row => Array.FindLastIndex(row.Cells, cell => cell != "")) + 1;
        first += HasIndex(first, end) ? 1 : 0;
        if ((long)Data.Count() * (end - first) > Limits.ArrayEntries)
            throw Data.Sum(row => row.Cells.Skip(first).Count(cell => cell != "")) > Limits.ArrayEntries
                ? CsvCells.TooMany()
                : Ragged(end);

        RequireOneDecimalMark(first);
        double[] entries =
        [
            .. from row in Data from column in Enumerable.Range(first, end - first) select At(row, column, end),
        ];
        if (
            Header is null
            && _rows.Count > 1
            && entries.Take(end - first).Index().All(entry => entry.Item == entry.Index)
        )
        {
            Warnings.Add(
                "its first row counts up from 0, as a header of pandas does, and is taken as numbers. "
                    + "If it is a header, delete it, or save with header=False."
            );
        }

        return new(name, entries, end - first);
    }

    private static double? NumberOf(string cell)
    {
        bool isPercentage = cell.EndsWith('%');
        string digits = (isPercentage ? cell[..^1].TrimEnd() + "e-2" : cell).Replace(',', '.');
        return
            double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && !double.IsNaN(number)
            ? number
            : cell.ToLowerInvariant() switch
            {
                "true" => 1,
                "false" => 0,
                "inf" or "+inf" => double.PositiveInfinity,
                "-inf" => double.NegativeInfinity,
                _ => null,
            };
    }

    private static bool IsNumber(string cell) => NumberOf(cell) is not null;

    private static bool IsMissing(string cell) => MissingWords.Contains(cell.ToLowerInvariant());

    private static ExperimentException Refuse(CellRow row, InvariantText reason) =>
        new($"line {row.Line} {reason.ToString()}", setting: null);

    /// <summary>A row with a gap is one too, unless it is pandas's header of 0, 1, 2 beside an index.</summary>
    private bool IsOfNumbers(string[] cells) =>
        cells.All(cell => IsNumber(cell) || IsMissing(cell)) && !IsHeaderBesideIndex(cells);

    private bool IsHeaderBesideIndex(string[] cells) =>
        cells is ["", not "", ..]
        && _rows[^1].Cells is [not "", ..]
        && _rows.Find(row => row.Cells is ["", ..])!.Cells == cells;

    /// <summary>
    /// Where every row begins with a label, the first row below a header that has none or only words.
    /// </summary>
    private int? BelowHeaderOfLabels()
    {
        int header = _rows.FindLastIndex(row => row.Cells is ["", ..] || !row.Cells.Skip(1).Any(IsNumber));
        bool hasLabels =
            header >= 0 && _rows.Skip(header + 1).Any(row => !IsNumber(row.Cells[0]) && !IsMissing(row.Cells[0]));
        bool areWords = _rows.Skip(header + 1).All(row => !IsNumber(row.Cells[0]));
        return hasLabels && _rows[header].Cells is [string corner, _, ..] && (corner == "" || areWords)
            ? header + 1
            : null;
    }

    private bool HasIndex(int first, int end) =>
        end - first > 1
        && Header?.Cells is string[] names
        && names.Length >= end
        && names[(first + 1)..end].All(name => name != "")
        && (names[first] == "" || Data.All(row => !IsNumber(row.Cells.ElementAtOrDefault(first) ?? "")));

    /// <summary>
    /// One column with decimal commas looks like two of whole numbers, which one index could not read.
    /// </summary>
    private void JoinDecimalCommas()
    {
        int first = _rows.FindIndex(row => row.Cells.All(IsNumber));
        string[] joined = [.. _rows.Skip(first).Select(row => string.Join(',', row.Cells))];
        bool hasTwoNames = first > 0 && _rows[first - 1].Cells is [_, _] names && names[0] == "";
        if (first < 0 || joined.Length == 1 || hasTwoNames || !joined.All(DecimalComma().IsMatch))
            return;
        if (first > 0 && _rows[first - 1].Cells.Length == 2 && joined.All(Pair().IsMatch))
            return;
        if (joined.All(Pair().IsMatch) && joined.Count(number => number[0] == '0') <= 1)
            Warnings.Add($"it is read with one index, so {joined[0]} is taken as one number with a decimal comma.");

        for (int row = first; row < _rows.Count; row++)
            _rows[row] = _rows[row] with { Cells = [joined[row - first]] };
    }

    /// <summary>
    /// Only the first row is a header for having one word. A later one may be data with a slip in it.
    /// </summary>
    private void RefuseDataAbove()
    {
        string[] data = _rows[_firstRow].Cells;
        bool IsAsWide(CellRow row) => row.Cells.Count(cell => cell != "") == data.Count(cell => cell != "");
        foreach ((CellRow above, CellRow row) in _rows.Zip(_rows.Take(_firstRow).Skip(1)))
        {
            if (IsAsWide(above) && IsAsWide(row) && row.Cells.Any(Attempt().IsMatch))
                throw NotANumber(row, Array.FindIndex(row.Cells, cell => !IsNumber(cell) && cell != ""));
        }
    }

    private void RequireOneDecimalMark(int first)
    {
        IEnumerable<(CellRow Row, string Cell)> cells = Data.SelectMany(
            row => row.Cells.Skip(first),
            (row, cell) => (row, cell)
        );
        (CellRow Row, string Cell)[] commas = [.. cells.Where(at => at.Cell.Contains(',') && IsNumber(at.Cell))];
        if (commas.Length == 0)
            return;

        (CellRow row, string cell) = commas[0];
        bool mayBeThousands = _separator != CsvCells.Semicolon && commas.All(at => Thousands().IsMatch(at.Cell));
        if (mayBeThousands || cells.Any(at => at.Cell.Contains('.') && IsNumber(at.Cell)))
            throw Refuse(
                row,
                $"has {Names.Clip(cell)}, whose comma may be a decimal mark or may group thousands. "
                    + $"Save the numbers with decimal points and no grouping."
            );
    }

    private double At(CellRow row, int column, int end) =>
        column >= row.Cells.Length ? throw Ragged(end) : NumberOf(row.Cells[column]) ?? throw NotANumber(row, column);

    private ExperimentException Ragged(int end)
    {
        CellRow longest = Data.First(row => row.Cells.Length >= end);
        CellRow shortest = Data.MinBy(row => row.Cells.Count(cell => cell != ""))!;
        return Refuse(
            shortest,
            $"has {shortest.Cells.Count(cell => cell != "")} of the {end} cells that line {longest.Line} has."
        );
    }

    private static ExperimentException NotANumber(CellRow row, int column)
    {
        string cell = Names.Clip(row.Cells[column]);
        return cell == ""
            ? Refuse(row, $"has no value in column {column + 1}.")
            : Refuse(row, $"has '{cell}' in column {column + 1}, which is no number.");
    }

    private ExperimentException NoNumbers() =>
        _rows is [_, .., CellRow last]
        && Array.FindIndex(last.Cells, cell => !IsNumber(cell) && cell != "") is >= 0 and int column
            ? NotANumber(last, column)
            : new("it has no row of numbers.");

    [GeneratedRegex(@"^[-+]?\d+(,\d+([eE][-+]?\d+)?)? ?%?\z")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"^-?\d+,(0|[1-9]\d*)\z")]
    private static partial Regex Pair();

    [GeneratedRegex(@"^-?[1-9]\d{0,2},\d{3}\z")]
    private static partial Regex Thousands();

    /// <summary>What begins as a number does.</summary>
    [GeneratedRegex(@"^[-+]?[.,]?\d")]
    private static partial Regex Attempt();
}
