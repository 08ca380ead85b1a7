using AoiMonteCarlo.Plots.Lettering;
using ScottPlot;
using SkiaSharp;

namespace AoiMonteCarlo.Plots.Painting;

/// <summary>
/// The legend, in a strip of its own below the axes, so that it covers no data. A long entry takes more rows.
/// </summary>
internal sealed class LegendStrip
{
    // A line of small text, with room above and below.
    private const float Row = 20;

    // Long enough to show the whole of a dash pattern.
    private const float SymbolWidth = 36;

    // A text stands closer to its own symbol than to the next column's.
    private const float SymbolGap = 6;
    private const float ColumnGap = 14;

    // Keeps the last row off the figure's edge.
    private const float BottomMargin = 2;

    private readonly FigureFont _font;
    private readonly float _size;
    private readonly Line[][] _columns;
    private readonly float _left;

    public LegendStrip(List<LegendItem> items, FigureFont font, float size, float width)
    {
        _font = font;
        _size = size;
        float room = width - SymbolWidth - SymbolGap - ColumnGap;
        Line[] lines = [.. items.SelectMany(item => Wrap(item, room))];
        _columns = InFewestRows(lines, width);
        _left = Math.Max((width - _columns.Sum(WidthOf) + ColumnGap) / 2, 0);
    }

    public int Height => (int)(Row * (_columns.FirstOrDefault()?.Length ?? 0) + BottomMargin);

    public void Paint(SKCanvas canvas, Paint paint, float top)
    {
        float left = _left;
        foreach (Line[] column in _columns)
        {
            foreach ((int row, Line line) in column.Index())
                PaintLine(canvas, paint, line, left, middle: top + Row * (row + 0.5f));
            left += WidthOf(column);
        }
    }

    private void PaintLine(SKCanvas canvas, Paint paint, Line line, float left, float middle)
    {
        if (line.Symbol is LegendItem symbol)
        {
            DashedLine.Paint(canvas, [new(left, middle), new(left + SymbolWidth, middle)], symbol.LineStyle);
            symbol.MarkerStyle.Render(canvas, new(left + SymbolWidth / 2, middle), paint);
        }
        Pixel textStart = new(left + SymbolWidth + SymbolGap, middle);
        _font.Paint(canvas, paint, line.Text, _size, textStart, Alignment.MiddleLeft);
    }

    private IEnumerable<Line> Wrap(LegendItem item, float room)
    {
        List<string> texts = _font.Wrap(FigureFont.OneLine(item.LabelText), _size, room);
        return texts.Select((text, i) => new Line(i == 0 ? item : null, text));
    }

    private Line[][] InFewestRows(Line[] lines, float width)
    {
        for (int rows = 1; rows <= lines.Length; rows++)
        {
            Line[][] columns = [.. lines.Chunk(rows)];
            if (columns.Length == 1 || columns.Sum(WidthOf) <= width)
                return columns;
        }
        return [];
    }

    private float WidthOf(Line[] column) =>
        SymbolWidth + SymbolGap + column.Max(line => _font.Width(line.Text, _size)) + ColumnGap;

    /// <summary>Only the first line of an entry has its symbol.</summary>
    private readonly record struct Line(LegendItem? Symbol, string Text);
}
