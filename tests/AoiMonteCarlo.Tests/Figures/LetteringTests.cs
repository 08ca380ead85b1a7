using System.Buffers.Binary;
using System.Text;
using System.Xml.Linq;
using AoiMonteCarlo.Plots.Lettering;
using SkiaSharp;
using UglyToad.PdfPig;

namespace AoiMonteCarlo.Tests.Figures;

/// <summary>Fonts and text, as a journal's checker and a reader see them.</summary>
public class LetteringTests : Workspace
{
    private const string Cantarell = "/usr/share/fonts/opentype/cantarell/Cantarell-Regular.otf";
    private const string Plot = "plot a.parquet --x lambda --by policy";

    public LetteringTests() => File.Copy(Repository.Data("format-1/result.parquet"), In("a.parquet"));

    [SkippableTheory]
    [InlineData("Liberation Sans")]
    [InlineData("DejaVu Sans")]
    [InlineData(Cantarell)]
    public void A_pdf_is_small_has_no_type_3_font_and_keeps_its_text(string font)
    {
        NeedsFont(font);
        Aoimc("plot @a.parquet --out @a.pdf --font", font).Succeeded();
        string pdf = File.ReadAllText(In("a.pdf"), Encoding.Latin1);
        Assert.InRange(pdf.Length, 1, 100_000);
        Assert.DoesNotContain("/Type3", pdf, StringComparison.Ordinal);
        Assert.Contains("/FontFile2", pdf, StringComparison.Ordinal);
        using PdfDocument document = PdfDocument.Open(In("a.pdf"));
        string pageText = document.GetPage(1).Text;
        Assert.All(["rate λ", "DPP-PAoI", "0.3"], text => Assert.Contains(text, pageText, StringComparison.Ordinal));
    }

    [SkippableTheory]
    [InlineData("Liberation Sans")]
    [InlineData(Cantarell)]
    public void The_figures_own_font_has_the_chosen_fonts_shapes(string font)
    {
        NeedsFont(font);
        const string letters = "Ag8@λé";
        using SKTypeface made = SKTypeface.FromData(SKData.CreateCopy(new FigureFont(font, letters).Bytes));
        SKColor[] chosen = Picture(FontFinder.Find(font), letters);
        SKColor[] own = Picture(made, letters);

        // Edges may be shaded differently, but no pixel may turn from ink to paper or back.
        int inked = chosen.Count(pixel => pixel.Red < 128);
        int turned = chosen.Zip(own).Count(pair => Math.Abs(pair.First.Red - pair.Second.Red) > 200);
        Assert.InRange(inked, 50_000, 500_000);
        Assert.Equal(0, turned);
    }

    [SkippableFact]
    public void With_no_font_installed_the_figure_is_the_same_and_a_letter_that_no_font_has_is_refused()
    {
        Skip.IfNot(
            CanMount() && Directory.Exists("/usr/share/fonts"),
            "It needs the right to hide the system's fonts."
        );
        const string hideFonts = "mount -t tmpfs tmpfs /usr/share/fonts";
        Outcome Bare(string options) =>
            WithOwnMounts($"{hideFonts} && exec dotnet \"$0\" {Plot} {options}", ("HOME", Folder));

        foreach (string format in new[] { "png", "svg", "pdf" })
        {
            Bare("--out bare." + format).Succeeded();
            Finish(Start($"{Plot} --out usual.{format}")).Succeeded();
            Assert.Equal(File.ReadAllBytes(In("usual." + format)), File.ReadAllBytes(In("bare." + format)));
        }
        Bare("--title 情").Refused("no font", "情", "--font");
    }

    [SkippableTheory]
    [InlineData(".fonts")]
    [InlineData(".local/share/fonts/mine")]
    public void A_font_in_the_home_folder_is_found_by_its_name(string folder)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Elsewhere the system looks there.");
        Directory.CreateDirectory(In(folder));
        Glyph[] letters = FontFinder.Glyphs(FontFinder.Find(null), "ABC".EnumerateRunes());
        File.WriteAllBytes(In(folder + "/own.ttf"), new TrueTypeWriter(letters, "Homely").Write());

        Finish(Start(Plot + " --font homely --out a.svg", ("HOME", Folder), ("XDG_DATA_HOME", null))).Succeeded();
        Assert.Contains("'Homely'", File.ReadAllText(In("a.svg")), StringComparison.Ordinal);
    }

    [Fact]
    public void A_long_title_is_wrapped_and_nothing_is_cut_off()
    {
        string title = string.Join(' ', Enumerable.Repeat("Age of Information", 9)) + " " + new string('W', 70);
        Aoimc("plot @a.parquet --out @a.pdf --title", title).Succeeded();
        using PdfDocument document = PdfDocument.Open(In("a.pdf"));
        var page = document.GetPage(1);

        static string Unspaced(string text) => text.Replace(" ", "", StringComparison.Ordinal);
        Assert.Contains(Unspaced(title), Unspaced(page.Text), StringComparison.Ordinal);
        var ends = page.Letters.SelectMany(letter => new[] { letter.StartBaseLine, letter.EndBaseLine });
        Assert.All(ends, end => Assert.True(end.X >= 0 && end.X <= page.Width && end.Y >= 0 && end.Y <= page.Height));
    }

    [SkippableTheory]
    [InlineData("Liberation Sans")]
    [InlineData("DejaVu Sans")]
    public void A_legends_capitals_are_centred_on_its_line(string font)
    {
        NeedsFont(font);
        Aoimc("plot @a.parquet --out @a.svg --font", font).Succeeded();
        var elements = XDocument.Load(In("a.svg")).Descendants();
        XElement entry = elements.Single(element => element is { Name.LocalName: "text", Value: "PRA" });

        // The text's origin is on the line, and capitals are about 0.72 of the font's size.
        Assert.Equal(0.36, (double)entry.Attribute("y") / (double)entry.Attribute("font-size"), 0.05);
    }

    [Fact]
    public void A_png_states_its_resolution()
    {
        Aoimc("plot @a.parquet --out @a.png").Succeeded();
        byte[] png = File.ReadAllBytes(In("a.png"));
        int resolutionAt = png.AsSpan().IndexOf("pHYs"u8) + "pHYs".Length;
        int dotsPerMetre = BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(resolutionAt));

        const double metresPerInch = 0.0254;
        using SKBitmap picture = SKBitmap.Decode(png);
        double inchesWide = picture.Width / (dotsPerMetre * metresPerInch);
        Assert.Equal(3.5, inchesWide, 1e-3);
    }

    private static SKColor[] Picture(SKTypeface face, string letters)
    {
        using SKBitmap bitmap = new(2000, 600);
        using SKCanvas canvas = new(bitmap);
        using SKFont large = new(face, 400)
        {
            Hinting = SKFontHinting.None,
            LinearMetrics = true,
            Subpixel = true,
        };
        using SKPaint ink = new();
        canvas.Clear(SKColors.White);
        canvas.DrawText(letters, 0, 450, large, ink);
        return bitmap.Pixels;
    }

    private static void NeedsFont(string font) =>
        Skip.If(Record.Exception(() => FontFinder.Find(font)) is ExperimentException, $"It needs the font {font}.");
}
