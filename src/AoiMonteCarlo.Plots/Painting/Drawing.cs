using AoiMonteCarlo.Plots.Charts;
using AoiMonteCarlo.Plots.Lettering;
using AoiMonteCarlo.Text;
using ScottPlot;
using ScottPlot.AxisPanels;
using ScottPlot.Panels;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace AoiMonteCarlo.Plots.Painting;

/// <summary>A chart laid out in units of half a point: its title, then the axes, then the legend.</summary>
internal sealed class Drawing : IDisposable
{
    public const int UnitsPerInch = 144;

    private const float LabelSize = 17,
        SmallSize = 15,
        TitleRow = 21,
        Margin = 4;

    // The axes with their labels are this much as high as the figure is wide.
    private const float Aspect = 0.72f;

    // About what the other axis's ticks and label take from the length of each.
    private const float AxisInset = 90;

    private const int UnitsPerTick = 52,
        LeastTicks = 4,
        VerticalTicks = 7,
        ColourTicks = 6;

    // What a power of ten may need that is in no label.
    private const string PowerLetters = "0123456789−";

    private readonly Plot _plot = new();
    private readonly List<string> _title;
    private readonly LegendStrip _legend;
    private readonly Scale _x,
        _y;
    private readonly int _titleHeight,
        _plotHeight;

    public Drawing(Chart chart)
    {
        Width = (int)Math.Round(chart.Figure.Width * UnitsPerInch);
        _plotHeight = (int)(Aspect * Width);
        List<LabelledAxis> axes = [];
        (_x, _y, List<LegendItem> legend) = chart.RowLabel is null ? AddCurves(chart) : AddCells(chart, axes);
        string[]? categories = chart.Categories?.Select(FigureFont.OneLine).ToArray();
        List<Tick> across = categories is null
            ? _x.Ticks(Math.Max(Width / UnitsPerTick, LeastTicks))
            : [.. categories.Select((name, i) => Tick.Major(i, name))];
        axes.Add(new(_plot.Axes.Bottom, _plot.Axes.Bottom.Label, chart.XLabel, across, Width));
        axes.Add(
            new(
                _plot.Axes.Left,
                _plot.Axes.Left.Label,
                chart.RowLabel ?? chart.YLabel,
                _y.Ticks(VerticalTicks),
                _plotHeight
            )
        );
        _plot.Axes.SetLimits(_x.Min, _x.Max, _y.Min, _y.Max);

        string title = FigureFont.OneLine(chart.Figure.Title + (chart.IsPartial ? " (partial results)" : ""));
        IEnumerable<string> texts = axes.SelectMany(axis => axis.Ticks.Select(tick => tick.Label).Append(axis.Text))
            .Concat(legend.Select(item => item.LabelText));
        Font = new(chart.Figure.Font, FigureFont.OneLine(string.Concat(texts)) + title + PowerLetters);
        axes.ForEach(Label);
        _plotHeight += categories is null ? 0 : TurnIfCrowded(categories);
        Frame();

        _title = Font.Wrap(title, LabelSize, Width - 2 * Margin);
        _titleHeight = _title.Count == 0 ? 0 : (int)(Margin + TitleRow * _title.Count);
        _legend = new(legend, Font, SmallSize, Width);
        Height = _titleHeight + _plotHeight + _legend.Height;
    }

    public int Width { get; }

    public int Height { get; }

    public FigureFont Font { get; }

    public void Paint(SKCanvas canvas)
    {
        using (SKPaint white = new() { Color = SKColors.White })
            canvas.DrawRect(0, 0, Width, Height, white);
        using Paint paint = ScottPlot.Paint.NewDisposablePaint();
        foreach ((int row, string line) in _title.Index())
            Font.Paint(
                canvas,
                paint,
                line,
                LabelSize,
                new(Width / 2f, Margin + TitleRow * (row + 0.5f)),
                Alignment.MiddleCenter
            );

        canvas.Translate(0, _titleHeight);
        _plot.RenderManager.ClearCanvasBeforeEachRender = false;
        int saved = canvas.Save();
        _plot.Render(canvas, Width, _plotHeight);
        canvas.RestoreToCount(saved);

        PixelRect area = _plot.LastRender.DataRect;
        _x.Powers.ForEach(exponent =>
            PaintPower(
                canvas,
                paint,
                exponent,
                new(_plot.Axes.Bottom.GetPixel(exponent, area), area.Bottom + 16),
                share: 0.5f
            )
        );
        _y.Powers.ForEach(exponent =>
            PaintPower(canvas, paint, exponent, new(area.Left - 7, _plot.Axes.Left.GetPixel(exponent, area)), share: 1)
        );
        _legend.Paint(canvas, paint, top: _plotHeight);
    }

