using AoiMonteCarlo.Plots.Charts;
using ScottPlot;
using SkiaSharp;

namespace AoiMonteCarlo.Plots.Painting;

/// <summary>
/// A heat map as rectangles, since ScottPlot's own is a bitmap on an even grid. A cell that is not ok is crossed.
/// </summary>
internal sealed class HeatPainter : IPlottable, IHasColorAxis
{
    // Up to this many cells along an axis are labelled with their own values, not round ones that were never run.
    private const int FewCells = 8;

    // Rows whose lower half would have less than this share of a linear axis are too thin to read there.
    private const double Sliver = 0.15;

    // A slight overlap keeps viewers from showing seams between cells.
    private const float Overlap = 0.3f;

    // A cross is thin, stays inside a small cell, and is no larger than a marker in a big one.
    private const float CrossWidth = 0.8f;
    private const float CrossReachShare = 0.35f;
    private const float MostCrossReach = Looks.MarkerSize / 2;

    // Below this share of the colour scale a cell is dark, and its cross is white.
    private const double DarkBelow = 0.6;

    private readonly Cell[] _cells;
    private readonly Color[]? _choices;
    private readonly Dictionary<double, (double From, double To)> _columns,
        _rows;

    public HeatPainter(Chart chart)
    {
        _cells = Array.FindAll(chart.Cells, cell => !double.IsNaN(cell.Mark.Y));
        _choices = chart.Choices is string[] choices ? Looks.OfChoices(choices) : null;
        bool log = chart.Figure.LogX;
        IEnumerable<double> columns = chart.Cells.Select(cell => cell.Mark.X).Where(x => !log || x > 0);
        (X, _columns) = Axis(columns, log, chart.Limits.X);
        double[] rows = [.. chart.Cells.Select(cell => cell.Row).Distinct().Order()];
        (Y, _rows) = Axis(
            rows,
            log: _choices is null && GrowsByFactors(Array.FindAll(rows, double.IsFinite)),
            chart.Limits.Row
        );
        Colour = new(_cells.Select(cell => cell.Mark.Y), chart.Figure.LogY, margin: 0);
    }

    public Scale X { get; }

    public Scale Y { get; }

    public Scale Colour { get; }

    public bool HasDoubts => _cells.Any(cell => cell.Mark.Status != Status.Ok);

    public bool IsVisible { get; set; } = true;

    public IAxes Axes { get; set; } = new Axes();

    public IEnumerable<LegendItem> LegendItems => [];

    /// <summary>It gets steadily lighter, so it also reads in grey and with colour blindness.</summary>
    public IColormap Colormap { get; set; } = new ScottPlot.Colormaps.Viridis();

    public AxisLimits GetAxisLimits() => new(X.Min, X.Max, Y.Min, Y.Max);

    public ScottPlot.Range GetRange() => new(Colour.Min, Colour.Max);

    public void Render(RenderPack pack)
    {
        using SKPaint fill = new();
        foreach (Cell cell in _cells)
        {
            fill.Color = (_choices?[(int)cell.Mark.Y] ?? Colormap.GetColor(Shade(cell))).ToSKColor();
            pack.Canvas.DrawRect(SKRect.Inflate(Area(cell), Overlap, Overlap), fill);
        }

        using SKPaint cross = new()
        {
            IsAntialias = true,
            StrokeWidth = CrossWidth,
            Style = SKPaintStyle.Stroke,
        };
        foreach (Cell cell in _cells.Where(cell => cell.Mark.Status != Status.Ok))
        {
            cross.Color = _choices is null && Shade(cell) < DarkBelow ? SKColors.White : SKColors.Black;
            PaintCross(pack.Canvas, Area(cell), cross);
        }
    }

    private static void PaintCross(SKCanvas canvas, SKRect area, SKPaint pen)
    {
        float reach = Math.Min(CrossReachShare * Math.Min(area.Width, area.Height), MostCrossReach);
        canvas.DrawLine(area.MidX - reach, area.MidY - reach, area.MidX + reach, area.MidY + reach, pen);
        canvas.DrawLine(area.MidX - reach, area.MidY + reach, area.MidX + reach, area.MidY - reach, pen);
    }

    /// <summary>Whether the lower half of the values would share a sliver of a linear axis.</summary>
    private static bool GrowsByFactors(double[] sorted)
    {
        if (sorted is not [> 0, _, _, ..])
            return false;
        double median = sorted[(sorted.Length - 1) / 2];
        return median - sorted[0] < Sliver * (sorted[^1] - sorted[0]);
    }

    /// <summary>An axis and the edges of its cells. An infinite value has a cell apart from the others.</summary>
    private static (Scale, Dictionary<double, (double From, double To)>) Axis(
        IEnumerable<double> values,
        bool log,
        string limitName
    )
    {
        Dictionary<double, (double From, double To)> edges = Edges(values.Where(double.IsFinite), log);
        IEnumerable<double> ends = edges
            .Values.SelectMany(cell => new[] { cell.From, cell.To })
            .Select(place => log ? Math.Pow(10, place) : place);
        Scale scale = new(ends.Concat(values.Where(double.IsInfinity)), log, margin: 0)
        {
            LimitName = limitName,
            Marked = edges.Count <= FewCells ? [.. edges.Keys.Order()] : null,
        };
        if (scale.Limit is { } limit)
            edges[double.PositiveInfinity] = limit;
        return (scale, edges);
    }

    /// <summary>Each cell reaches halfway to its neighbours.</summary>
    private static Dictionary<double, (double From, double To)> Edges(IEnumerable<double> values, bool log)
    {
        double[] sorted = [.. values.Distinct().Order()];
        double[] middles = log ? Array.ConvertAll(sorted, Math.Log10) : sorted;
        Dictionary<double, (double From, double To)> edges = [];
        for (int i = 0; i < sorted.Length; i++)
            edges.Add(sorted[i], (EdgeAfter(i - 1, middles), EdgeAfter(i, middles)));
        return edges;
    }

    /// <summary>An outer cell reaches as far out as it does in, and a lone one is 1 wide.</summary>
    private static double EdgeAfter(int cell, double[] middles)
    {
        if (middles.Length == 1)
            return middles[0] + cell + 0.5;
        if (cell < 0)
            return 1.5 * middles[0] - 0.5 * middles[1];
        if (cell == middles.Length - 1)
            return 1.5 * middles[^1] - 0.5 * middles[^2];
        return (middles[cell] + middles[cell + 1]) / 2;
    }

    private double Shade(Cell cell) => (Colour.Place(cell.Mark.Y) - Colour.Min) / (Colour.Max - Colour.Min);

    private SKRect Area(Cell cell) =>
        new(
            Axes.GetPixelX(_columns[cell.Mark.X].From),
            Axes.GetPixelY(_rows[cell.Row].To),
            Axes.GetPixelX(_columns[cell.Mark.X].To),
            Axes.GetPixelY(_rows[cell.Row].From)
        );
}
