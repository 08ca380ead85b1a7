using AoiMonteCarlo.Plots.Charts;
using ScottPlot;
using ScottPlot.Plottables;

namespace AoiMonteCarlo.Plots.Painting;

/// <summary>Adds marks to a plot as lines, markers, bands or bars, at their places on its two scales.</summary>
internal sealed class Pen(Plot plot, Scale x, Scale y)
{
    // Faint enough that curves and other bands show through.
    private const double BandOpacity = 0.25;

    // A bar is thinner than its curve, and has caps that show beside a marker.
    private const float BarWidth = 1.2f;
    private const float BarCap = 5;

    public void AddLine(Mark[] run, Color colour, LinePattern pattern, float width)
    {
        Coordinates[] points = Points(run, mark => mark.Y);
        if (pattern.Intervals.Length > 0)
            plot.Add.Plottable(new DashedLine(points, new(width, colour, pattern)));
        else
            plot.Add.ScatterLine(points, colour).LineWidth = width;
    }

    public void AddMarkers(Mark[] marks, MarkerShape shape, Color colour, float size)
    {
        Scatter markers = plot.Add.ScatterPoints(Points(marks, mark => mark.Y), colour);
        markers.MarkerShape = shape;
        markers.MarkerSize = size;
        markers.MarkerLineWidth = Looks.MarkerOutline;
    }

    public void AddBand(Mark[] run, Color colour)
    {
        Mark[] bounded = Array.FindAll(run, mark => !double.IsNaN(mark.Low + mark.High));
        if (!bounded.Any(HasWidth))
            return;
        Coordinates[] lower = Points(bounded, mark => mark.Low);
        Coordinates[] upper = Points(bounded, mark => mark.High);
        Polygon band = plot.Add.Polygon([.. lower, .. upper.Reverse()]);
        band.FillColor = colour.WithAlpha(BandOpacity);
        band.LineWidth = 0;
    }

    public void AddBars(Mark[] marks, Color colour)
    {
        Mark[] wide = Array.FindAll(marks, HasWidth);
        double[] across = Array.ConvertAll(wide, mark => x.Place(mark.X));
        double[] heights = Array.ConvertAll(wide, mark => Height(mark.Y));
        double[] above = Array.ConvertAll(wide, mark => Height(mark.High) - Height(mark.Y));
        double[] below = Array.ConvertAll(wide, mark => Height(mark.Y) - Height(mark.Low));
        ErrorBar bars = new(across, heights, null, null, above, below)
        {
            Color = colour,
            LineWidth = BarWidth,
            CapSize = BarCap,
        };
        plot.Add.Plottable(bars);
    }

    private static bool HasWidth(Mark mark) => mark.High > mark.Low;

    private Coordinates[] Points(Mark[] marks, Func<Mark, double> value)
    {
        if (!Runs.IsLevel(marks[0]))
            return Array.ConvertAll(marks, mark => new Coordinates(x.Place(mark.X), Height(value(mark))));
        double level = Height(value(marks[0]));
        return [new(x.Min, level), new(x.Max, level)];
    }

    /// <summary>An interval that reaches 0 on a log axis runs off the bottom.</summary>
    private double Height(double value)
    {
        double place = y.Place(value);
        return double.IsFinite(place) ? place : y.Min;
    }
}
