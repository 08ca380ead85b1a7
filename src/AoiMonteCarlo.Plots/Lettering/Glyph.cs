using System.Globalization;
using System.Text;
using SkiaSharp;

namespace AoiMonteCarlo.Plots.Lettering;

/// <summary>A point of an outline in font units, with Y upwards. One that is off the curve bends it.</summary>
internal readonly record struct OutlinePoint(short X, short Y, bool IsOnCurve);

/// <summary>A letter as TrueType stores it: closed contours of lines and quadratic curves.</summary>
internal sealed record Glyph(Rune Letter, int Advance, OutlinePoint[][] Contours)
{
    // The usual grid of TrueType, and that of the font which we ship.
    public const int UnitsPerEm = 2048;

    // Four quadratic curves follow any cubic of a letter to about a font unit.
    private const int PiecesOfCubic = 4;

    /// <summary>Null if the font lacks the letter, or has it only as a picture.</summary>
    public static Glyph? From(SKTypeface face, Rune letter)
    {
        using SKFont font = new(face, UnitsPerEm) { Hinting = SKFontHinting.None, LinearMetrics = true };
        ushort id = font.GetGlyph(letter.Value);
        if (id == 0)
            return null;
        using SKPath? path = font.GetGlyphPath(id);
        OutlinePoint[][] contours = path is null ? [] : Trace(path);
        bool isBlank = Rune.IsWhiteSpace(letter) || Rune.GetUnicodeCategory(letter) == UnicodeCategory.Format;
        if (contours.Length == 0 && !isBlank)
            return null;
        int advance = (int)Math.Round(font.GetGlyphWidths([id])[0]);
        return new(letter, advance, contours);
    }

    private static OutlinePoint[][] Trace(SKPath path)
    {
        List<List<OutlinePoint>> contours = [];
        using SKPath.RawIterator steps = path.CreateRawIterator();
        // The longest step is a cubic, with its two ends and two control points.
        SKPoint[] points = new SKPoint[4];
        for (SKPathVerb verb = steps.Next(points); verb != SKPathVerb.Done; verb = steps.Next(points))
        {
            if (verb == SKPathVerb.Move)
                contours.Add([]);
            contours[^1].AddRange(PointsOfStep(verb, points));
        }
        return [.. contours.Where(EnclosesArea).Select(WithoutClosingPoint)];
    }

    private static bool EnclosesArea(List<OutlinePoint> contour) => contour.Count > 2;

    /// <summary>A contour closes by itself, so its first point need not come again.</summary>
    private static OutlinePoint[] WithoutClosingPoint(List<OutlinePoint> contour) =>
        contour[0] == contour[^1] ? [.. contour[..^1]] : [.. contour];

    private static IEnumerable<OutlinePoint> PointsOfStep(SKPathVerb verb, SKPoint[] points) =>
        verb switch
        {
            SKPathVerb.Move => [On(points[0])],
            SKPathVerb.Line => [On(points[1])],
            SKPathVerb.Quad or SKPathVerb.Conic => [Off(points[1]), On(points[2])],
            SKPathVerb.Cubic => AsQuadratics(points),
            _ => [],
        };

    private static IEnumerable<OutlinePoint> AsQuadratics(SKPoint[] cubic)
    {
        const float length = 1f / PiecesOfCubic;
        for (int piece = 0; piece < PiecesOfCubic; piece++)
        {
            SKPoint from = At(cubic, piece * length);
            SKPoint to = At(cubic, (piece + 1) * length);
            SKPoint middle = At(cubic, (piece + 0.5f) * length);
            // This control point makes the quadratic pass through the piece's middle too.
            yield return Off(new(2 * middle.X - (from.X + to.X) / 2, 2 * middle.Y - (from.Y + to.Y) / 2));
            yield return On(to);
        }
    }

    private static SKPoint At(SKPoint[] cubic, float t)
    {
        float s = 1 - t;
        float[] weights = [s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t];
        return new(
            cubic.Zip(weights, (point, weight) => weight * point.X).Sum(),
            cubic.Zip(weights, (point, weight) => weight * point.Y).Sum()
        );
    }

    private static OutlinePoint On(SKPoint point) =>
        new((short)MathF.Round(point.X), (short)MathF.Round(-point.Y), IsOnCurve: true);

    private static OutlinePoint Off(SKPoint point) => On(point) with { IsOnCurve = false };
}
