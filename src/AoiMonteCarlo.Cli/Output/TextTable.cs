using AoiMonteCarlo.Cli.Terminals;

namespace AoiMonteCarlo.Cli.Output;

internal sealed record TextColumn(string Heading, string[] Cells, bool AlignLeft = false);

/// <summary>Aligned columns that are never wrapped, so that a number is never split.</summary>
internal static class TextTable
{
    /// <summary>Lines wait in memory until their widths are known, so a longer table is written in pages.</summary>
    public const int PageLength = 2000;

    public static void Write(TextWriter output, IReadOnlyList<TextColumn> columns)
    {
        columns = [.. columns.Select(Printable)];
        int[] widths = [.. columns.Select(Width)];
        WriteLine(columns.Select(column => column.Heading));
        WriteLine(widths.Select(width => new string('-', width)));
        for (int row = 0; row < columns[0].Cells.Length; row++)
            WriteLine(columns.Select(column => column.Cells[row]));

        void WriteLine(IEnumerable<string> cells) => output.WriteLine(string.Join("  ", cells.Select(Pad)).TrimEnd());

        string Pad(string cell, int i) => columns[i].AlignLeft ? cell.PadRight(widths[i]) : cell.PadLeft(widths[i]);
    }

    private static int Width(TextColumn column) => column.Cells.Append(column.Heading).Max(cell => cell.Length);

    private static TextColumn Printable(TextColumn column) =>
        column with
        {
            Heading = ControlCharacters.EscapeAll(column.Heading),
            Cells = Array.ConvertAll(column.Cells, ControlCharacters.EscapeAll),
        };
}
