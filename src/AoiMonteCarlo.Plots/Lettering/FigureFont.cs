using System.Collections.Concurrent;
using System.Globalization;
using System.IO.Hashing;
using System.Text;
using ScottPlot;
using SkiaSharp;

namespace AoiMonteCarlo.Plots.Lettering;

/// <summary>
/// A TrueType font of just one figure's letters, made from the outlines of the chosen font. Skia embeds a font in a PDF
/// whole, and any but plain TrueType as Type 3, which journals reject.
/// </summary>
internal sealed class FigureFont
{
    private static readonly Resolver Made = new();

    static FigureFont() => Fonts.FontResolvers.Insert(0, Made);

    /// <exception cref="ExperimentException">There is no such font, or none has all the letters.</exception>
    public FigureFont(string? wanted, string text)
    {
        SKTypeface chosen = FontFinder.Find(wanted);
        Family = chosen.FamilyName;
        Glyph[] glyphs = FontFinder.Glyphs(chosen, (text + " ").EnumerateRunes().Distinct());
        Bytes = new TrueTypeWriter(glyphs, Family).Write();
        Name = Convert.ToHexString(XxHash128.Hash(Bytes));
        Made.Faces.GetOrAdd(Name, _ => SKTypeface.FromData(SKData.CreateCopy(Bytes)));
    }

    /// <summary>The family that the letters came from.</summary>
    public string Family { get; }

    public byte[] Bytes { get; }

    /// <summary>The name under which ScottPlot knows the font.</summary>
    public string Name { get; }

    /// <summary>A label's text with a space for each character that has no place in one line, or in XML.</summary>
    public static string OneLine(string text) =>
        string.Concat(text.EnumerateRunes().Select(letter => HasNoPlace(letter) ? " " : letter.ToString()));

    public float Width(string text, float size)
    {
        using SKFont font = new(Made.Faces[Name], size) { LinearMetrics = true, Subpixel = true };
        return font.MeasureText(text);
    }

    /// <summary>Breaks text into lines that fit, at spaces where it can.</summary>
    public List<string> Wrap(string text, float size, float room)
    {
        List<string> lines = [];
        string rest = text.Trim();
        while (rest.Length > 0)
        {
            int end = LineEnd(rest, size, room);
            lines.Add(rest[..end]);
            rest = rest[end..].TrimStart();
        }
        return lines;
    }

    public void Style(LabelStyle label, string text, float size)
    {
        label.Text = text;
        label.FontName = Name;
        label.FontSize = size;
        label.Bold = false;
    }

    public void Paint(SKCanvas canvas, Paint paint, string text, float size, Pixel at, Alignment alignment)
    {
        LabelStyle label = new() { Alignment = alignment };
        Style(label, text, size);
        label.Render(canvas, at, paint);
    }

    private static bool HasNoPlace(Rune letter) => Rune.IsControl(letter) || letter.Value is 0xFFFE or 0xFFFF;

    /// <summary>The length of the first line. It has at least one letter, however little room there is.</summary>
    private int LineEnd(string text, float size, float room)
    {
        int fits = StringInfo.GetNextTextElementLength(text);
        while (fits < text.Length)
        {
            int longer = fits + StringInfo.GetNextTextElementLength(text, fits);
            if (Width(text[..longer], size) > room)
            {
                int space = text.LastIndexOf(' ', fits);
                return space > 0 ? space : fits;
            }
            fits = longer;
        }
        return fits;
    }

    private sealed class Resolver : IFontResolver
    {
        public ConcurrentDictionary<string, SKTypeface> Faces { get; } = new();

        public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
            Faces.GetValueOrDefault(fontName);

        public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => Faces.GetValueOrDefault(fontName);
    }
}
