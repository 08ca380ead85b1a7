using System.Text;
using AoiMonteCarlo.Input;
using SkiaSharp;

namespace AoiMonteCarlo.Plots.Lettering;

/// <summary>
/// Finds fonts: the one that we ship, so that every machine draws the same figure, and those installed.
/// </summary>
internal static class FontFinder
{
    // A machine may have hundreds, which would bury the message.
    private const int FontsListed = 20;

    // The search of a folder is bounded because a link may lead back up.
    private const int DeepestFolder = 8;

    private static readonly string[] FontEndings = [".ttf", ".otf", ".ttc", ".otc"];

    private static readonly Lazy<SKTypeface> Shipped = new(() =>
        SKTypeface.FromStream(typeof(FontFinder).Assembly.GetManifestResourceStream("LiberationSans-Regular.ttf"))
    );

    /// <summary>The font of this family or file, or with neither the one that we ship.</summary>
    /// <exception cref="ExperimentException">There is no such font.</exception>
    public static SKTypeface Find(string? wanted)
    {
        if (wanted is null || IsNamed(Shipped.Value, wanted))
            return Shipped.Value;
        if (File.Exists(wanted))
            return SKTypeface.FromFile(wanted)
                ?? throw new ExperimentException($"font: '{wanted}' is not a TrueType or OpenType font.");
        if (Installed().Where(face => IsNamed(face, wanted)).MinBy(DistanceFromRegular) is SKTypeface found)
            return found;
        throw NoSuchFont(wanted);
    }

    /// <summary>Each letter's outline, from the chosen font or else from the first other that has it.</summary>
    /// <exception cref="ExperimentException">
    /// No font has one of the letters, which would be drawn as a blank.
    /// </exception>
    public static Glyph[] Glyphs(SKTypeface chosen, IEnumerable<Rune> letters)
    {
        Lazy<SKTypeface[]> others = new(() => [.. Installed().OrderBy(DistanceFromRegular)]);
        return [.. letters.Select(GlyphOf)];

        Glyph GlyphOf(Rune letter) =>
            Glyph.From(chosen, letter)
            ?? Glyph.From(Shipped.Value, letter)
            ?? others.Value.Select(face => Glyph.From(face, letter)).FirstOrDefault(glyph => glyph is not null)
            ?? throw NoSuchLetter(letter);
    }

    private static ExperimentException NoSuchFont(string wanted)
    {
        IEnumerable<string> names = Installed().Append(Shipped.Value).Select(face => face.FamilyName);
        string[] families = [.. names.Distinct().Order(StringComparer.Ordinal)];
        string suggestion = Names.Suggest(wanted, families);
        string listed = string.Join(", ", families.Take(FontsListed));
        string more = families.Length > FontsListed ? " and more" : "";
        return new($"font: '{wanted}' is neither a file nor an installed font.{suggestion} Installed: {listed}{more}.");
    }

    private static ExperimentException NoSuchLetter(Rune letter) =>
        new($"font: no font here has '{letter}', which the labels need. Give a font file that has it with --font.");

    private static bool IsNamed(SKTypeface face, string family) =>
        face.FamilyName.Equals(family, StringComparison.OrdinalIgnoreCase);

    private static (bool, int, int) DistanceFromRegular(SKTypeface face) =>
        (
            face.IsItalic,
            Math.Abs(face.FontWidth - (int)SKFontStyleWidth.Normal),
            Math.Abs(face.FontWeight - (int)SKFontStyleWeight.Normal)
        );

    private static IEnumerable<SKTypeface> Installed() => UserFolders().SelectMany(FontsIn).Concat(SystemFonts());

    private static IEnumerable<SKTypeface> SystemFonts() =>
        SKFontManager
            .Default.FontFamilies.Where(family => family.Length > 0)
            .Order(StringComparer.Ordinal)
            .Select(family => SKTypeface.FromFamilyName(family, SKFontStyle.Normal));

    /// <summary>On Linux, Skia looks only in /usr/share/fonts, where a user without root can put nothing.</summary>
    private static string[] UserFolders() =>
        [
            Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".fonts"),
            Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData), "fonts"),
            "/usr/local/share/fonts",
            "/usr/share/texmf/fonts",
        ];

    private static IEnumerable<SKTypeface> FontsIn(string folder)
    {
        if (!Directory.Exists(folder))
            return [];
        EnumerationOptions everywhere = new() { RecurseSubdirectories = true, MaxRecursionDepth = DeepestFolder };
        return Directory
            .EnumerateFiles(folder, "*", everywhere)
            .Where(file => FontEndings.Contains(Path.GetExtension(file).ToLowerInvariant()))
            .Order(StringComparer.Ordinal)
            .Select(file => SKTypeface.FromFile(file))
            .OfType<SKTypeface>();
    }
}
