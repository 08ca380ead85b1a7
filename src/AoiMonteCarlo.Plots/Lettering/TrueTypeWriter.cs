using System.Buffers.Binary;
using System.Numerics;
using System.Text;

namespace AoiMonteCarlo.Plots.Lettering;

/// <summary>
/// Writes the least TrueType font that holds some glyphs. Each table has the fields of the OpenType specification in
/// their order, and the comments name those that matter.
/// </summary>
internal sealed class TrueTypeWriter(IEnumerable<Glyph> letters, string family)
{
    // Arial's. Text is placed by these, so every font sits on its line in the same way.
    private const int Ascent = 1854,
        Descent = 434,
        CapHeight = 1409,
        SmallHeight = 1062;

    private const int Version1 = 0x10000,
        RegularWeight = 400,
        NormalWidth = 5;
    private const int WindowsPlatform = 3,
        BasicUnicode = 1,
        FullUnicode = 10,
        English = 0x409;

    // The first glyph stands for a missing letter.
    private readonly Glyph[] _glyphs =
    [
        new(default, Glyph.UnitsPerEm / 2, []),
        .. letters.OrderBy(glyph => glyph.Letter),
    ];

    private Box Bounds =>
        field ??= Box.Around([.. _glyphs.SelectMany(Points), new(0, Ascent, true), new(0, -Descent, true)]);

    public byte[] Write()
    {
        FontTable[] outlines = Array.ConvertAll(_glyphs, Outline);
        FontTable offsets = new FontTable().Longs(0),
            shapes = new();
        foreach (FontTable outline in outlines)
            offsets.Longs(shapes.Bytes(outline.ToArray()).Length);
        return Assemble([
            ("OS/2", WindowsMetrics()),
            ("cmap", CharacterMap()),
            ("glyf", shapes),
            ("head", Header()),
            ("hhea", LineMetrics()),
            (
                "hmtx",
                new FontTable().Shorts(
                    _glyphs.SelectMany(glyph => new[] { glyph.Advance, Box.Around(Points(glyph)).Left })
                )
            ),
            ("loca", offsets),
            ("maxp", Maxima()),
            ("name", Naming()),
            ("post", new FontTable().Longs(3 * Version1).Zeros(28)),
        ]);
    }

    private static OutlinePoint[] Points(Glyph glyph) => [.. glyph.Contours.SelectMany(contour => contour)];

    /// <summary>The tags must be in order.</summary>
    private static byte[] Assemble((string Tag, FontTable Table)[] tables)
    {
        const int headerLength = 12,
            entryLength = 16,
            wholeFileSum = unchecked((int)0xB1B0AFBA),
            adjustmentPlace = 8;
        int levels = BitOperations.Log2((uint)tables.Length),
            searchRange = entryLength << levels;
        FontTable file = new FontTable()
            .Longs(Version1)
            .Shorts(tables.Length, searchRange, levels, entryLength * tables.Length - searchRange);
        FontTable body = new();
        int bodyStart = headerLength + entryLength * tables.Length,
            head = 0;
        foreach ((string tag, FontTable table) in tables)
        {
            head = tag == "head" ? bodyStart + body.Length : head;
            file.Bytes(Encoding.ASCII.GetBytes(tag)).Longs(table.Checksum, bodyStart + body.Length, table.Length);
            body.Bytes(table.ToArray()).Padded();
        }
        byte[] bytes = file.Bytes(body.ToArray()).ToArray();
        BinaryPrimitives.WriteInt32BigEndian(
            bytes.AsSpan(head + adjustmentPlace),
            unchecked(wholeFileSum - file.Checksum)
        );
        return bytes;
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
            outline.Shorts(lastPoint += contour.Length);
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
        const int magic = 0x5F0F3CF5,
            baselineAndBearingAtZero = 3,
            smallestSize = 6,
            leftToRight = 2,
            longOffsets = 1,
            dates = 16;
        return new FontTable()
            .Longs(Version1, Version1, 0, magic)
            .Shorts(baselineAndBearingAtZero, Glyph.UnitsPerEm)
            .Zeros(dates)
            .Shorts(Bounds.Left, Bounds.Bottom, Bounds.Right, Bounds.Top, 0, smallestSize, leftToRight, longOffsets, 0);
    }

