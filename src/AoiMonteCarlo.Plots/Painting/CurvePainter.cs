using AoiMonteCarlo.Plots.Charts;
using AoiMonteCarlo.Results;
using ScottPlot;
using ScottPlot.Plottables;

namespace AoiMonteCarlo.Plots.Painting;

/// <summary>Draws curves with their intervals. A row that is not ok has a hollow marker and is never joined to one that is.</summary>
internal sealed class CurvePainter
{
    private const float LineWidth = 1.8f,
        MarkerSize = 8;
    private const int MarkersPerCurve = 14;

    // Okabe and Ito's colours, which readers with any common colour blindness can tell apart. Yellow is too faint on paper.
    private static readonly Color[] Palette = Array.ConvertAll(
        ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"],
        Color.FromHex
    );

    private static readonly (MarkerShape Filled, MarkerShape Hollow)[] Shapes =
    [
        (MarkerShape.FilledCircle, MarkerShape.OpenCircle),
        (MarkerShape.FilledSquare, MarkerShape.OpenSquare),
        (MarkerShape.FilledTriangleUp, MarkerShape.OpenTriangleUp),
        (MarkerShape.FilledDiamond, MarkerShape.OpenDiamond),
        (MarkerShape.FilledTriangleDown, MarkerShape.OpenTriangleDown),
    ];

    private static readonly LinePattern Dotted = new([2, 3], 0, "dotted"),
        Dashed = new([7, 4], 0, "dashed"),
        DashDotted = new([9, 3, 2, 3], 0, "dash-dotted");
    private static readonly LinePattern[] Dashes =
    [
        LinePattern.Solid,
        Dashed,
        DashDotted,
        new([14, 4], 0, "long-dashed"),
        new([8, 3, 2, 3, 2, 3], 0, "dash-dot-dotted"),
    ];

    private readonly Chart _chart;
    private readonly Plot _plot;

    public CurvePainter(Chart chart, Plot plot)
    {
        (_chart, _plot) = (chart, plot);
        Mark[] marks =
        [
            .. chart
                .Curves.SelectMany(curve => curve.Branches)
                .SelectMany(branch => branch.Marks)
                .Concat(chart.Guides.SelectMany(guide => guide.Marks))
                .Where(mark => !double.IsNaN(mark.Y)),
        ];
        double[] places = [.. marks.Select(mark => mark.X).Where(double.IsFinite).Distinct()];
        X = chart.Categories is null
            ? new(marks.Select(mark => mark.X), chart.Figure.LogX)
            {
                LimitName = chart.Limits.X,
                Marked = places.Length == 1 ? places : null,
            }
            : new([-0.5, chart.Categories.Length - 0.5], log: false);
        Y = new(marks.SelectMany(mark => new[] { mark.Y, mark.Low, mark.High }), chart.Figure.LogY);
    }

    public Scale X { get; }

    public Scale Y { get; }