    public void Dispose() => _plot.Dispose();

    private (Scale, Scale, List<LegendItem>) AddCurves(Chart chart)
    {
        CurvePainter painter = new(chart, _plot);
        return (painter.X, painter.Y, painter.Paint());
    }

    private (Scale, Scale, List<LegendItem>) AddCells(Chart chart, List<LabelledAxis> axes)
    {
        HeatPainter painter = new(chart);
        _plot.Add.Plottable(painter);
        _plot.HideGrid();
        ColorBar bar = _plot.Add.ColorBar(painter);
        bar.Width = 14;
        ((AxisBase)bar.Axis).PaddingBetweenTickAndAxisLabels = new(9, 3);
        axes.Add(
            new(bar.Axis, bar.LabelStyle, chart.YLabel, painter.Colour.Ticks(ColourTicks, raised: false), _plotHeight)
        );
        return (
            painter.X,
            painter.Y,
            painter.HasDoubts
                ? [Looks.Entry("status is not ok", Colors.Black, MarkerShape.Eks, LinePattern.Solid, 0)]
                : []
        );
    }

    private void Label(LabelledAxis labelled)
    {
        (IAxis axis, LabelStyle label, string text, List<Tick> ticks, float length) = labelled;
        axis.TickGenerator = new NumericManual([.. ticks]);
        Font.Style(
            label,
            string.Join('\n', Font.Wrap(FigureFont.OneLine(text), LabelSize, length - AxisInset)),
            LabelSize
        );
        Font.Style(axis.TickLabelStyle, "", SmallSize);
        axis.MajorTickStyle.Hairline = axis.MinorTickStyle.Hairline = false;
    }

    /// <summary>Stands names on end if they would run into each other. Returns the height that this adds.</summary>
    private int TurnIfCrowded(string[] categories)
    {
        float longest = categories.Max(name => Font.Width(name, SmallSize));
        if (longest + Margin <= (Width - AxisInset) / categories.Length)
            return 0;
        LabelStyle names = _plot.Axes.Bottom.TickLabelStyle;
        (names.Rotation, names.Alignment) = (-90, Alignment.MiddleRight);
        ((AxisBase)_plot.Axes.Bottom).PaddingBetweenTickAndAxisLabels = new(0, 0, 0, longest - SmallSize);
        return (int)longest;
    }

    private void Frame()
    {
        foreach (IAxis axis in _plot.Axes.GetAxes())
            (axis.FrameLineStyle.Hairline, axis.FrameLineStyle.Width) = (false, 1);
        ((AxisBase)_plot.Axes.Left).PaddingBetweenTickAndAxisLabels = new(9, 3);
        _plot.Grid.MajorLineColor = Color.FromHex("#E6E6E6");
        _plot.Legend.IsVisible = false;
        // Even a label with no text is measured, and the system's default font would move the axes.
        Font.Style(_plot.Axes.Title.Label, "", LabelSize);
    }

    /// <summary>
    /// Draws 10 and its raised exponent, with <paramref name="share"/> of their width to the left of <paramref
    /// name="at"/>.
    /// </summary>
    private void PaintPower(SKCanvas canvas, Paint paint, int exponent, Pixel at, float share)
    {
        const float raisedSize = 0.75f * SmallSize,
            rise = 5;
        string raised = Numbers.Text(exponent).Replace('-', '−');
        float ten = Font.Width("10", SmallSize),
            left = at.X - share * (ten + Font.Width(raised, raisedSize));
        Font.Paint(canvas, paint, "10", SmallSize, new(left, at.Y), Alignment.MiddleLeft);
        Font.Paint(canvas, paint, raised, raisedSize, new(left + ten, at.Y - rise), Alignment.MiddleLeft);
    }

    /// <summary>An axis with its label and ticks, and the length of the figure along it.</summary>
    private sealed record LabelledAxis(IAxis Axis, LabelStyle Label, string Text, List<Tick> Ticks, float Length);
}