    private FontTable LineMetrics()
    {
        const int uprightCaret = 1,
            unused = 14;
        return new FontTable()
            .Longs(Version1)
            .Shorts(Ascent, -Descent, 0, _glyphs.Max(glyph => glyph.Advance))
            .Shorts(Bounds.Left, 0, Bounds.Right, uprightCaret)
            .Zeros(unused)
            .Shorts(_glyphs.Length);
    }

    private FontTable Maxima()
    {
        const int zones = 1,
            hintingLimits = 16;
        return new FontTable()
            .Longs(Version1)
            .Shorts(
                _glyphs.Length,
                _glyphs.Max(glyph => Points(glyph).Length),
                _glyphs.Max(glyph => glyph.Contours.Length),
                0,
                0,
                zones
            )
            .Zeros(hintingLimits);
    }

    private FontTable WindowsMetrics()
    {
        const int version = 4,
            freelyEmbeddable = 0,
            scriptsAndClasses = 48,
            regular = 0x40,
            latinCodePage = 1;
        int first = Math.Min(_glyphs[1].Letter.Value, ushort.MaxValue),
            last = Math.Min(_glyphs[^1].Letter.Value, ushort.MaxValue);
        return new FontTable()
            .Shorts(version, Glyph.UnitsPerEm / 2, RegularWeight, NormalWidth, freelyEmbeddable)
            .Zeros(scriptsAndClasses)
            .Bytes("NONE"u8.ToArray())
            .Shorts(regular, first, last, Ascent, -Descent, 0, Ascent, Descent)
            .Longs(latinCodePage, 0)
            .Shorts(SmallHeight, CapHeight, 0, ' ', 1);
    }

    /// <summary>
    /// Format 4, which every reader knows, and format 12 for letters beyond 16 bits. Each letter is a range of its own.
    /// </summary>
    private FontTable CharacterMap()
    {
        const int listLength = 20,
            basicHeader = 16,
            fullHeader = 16,
            endMark = ushort.MaxValue;
        (int Code, int Glyph)[] all = [.. _glyphs.Select((glyph, i) => (glyph.Letter.Value, i)).Skip(1)];
        (int Code, int Glyph)[] basic = [.. all.Where(entry => entry.Code < endMark), (endMark, 0)];
        int levels = BitOperations.Log2((uint)basic.Length),
            searchRange = 2 << levels,
            basicLength = basicHeader + 8 * basic.Length;
        IEnumerable<int> codes = basic.Select(entry => entry.Code);
        return new FontTable()
            .Shorts(0, 2)
            .Shorts(WindowsPlatform, BasicUnicode)
            .Longs(listLength)
            .Shorts(WindowsPlatform, FullUnicode)
            .Longs(listLength + basicLength)
            .Shorts(4, basicLength, 0, 2 * basic.Length, searchRange, levels, 2 * basic.Length - searchRange)
            .Shorts(codes)
            .Shorts(0)
            .Shorts(codes)
            .Shorts(basic.Select(entry => entry.Glyph - entry.Code))
            .Zeros(2 * basic.Length)
            .Shorts(12, 0)
            .Longs(fullHeader + 12 * all.Length, 0, all.Length)
            .Longs(all.SelectMany(entry => new[] { entry.Code, entry.Code, entry.Glyph }));
    }

    /// <summary>
    /// Names 1 to 6: the family, the style, a unique name, the full name, the version and the PostScript name.
    /// </summary>
    private FontTable Naming()
    {
        const int headerLength = 6,
            recordLength = 12;
        string postScript = string.Concat(family.Where(char.IsAsciiLetterOrDigit).DefaultIfEmpty('F'));
        string[] names = [family, "Regular", family, family, "Version 1.0", postScript];
        FontTable table = new FontTable().Shorts(0, names.Length, headerLength + recordLength * names.Length),
            texts = new();
        foreach ((int i, string name) in names.Index())
        {
            table.Shorts(WindowsPlatform, BasicUnicode, English, i + 1, 2 * name.Length, texts.Length);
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
