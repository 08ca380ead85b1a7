using System.Text;

namespace AoiMonteCarlo.Plots.Lettering;

/// <summary>
/// Writes the least TrueType font that holds some glyphs. Each table has the fields of the OpenType specification in
/// their order, and the comments name those that matter.
/// </summary>
internal sealed class TrueTypeWriter(IEnumerable<Glyph> letters, string family)
{
    // Arial's. Text is placed by these, so every font sits on its line in the same way.
    private const int Ascent = 1854;
    private const int Descent = 434;
    private const int CapHeight = 1409;
    private const int SmallHeight = 1062;

    // The width of a missing letter, and the average that the font states.
    private const int HalfEm = Glyph.UnitsPerEm / 2;

    // The first glyph stands for a missing letter.
    private readonly Glyph[] _glyphs = [new(default, HalfEm, []), .. letters.OrderBy(glyph => glyph.Letter)];

    private Box Bounds =>
        field ??= Box.Around([.. _glyphs.SelectMany(Points), new(0, Ascent, true), new(0, -Descent, true)]);

    public byte[] Write()
    {
        FontTable outlines = new();
        FontTable offsets = new FontTable().Longs(0);
        foreach (Glyph glyph in _glyphs)
        {
            outlines.Bytes(Outline(glyph).ToArray());
            offsets.Longs(outlines.Length);
        }
        return FontFile.Assemble([
            ("OS/2", WindowsMetrics()),
            ("cmap", CharacterMap.Of(_glyphs)),
            ("glyf", outlines),
            ("head", Header()),
            ("hhea", LineMetrics()),
            ("hmtx", GlyphMetrics()),
            ("loca", offsets),
            ("maxp", Maxima()),
            ("name", Naming()),
            ("post", PostScript()),
        ]);
    }

    private static OutlinePoint[] Points(Glyph glyph) => [.. glyph.Contours.SelectMany(contour => contour)];

    private static FontTable PostScript()
    {
        const int versionWithoutGlyphNames = 3 * FontFile.Version1;
        const int unused = 28;
        return new FontTable().Longs(versionWithoutGlyphNames).Zeros(unused);
    }

    private static FontTable Outline(Glyph glyph)
    {
        OutlinePoint[] points = Points(glyph);
        if (points.Length == 0)
            return new();
        Box box = Box.Around(points);
        FontTable outline = new FontTable().Shorts(glyph.Contours.Length, box.Left, box.Bottom, box.Right, box.Top);
        int lastPoint = -1;
        foreach (OutlinePoint[] contour in glyph.Contours)
        {
            lastPoint += contour.Length;
            outline.Shorts(lastPoint);
        }
        IEnumerable<int> Steps(Func<OutlinePoint, int> of) =>
            points.Select((point, i) => of(point) - (i > 0 ? of(points[i - 1]) : 0));
        // No hints, a flag for each point, and the steps from point to point.
        return outline
            .Shorts(0)
            .Bytes(points.Select(point => point.IsOnCurve ? (byte)1 : (byte)0))
            .Shorts(Steps(point => point.X))
            .Shorts(Steps(point => point.Y))
            .Padded();
    }

    private FontTable Header()
    {
        const int magic = 0x5F0F3CF5;
        const int baselineAndBearingAtZero = 3;
        const int smallestSize = 6;
        const int leftToRight = 2;
        const int longOffsets = 1;
        const int dates = 16;
        return new FontTable()
            .Longs(FontFile.Version1, FontFile.Version1, 0, magic)
            .Shorts(baselineAndBearingAtZero, Glyph.UnitsPerEm)
            .Zeros(dates)
            .Shorts(Bounds.Left, Bounds.Bottom, Bounds.Right, Bounds.Top, 0, smallestSize, leftToRight, longOffsets, 0);
    }

    private FontTable LineMetrics()
    {
        const int uprightCaret = 1;
        const int unused = 14;
        return new FontTable()
            .Longs(FontFile.Version1)
            .Shorts(Ascent, -Descent, 0, _glyphs.Max(glyph => glyph.Advance))
            .Shorts(Bounds.Left, 0, Bounds.Right, uprightCaret)
            .Zeros(unused)
            .Shorts(_glyphs.Length);
    }

    private FontTable GlyphMetrics()
    {
        FontTable table = new();
        foreach (Glyph glyph in _glyphs)
            table.Shorts(glyph.Advance, Box.Around(Points(glyph)).Left);
        return table;
    }

    private FontTable Maxima()
    {
        const int zones = 1;
        const int hintingLimits = 16;
        int mostPoints = _glyphs.Max(glyph => Points(glyph).Length);
        int mostContours = _glyphs.Max(glyph => glyph.Contours.Length);
        return new FontTable()
            .Longs(FontFile.Version1)
            .Shorts(_glyphs.Length, mostPoints, mostContours, 0, 0, zones)
            .Zeros(hintingLimits);
    }

    private FontTable WindowsMetrics()
    {
        const int version = 4;
        const int regularWeight = 400;
        const int normalWidth = 5;
        const int freelyEmbeddable = 0;
        const int scriptsAndClasses = 48;
        const int regular = 0x40;
        const int latinCodePage = 1;
        int first = Math.Min(_glyphs[1].Letter.Value, ushort.MaxValue);
        int last = Math.Min(_glyphs[^1].Letter.Value, ushort.MaxValue);
        return new FontTable()
            .Shorts(version, HalfEm, regularWeight, normalWidth, freelyEmbeddable)
            .Zeros(scriptsAndClasses)
            .Bytes("NONE"u8.ToArray())
            .Shorts(regular, first, last, Ascent, -Descent, 0, Ascent, Descent)
            .Longs(latinCodePage, 0)
            .Shorts(SmallHeight, CapHeight, 0, ' ', 1);
    }

    /// <summary>
    /// Names 1 to 6: the family, the style, a unique name, the full name, the version and the PostScript name.
    /// </summary>
    private FontTable Naming()
    {
        const int headerLength = 6;
        const int recordLength = 12;
        const int english = 0x409;
        string postScript = string.Concat(family.Where(char.IsAsciiLetterOrDigit).DefaultIfEmpty('F'));
        string[] names = [family, "Regular", family, family, "Version 1.0", postScript];
        FontTable table = new FontTable().Shorts(0, names.Length, headerLength + recordLength * names.Length);
        FontTable texts = new();
        foreach ((int i, string name) in names.Index())
        {
            table.Shorts(CharacterMap.WindowsPlatform, CharacterMap.BasicUnicode, english);
            table.Shorts(i + 1, sizeof(char) * name.Length, texts.Length);
            texts.Bytes(Encoding.BigEndianUnicode.GetBytes(name));
        }
        return table.Bytes(texts.ToArray());
    }

    private sealed record Box(int Left, int Bottom, int Right, int Top)
    {
        public static Box Around(OutlinePoint[] points) =>
            points.Length == 0
                ? new(0, 0, 0, 0)
                : new(
                    points.Min(point => point.X),
                    points.Min(point => point.Y),
                    points.Max(point => point.X),
                    points.Max(point => point.Y)
                );
    }
}
