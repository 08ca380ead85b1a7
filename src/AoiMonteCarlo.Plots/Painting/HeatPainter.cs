using AoiMonteCarlo.Plots.Charts;
using ScottPlot;
using SkiaSharp;

namespace AoiMonteCarlo.Plots.Painting;

/// <summary>A heat map as rectangles, since ScottPlot's own is a bitmap on an even grid. A cell that is not ok is crossed.</summary>
internal sealed class HeatPainter : IPlottable, IHasColorAxis
{
    // Up to this many cells along an axis, each is labelled with its own value rather than a round one that was never
    // run.
    private const int FewCells = 8;

    private readonly Cell[] _cells;
    private readonly Dictionary<double, (double From, double To)> _columns,
        _rows;

    public HeatPainter(Chart chart)
    {
        _cells = Array.FindAll(chart.Cells, cell => !double.IsNaN(cell.Mark.Y));
        bool log = chart.Figure.LogX;
        (X, _columns) = Axis(chart.Cells.Select(cell => cell.Mark.X).Where(x => !log || x > 0), log, chart.Limits.X);
        double[] rows = [.. chart.Cells.Select(cell => cell.Row).Distinct().Order()];
        (Y, _rows) = Axis(rows, log: GrowsByFactors(Array.FindAll(rows, double.IsFinite)), chart.Limits.Row);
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
        using SKPaint fill = new(),
            cross =
                new()
                {
                    IsAntialias = true,
                    StrokeWidth = 0.8f,
                    Style = SKPaintStyle.Stroke,
                };
        foreach (Cell cell in _cells)
        {
            // The slight overlap keeps viewers from showing seams between cells.
            fill.Color = Colormap.GetColor(Shade(cell)).ToSKColor();
            pack.Canvas.DrawRect(SKRect.Inflate(Area(cell), 0.3f, 0.3f), fill);
        }

        foreach (Cell cell in _cells.Where(cell => cell.Mark.Status != Status.Ok))
        {
            SKRect area = Area(cell);
            float reach = Math.Min(0.35f * Math.Min(area.Width, area.Height), 4);
            cross.Color = Shade(cell) < 0.6 ? SKColors.White : SKColors.Black;
            pack.Canvas.DrawLine(area.MidX - reach, area.MidY - reach, area.MidX + reach, area.MidY + reach, cross);
            pack.Canvas.DrawLine(area.MidX - reach, area.MidY + reach, area.MidX + reach, area.MidY - reach, cross);
        }
    }

    /// <summary>Whether the lower half of the values would share a sliver of a linear axis.</summary>
    private static bool GrowsByFactors(double[] sorted)
    {
        const double sliver = 0.15;
        return sorted is [> 0, _, _, ..]
            && sorted[(sorted.Length - 1) / 2] - sorted[0] < sliver * (sorted[^1] - sorted[0]);
    }

    /// <summary>An axis and the edges of its cells. An infinite value has a cell apart from the others.</summary>
    private static (Scale, Dictionary<double, (double From, double To)>) Axis(
        IEnumerable<double> values,
        bool log,
        string limitName
    )
    {
        Dictionary<double, (double From, double To)> edges = Edges(values.Where(double.IsFinite), value =>
            log ? Math.Log10(value) : value
        );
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
    private static Dictionary<double, (double, double)> Edges(IEnumerable<double> values, Func<double, double> place)
    {
        double[] sorted = [.. values.Distinct().Order()],
            at = [.. sorted.Select(place)];
        double Between(int left) =>
            at.Length == 1 ? at[0] + left + 0.5
            : left < 0 ? 1.5 * at[0] - 0.5 * at[1]
            : left == at.Length - 1 ? 1.5 * at[^1] - 0.5 * at[^2]
            : (at[left] + at[left + 1]) / 2;
        return sorted
            .Index()
            .ToDictionary(value => value.Item, value => (Between(value.Index - 1), Between(value.Index)));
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