    /// <summary>Returns the legend's entries.</summary>
    public List<LegendItem> Paint()
    {
        List<LegendItem> legend = [];
        // The axis is broken before an infinite value.
        if (X.Limit is (double from, _) && from > X.Min)
            _plot.Add.Plottable(new DashedLine([new(from, Y.Min), new(from, Y.Max)], new(1, Colors.DimGray, Dotted)));
        foreach ((int i, Curve curve) in _chart.Curves.Index())
        {
            foreach (Mark[] run in curve.Branches.SelectMany(branch => Runs(branch.Marks)))
                Paint(run, i, curve.Branches[0].Marks.Length);
            if (curve.Label.Length > 0)
            {
                MarkerShape shape = curve.Branches[0].Marks.All(IsLevel)
                    ? MarkerShape.None
                    : Shapes[curve.Style.Marker].Filled;
                legend.Add(Entry(curve.Label, Palette[curve.Style.Colour], shape, Dashes[curve.Style.Dash], LineWidth));
            }
        }

        foreach (IGrouping<string, Guide> guides in _chart.Guides.GroupBy(guide => guide.Label))
        {
            (LinePattern pattern, MarkerShape lone) = guides.First().Kind switch
            {
                Overlays.Exact => (LinePattern.Solid, MarkerShape.Cross),
                Overlays.Theory => (DashDotted, MarkerShape.Eks),
                _ => (Dashed, MarkerShape.HorizontalBar),
            };

            // A bound that several curves share is black, and one that is a single curve's has its colour.
            IGrouping<(Mark, Mark, int), (Mark[] Run, int? Curve)>[] lines =
            [
                .. guides
                    .SelectMany(guide => Runs(guide.Marks), (guide, run) => (Run: run, guide.Curve))
                    .GroupBy(line => (line.Run[0], line.Run[^1], line.Run.Length)),
            ];
            Mark[][] runs = Array.ConvertAll(lines, line => line.First().Run);
            for (int i = 0; i < runs.Length; i++)
            {
                Color colour =
                    _chart.Curves.Length > 1 && lines[i].ToArray() is [(_, int curve)]
                        ? Palette[_chart.Curves[curve].Style.Colour]
                        : Colors.Black;
                if (IsLone(runs[i]))
                    AddMarkers(runs[i], lone, colour, 1.5f * MarkerSize);
                else
                    AddLine(runs[i], colour, pattern, 1.1f);
            }

            legend.Add(
                runs.All(IsLone)
                    ? Entry(guides.Key, Colors.Black, lone, pattern, 0)
                    : Entry(guides.Key, Colors.Black, runs.Any(IsLone) ? lone : MarkerShape.None, pattern, 1.1f)
            );
        }

        legend.AddRange(
            _chart
                .Curves.SelectMany(curve => curve.Branches)
                .SelectMany(branch => branch.Marks)
                .Where(mark => mark.Status != Status.Ok && !double.IsNaN(mark.Y))
                .GroupBy(IsLevel, mark => mark.Status)
                .Select(Doubts)
        );
        return legend;
    }

    public static LegendItem Entry(string label, Color colour, MarkerShape shape, LinePattern pattern, float width) =>
        new()
        {
            LabelText = label,
            LineStyle = new()
            {
                Color = colour,
                Pattern = pattern,
                Width = width,
            },
            MarkerStyle = new(shape, MarkerSize, colour) { LineWidth = 1.2f },
        };

    /// <summary>A row that does not depend on x holds all along the axis.</summary>
    private static bool IsLevel(Mark mark) => double.IsNaN(mark.X);

    /// <summary>
    /// The legend's entry for the statuses of level lines, which have no markers, or of all other rows.
    /// </summary>
    private static LegendItem Doubts(IGrouping<bool, Status> statuses)
    {
        string names = string.Join(
            ", ",
            statuses.Distinct().Order().Select(status => ResultColumns.Name(status).Replace('_', ' '))
        );
        return statuses.Key
            ? Entry("dotted: " + names, Colors.DimGray, MarkerShape.None, Dotted, LineWidth)
            : Entry("hollow: " + names, Colors.DimGray, MarkerShape.OpenCircle, Dotted, 0);
    }

    private static bool IsLone(Mark[] run) => run is [{ X: not double.NaN }];

    /// <summary>Stretches of neighbours that have a value and one status.</summary>
    private IEnumerable<Mark[]> Runs(Mark[] marks)
    {
        for (int start = 0, end; start < marks.Length; start = end)
        {
            for (end = start + 1; end < marks.Length && Joins(marks[end - 1], marks[end]); )
                end++;
            if (!double.IsNaN(marks[start].Y))
                yield return marks[start..end];
        }
    }

    private bool Joins(Mark left, Mark right) =>
        _chart.Categories is null
        && left.Status == right.Status
        && double.IsFinite(left.X + right.X + left.Y + right.Y);

