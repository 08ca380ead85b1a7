using AoiMonteCarlo.Plots.Charts;
using AoiMonteCarlo.Plots.Lettering;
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

    // Letters of 8.5 and 7.5 points, near the size of a journal's captions.
    private const float LabelSize = 17;
    private const float SmallSize = 15;

    // The height of a line of the title, and the least clear room beside a text.
    private const float TitleRow = 21;
    private const float Margin = 4;

    // The axes with their labels are this much as high as the figure is wide.
    private const float Aspect = 0.72f;

    // About what the other axis's ticks and label take from the length of each.
    private const float AxisInset = 90;

    // The room for a label of a few digits along the horizontal axis. Even a narrow figure may have a few ticks.
    private const int UnitsPerTick = 52;
    private const int LeastTicks = 4;

    // Enough to read values from, without crowding the labels.
    private const int VerticalTicks = 7;
    private const int ColourTicks = 6;

    // The frame is half a point wide, and the colour bar narrow, to leave the room to the data.
    private const float FrameWidth = 1;
    private const float ColourBarWidth = 14;

    // How far outside the frame a power of ten stands, to line up with the labels of other ticks.
    private const float PowerBelowAxis = 16;
    private const float PowerBesideAxis = 7;

    // An exponent is set smaller and higher than its base.
    private const float ExponentSize = 0.75f * SmallSize;
    private const float ExponentRise = 5;

    // What a power of ten may need that is in no label.
    private const string PowerLetters = "0123456789−";

    // Keeps the label of a vertical axis clear of its ticks' labels.
    private static readonly PixelPadding VerticalLabelPadding = new(9, 3);

    // Faint, so that it stays behind the data.
    private static readonly Color GridColour = Color.FromHex("#E6E6E6");

    private readonly Plot _plot = new();
    private readonly List<string> _title;
    private readonly LegendStrip _legend;
    private readonly Scale _x;
    private readonly Scale _y;
    private readonly int _titleHeight;
    private readonly int _plotHeight;

    public Drawing(Chart chart)
    {
        Width = (int)Math.Round(chart.Figure.Width * UnitsPerInch);
        _plotHeight = (int)(Aspect * Width);
        List<LabelledAxis> axes = [];
        (_x, _y, List<LegendItem> legend) = chart.RowLabel is null ? AddCurves(chart) : AddCells(chart, axes);
        string[]? categories = chart.Categories?.Select(FigureFont.OneLine).ToArray();
        axes.Add(new(_plot.Axes.Bottom, _plot.Axes.Bottom.Label, chart.XLabel, HorizontalTicks(categories), Width));
        string verticalLabel = chart.RowLabel ?? chart.YLabel;
        axes.Add(
            new(
                _plot.Axes.Left,
                _plot.Axes.Left.Label,
                verticalLabel,
                verticalLabel == "" ? [] : _y.Ticks(VerticalTicks),
                _plotHeight
            )
        );
        _plot.Axes.SetLimits(_x.Min, _x.Max, _y.Min, _y.Max);

        string remark = chart.IsPartial ? " (partial results)" : "";
        string title = FigureFont.OneLine(chart.Figure.Title + remark);
        Font = new(chart.Figure.Font, AllLabels(axes, legend) + title + PowerLetters);
        axes.ForEach(Label);
        if (categories is not null)
            _plotHeight += TurnIfCrowded(categories);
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
        {
            Pixel middle = new(Width / 2f, Margin + TitleRow * (row + 0.5f));
            Font.Paint(canvas, paint, line, LabelSize, middle, Alignment.MiddleCenter);
        }

        canvas.Translate(0, _titleHeight);
        _plot.RenderManager.ClearCanvasBeforeEachRender = false;
        int saved = canvas.Save();
        _plot.Render(canvas, Width, _plotHeight);
        canvas.RestoreToCount(saved);

        PaintPowers(canvas, paint);
        _legend.Paint(canvas, paint, top: _plotHeight);
    }

    public void Dispose() => _plot.Dispose();

    private static string AllLabels(List<LabelledAxis> axes, List<LegendItem> legend)
    {
        IEnumerable<string> ofAxes = axes.SelectMany(axis => axis.Ticks.Select(tick => tick.Label).Append(axis.Text));
        IEnumerable<string> ofLegend = legend.Select(item => item.LabelText);
        return FigureFont.OneLine(string.Concat(ofAxes.Concat(ofLegend)));
    }

    private static List<LegendItem> LegendOf(string[] choices, bool hasCrosses)
    {
        List<LegendItem> legend =
        [
            .. choices.Zip(Looks.OfChoices(choices), (name, colour) =>
                Looks.Entry(name, colour, MarkerShape.FilledSquare, LinePattern.Solid, width: 0)
            ),
        ];
        if (hasCrosses)
            legend.Add(
                Looks.Entry("not in all such states", Colors.Black, MarkerShape.Eks, LinePattern.Solid, width: 0)
            );
        return legend;
    }

    private List<Tick> HorizontalTicks(string[]? categories) =>
        categories is null
            ? _x.Ticks(Math.Max(Width / UnitsPerTick, LeastTicks))
            : [.. categories.Select((name, i) => Tick.Major(i, name))];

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
        if (chart.Choices is string[] choices)
            return (painter.X, painter.Y, LegendOf(choices, painter.HasDoubts));
        ColorBar bar = _plot.Add.ColorBar(painter);
        bar.Width = ColourBarWidth;
        ((AxisBase)bar.Axis).PaddingBetweenTickAndAxisLabels = VerticalLabelPadding;
        List<Tick> ticks = painter.Colour.Ticks(ColourTicks, raised: false);
        axes.Add(new(bar.Axis, bar.LabelStyle, chart.YLabel, ticks, _plotHeight));
        List<LegendItem> legend = [];
        if (painter.HasDoubts)
            legend.Add(Looks.Entry("status is not ok", Colors.Black, MarkerShape.Eks, LinePattern.Solid, width: 0));
        return (painter.X, painter.Y, legend);
    }

    private void Label(LabelledAxis labelled)
    {
        (IAxis axis, LabelStyle label, string text, List<Tick> ticks, float length) = labelled;
        axis.TickGenerator = new NumericManual([.. ticks]);
        List<string> lines = Font.Wrap(FigureFont.OneLine(text), LabelSize, length - AxisInset);
        Font.Style(label, string.Join('\n', lines), LabelSize);
        Font.Style(axis.TickLabelStyle, "", SmallSize);
        axis.MajorTickStyle.Hairline = false;
        axis.MinorTickStyle.Hairline = false;
    }

    /// <summary>Stands names on end if they would run into each other. Returns the height that this adds.</summary>
    private int TurnIfCrowded(string[] categories)
    {
        float longest = categories.Max(name => Font.Width(name, SmallSize));
        if (longest + Margin <= (Width - AxisInset) / categories.Length)
            return 0;
        LabelStyle names = _plot.Axes.Bottom.TickLabelStyle;
        names.Rotation = -90;
        names.Alignment = Alignment.MiddleRight;
        ((AxisBase)_plot.Axes.Bottom).PaddingBetweenTickAndAxisLabels = new(0, 0, 0, longest - SmallSize);
        return (int)longest;
    }

    private void Frame()
    {
        foreach (IAxis axis in _plot.Axes.GetAxes())
        {
            axis.FrameLineStyle.Hairline = false;
            axis.FrameLineStyle.Width = FrameWidth;
        }
        ((AxisBase)_plot.Axes.Left).PaddingBetweenTickAndAxisLabels = VerticalLabelPadding;
        _plot.Grid.MajorLineColor = GridColour;
        _plot.Legend.IsVisible = false;
        // Even a label with no text is measured, and the system's default font would move the axes.
        Font.Style(_plot.Axes.Title.Label, "", LabelSize);
    }

    private void PaintPowers(SKCanvas canvas, Paint paint)
    {
        PixelRect area = _plot.LastRender.DataRect;
        foreach (int exponent in _x.Powers)
        {
            Pixel middle = new(_plot.Axes.Bottom.GetPixel(exponent, area), area.Bottom + PowerBelowAxis);
            PaintPower(canvas, paint, exponent, middle, shareToLeft: 0.5f);
        }
        foreach (int exponent in _y.Powers)
        {
            Pixel right = new(area.Left - PowerBesideAxis, _plot.Axes.Left.GetPixel(exponent, area));
            PaintPower(canvas, paint, exponent, right, shareToLeft: 1);
        }
    }

    /// <summary>Draws 10 and its raised exponent, with a share of their width to the left of a place.</summary>
    private void PaintPower(SKCanvas canvas, Paint paint, int exponent, Pixel at, float shareToLeft)
    {
        string raised = TickLabels.Exponent(exponent);
        float tenWidth = Font.Width("10", SmallSize);
        float left = at.X - shareToLeft * (tenWidth + Font.Width(raised, ExponentSize));
        Font.Paint(canvas, paint, "10", SmallSize, new(left, at.Y), Alignment.MiddleLeft);
        Pixel exponentAt = new(left + tenWidth, at.Y - ExponentRise);
        Font.Paint(canvas, paint, raised, ExponentSize, exponentAt, Alignment.MiddleLeft);
    }

    /// <summary>An axis with its label and ticks, and the length of the figure along it.</summary>
    private sealed record LabelledAxis(IAxis Axis, LabelStyle Label, string Text, List<Tick> Ticks, float Length);
}
