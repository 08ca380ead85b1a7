using AoiMonteCarlo.Experiments;
using ScottPlot;
using ScottPlot.AxisPanels;
using ScottPlot.Panels;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace AoiMonteCarlo.Plots;

/// <summary>A chart laid out in units of half a point. The legend has a strip of its own below the axes, so it covers no data.</summary>
internal sealed class Drawing : IDisposable
{
    public const int UnitsPerInch = 144;

    private const float LabelSize = 17, SmallSize = 15, LegendRow = 20, SymbolWidth = 30, SymbolGap = 6, ColumnGap = 16;

    private readonly Plot _plot = new();
    private readonly List<LegendItem> _legend;
    private readonly string _font;
    private readonly Scale _x, _y;
    private readonly int _plotHeight;
    private readonly float[] _legendColumns;

    public Drawing(Chart chart)
    {
        Width = (int)Math.Round(chart.Figure.Width * UnitsPerInch);
        string title = string.Concat(((chart.Figure.Title ?? "") + (chart.IsPartial ? " (partial results)" : "")).Trim().Select(letter => char.IsControl(letter) ? ' ' : letter));
        List<(IAxis Axis, LabelStyle Label, string Text, NumericManual Ticks)> axes = [];
        (_x, _y, _legend) = chart.RowLabel is null ? AddCurves(chart) : AddCells(chart, axes);
        NumericManual across = chart.Categories is null ? _x.Ticks(Math.Max(Width / 52, 4)) : new([.. chart.Categories.Select((_, i) => (double)i)], chart.Categories);
        axes.Add((_plot.Axes.Bottom, _plot.Axes.Bottom.Label, chart.XLabel, across));
        axes.Add((_plot.Axes.Left, _plot.Axes.Left.Label, chart.RowLabel ?? chart.YLabel, _y.Ticks(7)));
        _plot.Axes.SetLimits(_x.Min, _x.Max, _y.Min, _y.Max);

        IEnumerable<string> texts = axes.SelectMany(axis => axis.Ticks.Ticks.Select(tick => tick.Label).Append(axis.Text)).Concat(_legend.Select(item => item.LabelText));
        _font = Typeface.Choose(chart.Figure.Font, string.Concat(texts) + title);
        foreach ((IAxis axis, LabelStyle label, string text, NumericManual ticks) in axes)
        {
            axis.TickGenerator = ticks;
            Style(label, text, LabelSize);
            Style(axis.TickLabelStyle, "", SmallSize);
            axis.MajorTickStyle.Hairline = axis.MinorTickStyle.Hairline = false;
        }

        Style(_plot.Axes.Title.Label, title, LabelSize);
        foreach (IAxis axis in _plot.Axes.GetAxes())
            (axis.FrameLineStyle.Hairline, axis.FrameLineStyle.Width) = (false, 1);
        ((AxisBase)_plot.Axes.Left).PaddingBetweenTickAndAxisLabels = new(9, 3);
        _plot.Grid.MajorLineColor = Color.FromHex("#E6E6E6");
        _plot.Legend.IsVisible = false;
        _plotHeight = (int)(0.72 * Width) + (title.Length > 0 ? 24 : 0);
        _legendColumns = FitLegend();
        Height = _plotHeight + (int)(LegendRow * Math.Ceiling((double)_legend.Count / _legendColumns.Length)) + 2;
    }

    public int Width { get; }

    public int Height { get; }