    private void Paint(Mark[] run, int curve, int curveLength)
    {
        CurveStyle style = _chart.Curves[curve].Style;
        Color colour = Palette[style.Colour];
        bool sound = run[0].Status == Status.Ok;
        if (_chart.Categories is not null)
            run = [run[0] with { X = run[0].X + 0.6 * ((curve + 0.5) / _chart.Curves.Length - 0.5) }];
        if (!IsLone(run))
            AddLine(run, colour, sound ? Dashes[style.Dash] : Dotted, sound ? LineWidth : 1.2f);
        // A marker or a bar on a level line would stand at a value that was never run.
        if (IsLevel(run[0]))
        {
            AddBand(run, colour);
            return;
        }

        // Each curve's markers start at another place, so curves that coincide stay visible.
        int every = Math.Max(
            sound || run[0].Status == Status.NoEvents
                ? (curveLength + MarkersPerCurve / 2) / MarkersPerCurve
                : curveLength / 25,
            1
        );
        int first = curve * every / _chart.Curves.Length;
        Mark[] marked = run.Length <= every ? [run[run.Length / 2]] : [.. run.Where((_, i) => i % every == first)];
        if (_chart.Figure.Bars || IsLone(run))
            AddBars(run.Length is > 1 and <= 200 ? run : marked, colour);
        else
            AddBand(run, colour);
        AddMarkers(
            marked,
            sound ? Shapes[style.Marker].Filled : Shapes[style.Marker].Hollow,
            colour,
            sound ? MarkerSize : 0.85f * MarkerSize
        );
    }

    private Coordinates[] Points(Mark[] marks, Func<Mark, double> value) =>
        double.IsNaN(marks[0].X)
            ? [new(X.Min, Height(value(marks[0]))), new(X.Max, Height(value(marks[0])))]
            : Array.ConvertAll(marks, mark => new Coordinates(X.Place(mark.X), Height(value(mark))));

    /// <summary>An interval that reaches 0 on a log axis runs off the bottom.</summary>
    private double Height(double value) => double.IsFinite(Y.Place(value)) ? Y.Place(value) : Y.Min;

    private void AddLine(Mark[] run, Color colour, LinePattern pattern, float width)
    {
        Coordinates[] points = Points(run, mark => mark.Y);
        if (pattern.Intervals.Length > 0)
            _plot.Add.Plottable(new DashedLine(points, new(width, colour, pattern)));
        else
            _plot.Add.ScatterLine(points, colour).LineWidth = width;
    }

    private void AddMarkers(Mark[] marks, MarkerShape shape, Color colour, float size)
    {
        Scatter markers = _plot.Add.ScatterPoints(Points(marks, mark => mark.Y), colour);
        (markers.MarkerShape, markers.MarkerSize, markers.MarkerLineWidth) = (shape, size, 1.2f);
    }

    private void AddBand(Mark[] run, Color colour)
    {
        Mark[] bounded = Array.FindAll(run, mark => !double.IsNaN(mark.Low + mark.High));
        if (!bounded.Any(mark => mark.High > mark.Low))
            return;
        Polygon band = _plot.Add.Polygon([
            .. Points(bounded, mark => mark.Low),
            .. Points(bounded, mark => mark.High).Reverse(),
        ]);
        (band.FillColor, band.LineWidth) = (colour.WithAlpha(0.25), 0);
    }

    private void AddBars(Mark[] marks, Color colour)
    {
        marks = Array.FindAll(marks, mark => mark.High > mark.Low);
        double[] Each(Func<Mark, double> value) => Array.ConvertAll(marks, mark => value(mark));
        ErrorBar bars = new(
            Each(mark => X.Place(mark.X)),
            Each(mark => Height(mark.Y)),
            null,
            null,
            Each(mark => Height(mark.High) - Height(mark.Y)),
            Each(mark => Height(mark.Y) - Height(mark.Low))
        );
        (bars.Color, bars.LineWidth, bars.CapSize) = (colour, 1.2f, 5);
        _plot.Add.Plottable(bars);
    }
}
