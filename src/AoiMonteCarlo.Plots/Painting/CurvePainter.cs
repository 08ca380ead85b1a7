using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Plots.Charts;
using ScottPlot;

namespace AoiMonteCarlo.Plots.Painting;

/// <summary>
/// Draws curves with their intervals. A row that is not ok has a hollow marker and is never joined to one that is.
/// </summary>
internal sealed class CurvePainter
{
    // Sound rows are drawn boldest, so that they are read first.
    private const float LineWidth = 1.8f;
    private const float DoubtfulLineWidth = 1.2f;
    private const float DoubtfulMarkerSize = 0.85f * Looks.MarkerSize;

    // As thin as the frame, since it is part of the axis.
    private const float AxisBreakWidth = 1;

    // About this many markers name a curve without hiding its line.
    private const int MarkersPerCurve = 14;

    // Hollow markers are a warning, so they stand closer.
    private const int DoubtfulMarkersPerCurve = 25;

    // More bars would run together, so a longer run has them only at its markers.
    private const int MostBars = 200;

    // Curves stand side by side in this share of a category's room, which leaves a gap between categories.
    private const double CategorySpread = 0.6;

    private readonly Chart _chart;
    private readonly Plot _plot;
    private readonly Pen _pen;

    public CurvePainter(Chart chart, Plot plot)
    {
        _chart = chart;
        _plot = plot;
        IEnumerable<Mark> ofGuides = chart.Guides.SelectMany(guide => guide.Marks);
        Mark[] marks = [.. CurveMarks.Concat(ofGuides).Where(HasValue)];
        X = HorizontalScale(chart, marks);
        Y = new(marks.SelectMany(mark => new[] { mark.Y, mark.Low, mark.High }), chart.Figure.LogY);
        _pen = new(plot, X, Y);
    }

    public Scale X { get; }

    public Scale Y { get; }

    private IEnumerable<Mark> CurveMarks =>
        _chart.Curves.SelectMany(curve => curve.Branches).SelectMany(branch => branch.Marks);

    /// <summary>Returns the legend's entries.</summary>
    public List<LegendItem> Paint()
    {
        List<LegendItem> legend = [];
        PaintAxisBreak();
        foreach ((int index, Curve curve) in _chart.Curves.Index())
        {
            foreach (Mark[] run in curve.Branches.SelectMany(branch => Runs.Of(branch.Marks, _chart)))
                PaintRun(run, index);
            if (curve.Label.Length > 0)
                legend.Add(CurveEntry(curve));
        }

        GuidePainter guidePainter = new(_chart, _pen);
        foreach (IGrouping<string, Guide> guides in _chart.Guides.GroupBy(guide => guide.Label))
            legend.Add(guidePainter.Paint(guides));

        IEnumerable<Mark> doubtful = CurveMarks.Where(mark => mark.Status != Status.Ok && HasValue(mark));
        legend.AddRange(doubtful.GroupBy(Runs.IsLevel, mark => mark.Status, DoubtsEntry));
        return legend;
    }

    private static bool HasValue(Mark mark) => !double.IsNaN(mark.Y);

    private static Scale HorizontalScale(Chart chart, Mark[] marks)
    {
        if (chart.Categories is not null)
            return new([-0.5, chart.Categories.Length - 0.5], log: false);
        double[] places = [.. marks.Select(mark => mark.X).Where(double.IsFinite).Distinct()];
        return new(marks.Select(mark => mark.X), chart.Figure.LogX)
        {
            LimitName = chart.Limits.X,
            Marked = places.Length == 1 ? places : null,
        };
    }

    private static LegendItem CurveEntry(Curve curve)
    {
        bool isLevel = curve.Branches[0].Marks.All(Runs.IsLevel);
        MarkerShape shape = isLevel ? MarkerShape.None : Looks.FilledMarker(curve.Style);
        return Looks.Entry(curve.Label, Looks.Colour(curve.Style), shape, Looks.Dash(curve.Style), LineWidth);
    }

