using System.Text;
using System.Xml.Linq;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Plots.Lettering;

namespace AoiMonteCarlo.Plots.Painting;

/// <summary>
/// Makes Skia's SVG valid, true to size, the same on every run, and independent of the reader's fonts.
/// </summary>
internal static class SvgRepair
{
    private const double PointsPerUnit = Page.PointsPerInch / Drawing.UnitsPerInch;

    public static byte[] Apply(Stream drawn, Drawing drawing)
    {
        XElement svg = XElement.Load(drawn);
        // Skia gives a size in pixels and no view box, so the figure would neither print true nor scale.
        svg.SetAttributeValue("width", Numbers.Text(drawing.Width * PointsPerUnit) + "pt");
        svg.SetAttributeValue("height", Numbers.Text(drawing.Height * PointsPerUnit) + "pt");
        svg.SetAttributeValue("viewBox", $"0 0 {Numbers.Text(drawing.Width)} {Numbers.Text(drawing.Height)}");
        RepairText(svg, drawing.Font);
        NumberClips(svg);
        string body = svg.ToString().ReplaceLineEndings("\n");
        return Encoding.UTF8.GetBytes($"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{body}\n");
    }

    private static void RepairText(XElement svg, FigureFont font)
    {
        // A font file can give itself any name, and this one goes into a style sheet.
        string safeName = string.Concat(font.Family.Where(IsSafeInName));
        string family = $"'{safeName}'";
        string source = $"url(data:font/ttf;base64,{Convert.ToBase64String(font.Bytes)})";
        string fontFace = $"@font-face {{ font-family: {family}; src: {source}; }}";
        svg.AddFirst(new XElement(svg.Name.Namespace + "style", fontFace));
        foreach (XElement text in svg.Descendants(svg.Name.Namespace + "text"))
        {
            // Skia ends each list with a comma, and Firefox then ignores the whole list.
            foreach (XAttribute places in text.Attributes().Where(attribute => attribute.Name.LocalName is "x" or "y"))
                places.Value = places.Value.TrimEnd(' ', ',');
            text.Value = text.Value.Trim(' ', '\t', '\n');
            text.SetAttributeValue("font-family", family + ", Arial, sans-serif");
        }
    }

    private static bool IsSafeInName(char letter) => char.IsLetterOrDigit(letter) || letter is ' ' or '-';

    /// <summary>Skia counts its clips on from one figure to the next.</summary>
    private static void NumberClips(XElement svg)
    {
        Dictionary<string, string> names = [];
        foreach (XAttribute id in svg.Descendants().Attributes("id"))
        {
            string name = "clip" + Numbers.Text(names.Count);
            names[$"url(#{id.Value})"] = name;
            id.Value = name;
        }
        foreach (XAttribute use in svg.Descendants().Attributes("clip-path"))
            use.Value = $"url(#{names[use.Value]})";
    }
}
