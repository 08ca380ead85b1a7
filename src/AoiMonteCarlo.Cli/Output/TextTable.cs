namespace AoiMonteCarlo.Cli.Output;

internal sealed record TextColumn(string Heading, string[] Cells, bool AlignLeft = false);

/// <summary>Aligned columns that are never wrapped, so that a number is never split.</summary>
internal static class TextTable
{
    public static void Write(TextWriter output, IReadOnlyList<TextColumn> columns)
    {
        int[] widths = [.. columns.Select(column => column.Cells.Append(column.Heading).Max(cell => cell.Length))];
        void Line(Func<TextColumn, int, string> cell) =>
            output.WriteLine(
                string.Join(
                        "  ",
                        columns.Select(
                            (column, i) =>
                                column.AlignLeft
                                    ? cell(column, i).PadRight(widths[i])
                                    : cell(column, i).PadLeft(widths[i])
                        )
                    )
                    .TrimEnd()
            );

        Line((column, _) => column.Heading);
        Line((_, i) => new('-', widths[i]));
        for (int row = 0; row < columns[0].Cells.Length; row++)
            Line(
                (column, _) => string.Concat(column.Cells[row].Select(letter => char.IsControl(letter) ? '?' : letter))
            );
    }
}