    public void Paint(SKCanvas canvas)
    {
        using (SKPaint white = new() { Color = SKColors.White })
            canvas.DrawRect(0, 0, Width, Height, white);
        _plot.RenderManager.ClearCanvasBeforeEachRender = false;
        int saved = canvas.Save();
        _plot.Render(canvas, Width, _plotHeight);
        canvas.RestoreToCount(saved);

        using Paint paint = ScottPlot.Paint.NewDisposablePaint();
        PixelRect area = _plot.LastRender.DataRect;
        _x.Powers.ForEach(exponent => PaintPower(canvas, paint, exponent, new(_plot.Axes.Bottom.GetPixel(exponent, area), area.Bottom + 16), share: 0.5f));
        _y.Powers.ForEach(exponent => PaintPower(canvas, paint, exponent, new(area.Left - 7, _plot.Axes.Left.GetPixel(exponent, area)), share: 1));

        int rows = (_legend.Count + _legendColumns.Length - 1) / _legendColumns.Length;
        foreach ((int i, LegendItem item) in _legend.Index())
        {
            float left = Math.Max((Width - _legendColumns.Sum() + ColumnGap) / 2, 0) + _legendColumns[..(i / rows)].Sum(), middle = _plotHeight + LegendRow * (i % rows + 0.5f);
            item.LineStyle.Render(canvas, new PixelLine(left, middle, left + SymbolWidth, middle), paint);
            item.MarkerStyle.Render(canvas, new(left + SymbolWidth / 2, middle), paint);
            item.LabelStyle.Render(canvas, new(left + SymbolWidth + SymbolGap, middle), paint);
        }
    }

    public void Dispose() => _plot.Dispose();

    private (Scale, Scale, List<LegendItem>) AddCurves(Chart chart)
    {
        CurvePainter painter = new(chart, _plot);
        return (painter.X, painter.Y, painter.Paint());
    }

    private (Scale, Scale, List<LegendItem>) AddCells(Chart chart, List<(IAxis, LabelStyle, string, NumericManual)> axes)
    {
        HeatPainter painter = new(chart);
        _plot.Add.Plottable(painter);
        _plot.HideGrid();
        ColorBar bar = _plot.Add.ColorBar(painter);
        bar.Width = 14;
        axes.Add((bar.Axis, bar.LabelStyle, chart.YLabel, painter.Colour.Ticks(6, raised: false)));
        return (painter.X, painter.Y, painter.HasDoubts ? [CurvePainter.Entry("status is not ok", Colors.Black, MarkerShape.Eks, LinePattern.Solid, 0)] : []);
    }

    /// <summary>Draws 10 and its raised exponent, with <paramref name="share"/> of their width to the left of <paramref name="at"/>.</summary>
    private void PaintPower(SKCanvas canvas, Paint paint, int exponent, Pixel at, float share)
    {
        LabelStyle ten = new() { Alignment = Alignment.MiddleLeft }, raised = new() { Alignment = Alignment.MiddleLeft };
        Style(ten, "10", SmallSize);
        Style(raised, Numbers.Text(exponent).Replace('-', '−'), 0.75f * SmallSize);
        float width = ten.Measure(paint).Width, left = at.X - share * (width + raised.Measure(paint).Width);
        ten.Render(canvas, new(left, at.Y), paint);
        raised.Render(canvas, new(left + width, at.Y - 5), paint);
    }

    private void Style(LabelStyle label, string text, float size) => (label.Text, label.FontName, label.FontSize, label.Bold) = (text, _font, size, false);

    /// <summary>The widths of the legend's columns, for the fewest rows that fit.</summary>
    private float[] FitLegend()
    {
        using Paint paint = ScottPlot.Paint.NewDisposablePaint();
        float[] widths = [.. _legend.Select(item =>
        {
            Style(item.LabelStyle, item.LabelText, SmallSize);
            item.LabelStyle.Alignment = Alignment.MiddleLeft;
            float room = Width - SymbolWidth - SymbolGap - ColumnGap, width = item.LabelStyle.Measure(paint).Width;
            item.LabelStyle.FontSize *= Math.Min(room / width, 1);
            return SymbolWidth + SymbolGap + Math.Min(width, room) + ColumnGap;
        })];
        return Enumerable.Range(1, widths.Length).Select(rows => widths.Chunk(rows).Select(column => column.Max()).ToArray()).FirstOrDefault(columns => columns.Sum() <= Width + 1) ?? [Width];
    }
}
