using AoiMonteCarlo.Plots.Charts;
using ScottPlot;

namespace AoiMonteCarlo.Plots.Painting;

/// <summary>Draws the lines of theory, bounds and exact values.</summary>
internal sealed class GuidePainter(Chart chart, Pen pen)
{
    // Thinner than a curve, so that one which it lies on still shows.
    private const float LineWidth = 1.1f;

    // Larger than a curve's marker, so that it reaches out from one at the same place.
    private const float LoneMarkerSize = 1.5f * Looks.MarkerSize;

    /// <summary>Draws the guides that have one label, and returns their entry in the legend.</summary>
    public LegendItem Paint(IGrouping<string, Guide> guides)
    {
        (LinePattern pattern, MarkerShape loneShape) = guides.First().Kind switch
        {
            Overlays.Exact => (LinePattern.Solid, MarkerShape.Cross),
            Overlays.Theory => (Looks.DashDotted, MarkerShape.Eks),
            _ => (Looks.Dashed, MarkerShape.HorizontalBar),
        };
        Line[] lines = DistinctLines(guides);
        foreach ((Mark[] run, int? curve) in lines)
        {
            if (Runs.IsLone(run))
                pen.AddMarkers(run, loneShape, Colour(curve), LoneMarkerSize);
            else
                pen.AddLine(run, Colour(curve), pattern, LineWidth);
        }

        int lone = lines.Count(line => Runs.IsLone(line.Run));
        if (lone == lines.Length)
            return Looks.Entry(guides.Key, Colors.Black, loneShape, pattern, width: 0);
        return Looks.Entry(guides.Key, Colors.Black, lone > 0 ? loneShape : MarkerShape.None, pattern, LineWidth);
    }

    /// <summary>A line that several curves share comes once, and belongs to none of them.</summary>
    private Line[] DistinctLines(IEnumerable<Guide> guides) =>
        guides
            .SelectMany(guide => Runs.Of(guide.Marks, chart), (guide, run) => new Line(run, guide.Curve))
            .GroupBy(line => (line.Run[0], line.Run[^1], line.Run.Length))
            .Select(same => same.Count() == 1 ? same.First() : new Line(same.First().Run, Curve: null))
            .ToArray();

    /// <summary>Among several curves, a bound that is a single curve's has its colour.</summary>
    private Color Colour(int? curve) =>
        chart.Curves.Length > 1 && curve is int owner ? Looks.Colour(chart.Curves[owner].Style) : Colors.Black;

    private readonly record struct Line(Mark[] Run, int? Curve);
}
