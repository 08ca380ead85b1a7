using System.Text;
using SkiaSharp;

namespace AoiMonteCarlo.Plots;

internal enum PageFormat
{
    Png,
    Svg,
    Pdf,
}

/// <summary>Turns a chart into the bytes of a file, at its true size in print.</summary>
internal static class Page
{
    private const float PngDotsPerInch = 432, PointsPerInch = 72;

    public static PageFormat FormatOf(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".png" => PageFormat.Png,
        ".svg" => PageFormat.Svg,
        ".pdf" => PageFormat.Pdf,
        _ => throw new ExperimentException($"'{path}' cannot be a figure. Its name must end in .png, .svg or .pdf."),
    };

    public static byte[] Render(Chart chart, PageFormat format)
    {
        using Drawing drawing = new(chart);
        using MemoryStream bytes = new();
        if (format == PageFormat.Png)
        {
            const float scale = PngDotsPerInch / Drawing.UnitsPerInch;
            using SKSurface surface = SKSurface.Create(new SKImageInfo((int)(drawing.Width * scale), (int)(drawing.Height * scale)));
            surface.Canvas.Scale(scale);
            drawing.Paint(surface.Canvas);
            using SKImage image = surface.Snapshot();
            using SKData png = image.Encode(SKEncodedImageFormat.Png, 100);
            png.SaveTo(bytes);
        }
        else if (format == PageFormat.Pdf)
        {
            const float scale = PointsPerInch / Drawing.UnitsPerInch;
            using SKDocument document = SKDocument.CreatePdf(bytes);
            SKCanvas canvas = document.BeginPage(drawing.Width * scale, drawing.Height * scale);
            canvas.Scale(scale);
            drawing.Paint(canvas);
            document.Close();
        }
        else
        {
            using (SKCanvas canvas = SKSvgCanvas.Create(new(0, 0, drawing.Width, drawing.Height), bytes))
                drawing.Paint(canvas);
            return WithPrintSize(bytes.ToArray(), drawing);
        }

        return bytes.ToArray();
    }

    /// <summary>Skia gives an SVG a size in pixels and no view box, so it would neither print true nor scale.</summary>
    private static byte[] WithPrintSize(byte[] svg, Drawing drawing)
    {
        string size = FormattableString.Invariant($"width=\"{drawing.Width}\" height=\"{drawing.Height}\">");
        string sized = FormattableString.Invariant($"width=\"{drawing.Width / 2.0}pt\" height=\"{drawing.Height / 2.0}pt\" viewBox=\"0 0 {drawing.Width} {drawing.Height}\">");
        return Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(svg).Replace(size, sized, StringComparison.Ordinal));
    }
}
