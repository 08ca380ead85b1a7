using ScottPlot;
using SkiaSharp;

namespace AoiMonteCarlo.Plots.Painting;

/// <summary>
/// A line whose dashes are drawn as shapes. Given a dash pattern, Skia's SVG writer complains on standard error.
/// </summary>
internal sealed class DashedLine(Coordinates[] points, LineStyle style) : IPlottable
{
    public bool IsVisible { get; set; } = true;

    public IAxes Axes { get; set; } = new Axes();

    public IEnumerable<LegendItem> LegendItems => [];

    public static void Paint(SKCanvas canvas, IEnumerable<Pixel> pixels, LineStyle style)
    {
        if (style.Width == 0)
            return;
        using SKPath line = new();
        line.AddPoly([.. pixels.Select(pixel => pixel.ToSKPoint())], close: false);
        using SKPathEffect? dashes =
            style.Pattern.Intervals.Length > 0 ? SKPathEffect.CreateDash(style.Pattern.Intervals, 0) : null;
        using SKPaint pen = new()
        {
            Style = SKPaintStyle.Stroke,
            StrokeWidth = style.Width,
            StrokeJoin = SKStrokeJoin.Round,
            PathEffect = dashes,
        };
        using SKPaint ink = new() { Color = style.Color.ToSKColor(), IsAntialias = true };
        using SKPath shapes = pen.GetFillPath(line);
        canvas.DrawPath(shapes, ink);
    }

    public AxisLimits GetAxisLimits() => AxisLimits.NoLimits;

    public void Render(RenderPack pack) => Paint(pack.Canvas, points.Select(Axes.GetPixel), style);
}
