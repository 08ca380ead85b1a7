using ScottPlot;
using SkiaSharp;

namespace AoiMonteCarlo.Plots;

/// <summary>Finds a font that has every letter of a figure. Without one, ScottPlot would silently draw no text.</summary>
internal static class Typeface
{
    private const string Remedy = "Install one (on Debian, fonts-dejavu-core or fonts-liberation), or give a font file with --font.";

    private static readonly string[] Preferred = ["Arial", "Liberation Sans", "Helvetica", "DejaVu Sans", "Segoe UI", "Noto Sans"];

    /// <summary>The name under which ScottPlot knows the font.</summary>
    public static string Choose(string? wanted, string text)
    {
        text = string.Concat(text.Where(letter => !char.IsWhiteSpace(letter)));
        if (wanted is not null && File.Exists(wanted))
        {
            using SKTypeface file = SKTypeface.FromFile(wanted) ?? throw new ExperimentException($"font: '{wanted}' is not a TrueType or OpenType font.");
            RequireLetters(file, wanted, text);
            Fonts.AddFontFile(wanted, wanted, bold: false, italic: false);
            return wanted;
        }

        string[] families = [.. SKFontManager.Default.FontFamilies.Where(family => family.Length > 0).Order(StringComparer.Ordinal)];
        if (wanted is null)
        {
            return Preferred.Intersect(families).Concat(families).FirstOrDefault(family => HasLetters(SKTypeface.FromFamilyName(family), text))
                ?? throw new ExperimentException($"font: this system has no font{(families.Length > 0 ? " with all the letters of the labels" : "")}, so the figure would have blank labels. {Remedy}");
        }

        string name = Array.Find(families, family => family.Equals(wanted, StringComparison.OrdinalIgnoreCase))
            ?? throw new ExperimentException($"font: '{wanted}' is neither a file nor an installed font. Installed: {string.Join(", ", families.Take(20).DefaultIfEmpty("none"))}.");
        RequireLetters(SKTypeface.FromFamilyName(name), name, text);
        return name;
    }

    private static bool HasLetters(SKTypeface typeface, string text)
    {
        using SKFont font = new(typeface);
        return !font.GetGlyphs(text).Contains((ushort)0);
    }

    private static void RequireLetters(SKTypeface typeface, string name, string text)
    {
        if (!HasLetters(typeface, text))
            throw new ExperimentException($"font: '{name}' lacks {string.Join(' ', text.EnumerateRunes().Distinct().Where(letter => !HasLetters(typeface, letter.ToString())))}, which the labels need. Choose another.");
    }
}
