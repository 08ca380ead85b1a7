using static AoiMonteCarlo.Storage.Scenarios.CsvNumbers;

namespace AoiMonteCarlo.Storage.Scenarios;

/// <summary>Where a table's numbers stand among its cells: below any title and header, and beside any index.</summary>
/// <param name="Columns">Of the numbers.</param>
internal sealed record CsvLayout(CellRow[] Above, CellRow[] Data, Range Columns)
{
    public int Width => Columns.End.Value - Columns.Start.Value;

    /// <summary>Null where no row is of numbers.</summary>
    public static CsvLayout? Of(CellRow[] rows)
    {
        int[] starts = [FirstOfNumbers(rows), FirstWithLabel(rows)];
        if (starts.Max() < 0)
            return null;

        int top = starts.Where(row => row >= 0).Min();
        CellRow[] data = rows[top..];

        // A spreadsheet's table may begin in any column, and may have empty ones after it.
        int left = Math.Max(data.Min(row => Array.FindIndex(row.Cells, cell => cell != "")), 0);
        int right = Math.Max(data.Max(row => Array.FindLastIndex(row.Cells, cell => cell != "")), 0) + 1;
        bool hasIndex = top > 0 && HasIndex(rows[top - 1].Cells, data, left, right);
        return new(rows[..top], data, (hasIndex ? left + 1 : left)..right);
    }

    /// <summary>A row with a gap is one too, unless it is pandas's header of 0, 1, 2 beside an index.</summary>
    private static int FirstOfNumbers(CellRow[] rows)
    {
        // A blank row of one column is written as a missing value is, but has the header below it.
        bool IsUnderTitle(int row) =>
            rows[row].Cells is [""] && row + 1 < rows.Length && rows[row + 1].Cells.All(IsWord);
        int first = Enumerable
            .Range(0, rows.Length)
            .FirstOrDefault(row => !rows[row].Cells.Any(IsWord) && !IsUnderTitle(row), -1);
        bool isHeader = first >= 0 && rows[first].Cells is ["", not "", ..] && rows[^1].Cells is [not "", ..];
        bool isBelowHeader = first > 0 && rows[first - 1].Cells is ["", not "", ..];
        return isHeader && !isBelowHeader ? first + 1 : first;
    }

    /// <summary>
    /// Where rows begin with a word, the first below a header that has an empty corner or only words.
    /// </summary>
    private static int FirstWithLabel(CellRow[] rows)
    {
        int header = Array.FindLastIndex(rows, row => row.Cells[0] == "" || !row.Cells.Skip(1).Any(IsNumber));
        if (header < 0 || rows[header].Cells is not [string corner, _, ..])
            return -1;

        string[] labels = Array.ConvertAll(rows[(header + 1)..], row => row.Cells[0]);
        return labels.Any(IsWord) && (corner == "" || labels.All(IsWord)) ? header + 1 : -1;
    }

    private static bool HasIndex(string[] header, CellRow[] data, int left, int right) =>
        right - left > 1
        && header.Length >= right
        && header[(left + 1)..right].All(name => name != "")
        && (header[left] == "" || data.All(row => row.Cells.Length > left && IsWord(row.Cells[left])));
}
