using AoiMonteCarlo.Plots.Lettering;
using ScottPlot;
using SkiaSharp;

namespace AoiMonteCarlo.Plots.Painting;

/// <summary>
/// The legend, in a strip of its own below the axes, so that it covers no data. A long entry takes more rows.
/// </summary>
internal sealed class LegendStrip
{
    private const float Row = 20,
        SymbolWidth = 36,
        SymbolGap = 6,
        ColumnGap = 14,
        BottomMargin = 2;

    private readonly FigureFont _font;
    private readonly float _left,
        _size;
    private readonly (LegendItem? Symbol, string Text)[][] _columns;

    public LegendStrip(List<LegendItem> items, FigureFont font, float size, float width)
    {
        (_font, _size) = (font, size);
        float room = width - SymbolWidth - SymbolGap - ColumnGap;
        (LegendItem?, string)[] lines =
        [
            .. items.SelectMany(item =>
                font.Wrap(FigureFont.OneLine(item.LabelText), size, room)
                    .Select((line, i) => (i == 0 ? item : null, line))
            ),
        ];
        // The fewest rows that fit.
        _columns = Enumerable
            .Range(1, lines.Length)
            .Select(rows => lines.Chunk(rows).ToArray())
            .FirstOrDefault(columns => columns.Length == 1 || columns.Sum(WidthOf) <= width)
            ?? [];
        _left = Math.Max((width - _columns.Sum(WidthOf) + ColumnGap) / 2, 0);
    }

    public int Height => (int)(Row * (_columns.FirstOrDefault()?.Length ?? 0) + BottomMargin);

    public void Paint(SKCanvas canvas, Paint paint, float top)
    {
        float left = _left;
        foreach ((LegendItem? Symbol, string Text)[] column in _columns)
        {
            foreach ((int row, (LegendItem? symbol, string text)) in column.Index())
            {
                float middle = top + Row * (row + 0.5f);
                if (symbol is not null)
                    DashedLine.Paint(canvas, [new(left, middle), new(left + SymbolWidth, middle)], symbol.LineStyle);
                symbol?.MarkerStyle.Render(canvas, new(left + SymbolWidth / 2, middle), paint);
                _font.Paint(
                    canvas,
                    paint,
                    text,
                    _size,
                    new(left + SymbolWidth + SymbolGap, middle),
                    Alignment.MiddleLeft
                );
            }
            left += WidthOf(column);
        }
    }

    private float WidthOf((LegendItem? Symbol, string Text)[] column) =>
        SymbolWidth + SymbolGap + column.Max(line => _font.Width(line.Text, _size)) + ColumnGap;
}
