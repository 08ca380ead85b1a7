namespace AoiMonteCarlo.Plots.Lettering;

/// <summary>The table of a font that gives each letter's glyph. Each letter is a range of its own.</summary>
internal static class CharacterMap
{
    // The specification's numbers for a platform and for two of its encodings.
    public const int WindowsPlatform = 3;
    public const int BasicUnicode = 1;
    public const int FullUnicode = 10;

    /// <summary>The glyphs are in the order of their letters, after the one that stands for a missing letter.</summary>
    public static FontTable Of(Glyph[] glyphs)
    {
        const int version = 0;
        const int maps = 2;
        const int listLength = 20;
        Entry[] entries = [.. glyphs.Select((glyph, index) => new Entry(glyph.Letter.Value, index)).Skip(1)];
        FontTable basic = BasicMap(entries);
        return new FontTable()
            .Shorts(version, maps)
            .Shorts(WindowsPlatform, BasicUnicode)
            .Longs(listLength)
            .Shorts(WindowsPlatform, FullUnicode)
            .Longs(listLength + basic.Length)
            .Bytes(basic.ToArray())
            .Bytes(FullMap(entries).ToArray());
    }

    /// <summary>The format that every reader knows, for letters of 16 bits.</summary>
    private static FontTable BasicMap(Entry[] all)
    {
        const int format = 4;
        const int fixedLength = 16;
        const int rangeLength = 8;
        const int anyLanguage = 0;
        const int endMark = ushort.MaxValue;
        Entry[] entries = [.. all.Where(entry => entry.Code < endMark), new(endMark, Glyph: 0)];
        int arrayLength = sizeof(short) * entries.Length;
        IEnumerable<int> codes = entries.Select(entry => entry.Code);
        // After the header: the ranges' ends, a pad, their starts, their steps to the glyph, and unused offsets.
        return new FontTable()
            .Shorts(format, fixedLength + rangeLength * entries.Length, anyLanguage, arrayLength)
            .Shorts(FontFile.SearchFields(entries.Length, sizeof(short)))
            .Shorts(codes)
            .Shorts(0)
            .Shorts(codes)
            .Shorts(entries.Select(entry => entry.Glyph - entry.Code))
            .Zeros(arrayLength);
    }

    /// <summary>The format that also has letters beyond 16 bits.</summary>
    private static FontTable FullMap(Entry[] entries)
    {
        const int format = 12;
        const int fixedLength = 16;
        const int rangeLength = 12;
        const int anyLanguage = 0;
        return new FontTable()
            .Shorts(format, 0)
            .Longs(fixedLength + rangeLength * entries.Length, anyLanguage, entries.Length)
            .Longs(entries.SelectMany(entry => new[] { entry.Code, entry.Code, entry.Glyph }));
    }

    private readonly record struct Entry(int Code, int Glyph);
}
