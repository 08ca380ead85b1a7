using System.Net;
using AoiMonteCarlo.Experiments;

namespace AoiMonteCarlo.Cli.Study;

/// <summary>The report as one HTML file that needs no other.</summary>
internal static class Report
{
    private const string Title = "Information freshness in a multiple access channel, reproduced";

    private const string BodyStyle =
        "font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; "
        + "max-width: 68rem; margin: 2rem auto; padding: 0 1rem;";

    private const string FigureColumns = "repeat(auto-fill, minmax(min(26rem, 100%), 1fr))";

    private const string Style = $$"""
        body { {{BodyStyle}} }
        h1 { font-size: 1.7rem; line-height: 1.2; }
        table { border-collapse: collapse; width: 100%; }
        th, td { text-align: left; vertical-align: top; padding: .5rem .6rem; border-bottom: 1px solid #ddd; }
        td:first-child { width: 28%; font-weight: 600; }
        td:last-child { font-size: .9rem; }
        .verdict { white-space: nowrap; padding: .1rem .5rem; border-radius: .3rem; }
        .Holds { background: #d5eaf7; } .HoldsInPart { background: #fbeac2; } .DoesNotHold { background: #f8d5bd; }
        .rough { background: #fbeac2; padding: .6rem 1rem; }
        .figures { display: grid; grid-template-columns: {{FigureColumns}}; gap: 2rem; }
        figure { margin: 0; break-inside: avoid; } img { width: 100%; } figcaption { font-size: .9rem; }
        """;

    private const string Citation =
        "Z. Chen, N. Pappas, E. Björnson and E. G. Larsson, “Optimizing Information Freshness in a\n"
        + "Multiple Access Channel with Heterogeneous Devices”, "
        + "IEEE Open Journal of the Communications Society, 2021\n"
        + "(doi:10.1109/OJCOMS.2021.3062678)";

    private const string Abbreviations =
        "PRA is probabilistic random access at the\n"
        + "paper's optimum, DPP is drift-plus-penalty with V = 200, and MPR is multi-packet reception.";

    private const string QuickNotice =
        "<p class=\"rough\">This is the quick version, with coarse grids and short runs. Its verdicts are rough.</p>";

    private const string AboutClaims =
        "Each verdict is computed from this run's numbers. A claim holds in part when only some of its checks pass.";

    private const string AboutFigures =
        "Bands are 95% confidence intervals, mostly narrower than the lines. "
        + "A hollow marker is a row whose status is not ok.\n"
        + "Beside this file, each figure has a PDF, a PNG, an SVG, its data in Parquet and its scenario.";

    public static string Html(
        IEnumerable<(StudyFigure Figure, byte[] Svg)> figures,
        IEnumerable<Verdict> verdicts,
        bool quick
    )
    {
        string version = Text(Manifest.ProductVersion);
        string notice = quick ? QuickNotice : "";
        string rows = string.Join('\n', verdicts.Select(Row));
        string pictures = string.Join('\n', figures.Select(entry => Figure(entry.Figure, entry.Svg)));
        string page = $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{Title}</title>
            <style>
            {Style}
            </style>
            </head>
            <body>
            <h1>{Title}</h1>
            <p>The figures and claims of {Citation}, computed by AoiMonteCarlo {version}. {Abbreviations}</p>
            {notice}
            <h2>Claims</h2>
            <p>{AboutClaims}</p>
            <table>
            <tr><th>The paper's claim</th><th>Verdict</th><th>Numbers</th></tr>
            {rows}
            </table>
            <h2>Figures</h2>
            <p>{AboutFigures}</p>
            <div class="figures">
            {pictures}
            </div>
            </body>
            </html>

            """;
        return page.ReplaceLineEndings("\n");
    }

    private static string Text(string text) => WebUtility.HtmlEncode(text);

    private static string Row(Verdict verdict)
    {
        string badge = $"""<span class="verdict {verdict.Outcome}">{verdict.Word}</span>""";
        return $"<tr><td>{Text(verdict.Claim)}</td><td>{badge}</td><td>{Text(verdict.Numbers)}</td></tr>";
    }

    private static string Figure(StudyFigure figure, byte[] svg)
    {
        string number = Text(figure.Name["figure-".Length..]);
        string caption = Text(figure.Caption);
        string image = $"""<img alt="{caption}" src="data:image/svg+xml;base64,{Convert.ToBase64String(svg)}">""";
        return $"<figure>{image}<figcaption><b>Figure {number}.</b> {caption}</figcaption></figure>";
    }
}
