using System.IO.Hashing;
using AoiMonteCarlo.Plots.Charts;
using SkiaSharp;

namespace AoiMonteCarlo.Plots.Painting;

internal enum PageFormat
{
    Png,
    Svg,
    Pdf,
}

/// <summary>Turns a chart into the bytes of a file, at its true size in print.</summary>
internal static class Page
{
    public const float PointsPerInch = 72;

    // A whole number of dots to a unit, and above the 300 an inch that print usually asks for.
    private const float PngDotsPerInch = 3 * Drawing.UnitsPerInch;

    // The top of Skia's scale. PNG loses nothing at any quality.
    private const int PngQuality = 100;

    public static PageFormat FormatOf(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".png" => PageFormat.Png,
            ".svg" => PageFormat.Svg,
            ".pdf" => PageFormat.Pdf,
            _ => throw new ExperimentException(
                $"'{path}' cannot be a figure. Its name must end in .png, .svg or .pdf."
            ),
        };

    public static byte[] Render(Chart chart, PageFormat format)
    {
        using Drawing drawing = new(chart);
        return format switch
        {
            PageFormat.Png => Png(drawing),
            PageFormat.Pdf => Pdf(drawing),
            _ => Svg(drawing),
        };
    }

    private static byte[] Png(Drawing drawing)
    {
        const float scale = PngDotsPerInch / Drawing.UnitsPerInch;
        SKImageInfo size = new((int)(drawing.Width * scale), (int)(drawing.Height * scale));
        using SKSurface surface = SKSurface.Create(size)
            ?? throw new ExperimentException(
                "the figure is too large for a PNG. Use a smaller width or a shorter title, or PDF."
            );
        surface.Canvas.Scale(scale);
        drawing.Paint(surface.Canvas);
        using SKImage image = surface.Snapshot();
        using SKData png = image.Encode(SKEncodedImageFormat.Png, PngQuality);
        return WithResolution(png.AsSpan());
    }

    /// <summary>Skia states none, and a word processor would then place the figure at 96 dots an inch.</summary>
    private static byte[] WithResolution(ReadOnlySpan<byte> png)
    {
        const int signatureAndHeader = 33;
        const int perMetre = 1;
        const double metresPerInch = 0.0254;
        byte[] dots = BigEndian((uint)Math.Round(PngDotsPerInch / metresPerInch));
        byte[] data = [.. dots, .. dots, perMetre];
        byte[] chunk = [.. "pHYs"u8, .. data];
        return
        [
            .. png[..signatureAndHeader],
            .. BigEndian((uint)data.Length),
            .. chunk,
            .. BigEndian(Crc32.HashToUInt32(chunk)),
            .. png[signatureAndHeader..],
        ];

        static byte[] BigEndian(uint value) =>
            [(byte)(value >> 24), (byte)(value >> 16), (byte)(value >> 8), (byte)value];
    }

    private static byte[] Pdf(Drawing drawing)
    {
        const float scale = PointsPerInch / Drawing.UnitsPerInch;
        using MemoryStream bytes = new();
        using (SKDocument document = SKDocument.CreatePdf(bytes))
        {
            SKCanvas canvas = document.BeginPage(drawing.Width * scale, drawing.Height * scale);
            canvas.Scale(scale);
            drawing.Paint(canvas);
            document.Close();
        }
        return bytes.ToArray();
    }

    private static byte[] Svg(Drawing drawing)
    {
        using MemoryStream bytes = new();
        using (SKCanvas canvas = SKSvgCanvas.Create(new(0, 0, drawing.Width, drawing.Height), bytes))
            drawing.Paint(canvas);
        bytes.Position = 0;
        return SvgRepair.Apply(bytes, drawing);
    }
}