    /// <summary>
    /// The legend's entry for the statuses of level lines, which have no markers, or of all other rows.
    /// </summary>
    private static LegendItem DoubtsEntry(bool ofLevelLines, IEnumerable<Status> statuses)
    {
        IEnumerable<string> distinct = statuses.Distinct().Order().Select(status => ResultColumns.Name(status));
        string names = string.Join(", ", distinct).Replace('_', ' ');
        return ofLevelLines
            ? Looks.Entry("dotted: " + names, Colors.DimGray, MarkerShape.None, Looks.Dotted, LineWidth)
            : Looks.Entry("hollow: " + names, Colors.DimGray, MarkerShape.OpenCircle, Looks.Dotted, width: 0);
    }

    /// <summary>The axis is broken before an infinite value.</summary>
    private void PaintAxisBreak()
    {
        if (X.Limit is (double from, _) && from > X.Min)
        {
            LineStyle style = new(AxisBreakWidth, Colors.DimGray, Looks.Dotted);
            _plot.Add.Plottable(new DashedLine([new(from, Y.Min), new(from, Y.Max)], style));
        }
    }

    private void PaintRun(Mark[] run, int curve)
    {
        CurveStyle style = _chart.Curves[curve].Style;
        Color colour = Looks.Colour(style);
        bool sound = run[0].Status == Status.Ok;
        if (_chart.Categories is not null)
            run = [run[0] with { X = run[0].X + ShiftInCategory(curve) }];
        if (!Runs.IsLone(run))
        {
            LinePattern pattern = sound ? Looks.Dash(style) : Looks.Dotted;
            _pen.AddLine(run, colour, pattern, sound ? LineWidth : DoubtfulLineWidth);
        }
        // A marker or a bar on a level line would stand at a value that was never run.
        if (Runs.IsLevel(run[0]))
        {
            _pen.AddBand(run, colour);
            return;
        }

        Mark[] marked = Marked(run, curve);
        if (_chart.Figure.Bars || Runs.IsLone(run))
            _pen.AddBars(run.Length is > 1 and <= MostBars ? run : marked, colour);
        else
            _pen.AddBand(run, colour);
        if (sound)
            _pen.AddMarkers(marked, Looks.FilledMarker(style), colour, Looks.MarkerSize);
        else
            _pen.AddMarkers(marked, Looks.HollowMarker(style), colour, DoubtfulMarkerSize);
    }

    private double ShiftInCategory(int curve) => CategorySpread * ((curve + 0.5) / _chart.Curves.Length - 0.5);

    /// <summary>The marks of a run that get a marker. Even the shortest run has one.</summary>
    private Mark[] Marked(Mark[] run, int curve)
    {
        int curveLength = _chart.Curves[curve].Branches[0].Marks.Length;
        int spacing = run[0].Status is Status.Ok or Status.NoEvents
            ? (curveLength + MarkersPerCurve / 2) / MarkersPerCurve
            : curveLength / DoubtfulMarkersPerCurve;
        int every = Math.Max(spacing, 1);
        if (run.Length <= every)
            return [run[run.Length / 2]];
        // Each curve's markers start at another place, so curves that coincide stay visible.
        int first = curve * every / _chart.Curves.Length;
        return [.. run.Where((_, i) => i % every == first)];
    }
}

/// <summary>A run is a stretch of neighbouring marks that have a value and one status, which a line joins.</summary>
internal static class Runs
{
    public static IEnumerable<Mark[]> Of(Mark[] marks, Chart chart)
    {
        // Nothing lies between two categories, so no line joins them.
        bool mayJoin = chart.Categories is null;
        int start = 0;
        while (start < marks.Length)
        {
            int end = start + 1;
            while (mayJoin && end < marks.Length && Joins(marks[end - 1], marks[end]))
                end++;
            if (!double.IsNaN(marks[start].Y))
                yield return marks[start..end];
            start = end;
        }
    }

    /// <summary>A row that does not depend on x holds all along the axis.</summary>
    public static bool IsLevel(Mark mark) => double.IsNaN(mark.X);

    /// <summary>Whether the run is a single point, which makes no line.</summary>
    public static bool IsLone(Mark[] run) => run is [Mark only] && !IsLevel(only);

    private static bool Joins(Mark left, Mark right) =>
        left.Status == right.Status && double.IsFinite(left.X + right.X + left.Y + right.Y);
}
