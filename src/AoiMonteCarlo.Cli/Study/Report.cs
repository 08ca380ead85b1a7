using System.Net;
using AoiMonteCarlo.Results;

namespace AoiMonteCarlo.Cli.Study;

/// <summary>The report as one HTML file that needs no other.</summary>
internal static class Report
{
    private const string Style = """
        body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 68rem; margin: 2rem auto; padding: 0 1rem; }
        h1 { font-size: 1.7rem; line-height: 1.2; }
        table { border-collapse: collapse; width: 100%; }
        th, td { text-align: left; vertical-align: top; padding: .5rem .6rem; border-bottom: 1px solid #ddd; }
        td:first-child { width: 28%; font-weight: 600; }
        td:last-child { font-size: .9rem; }
        .verdict { white-space: nowrap; padding: .1rem .5rem; border-radius: .3rem; }
        .Holds { background: #d5eaf7; } .HoldsInPart { background: #fbeac2; } .DoesNotHold { background: #f8d5bd; }
        .rough { background: #fbeac2; padding: .6rem 1rem; }
        .figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr)); gap: 2rem; }
        figure { margin: 0; break-inside: avoid; } img { width: 100%; } figcaption { font-size: .9rem; }
        """;

    public static string Html(
        IEnumerable<(StudyFigure Figure, byte[] Svg)> figures,
        IEnumerable<Verdict> verdicts,
        bool quick
    ) =>
        $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>Information freshness in a multiple access channel, reproduced</title>
            <style>
            {Style}
            </style>
            </head>
            <body>
            <h1>Information freshness in a multiple access channel, reproduced</h1>
            <p>The figures and claims of Z. Chen, N. Pappas, E. Björnson and E. G. Larsson, “Optimizing Information Freshness in a
            Multiple Access Channel with Heterogeneous Devices”, IEEE Open Journal of the Communications Society, 2021
            (doi:10.1109/OJCOMS.2021.3062678), computed by AoiMonteCarlo {Text(
                Manifest.ProductVersion
            )}. PRA is probabilistic random access at the
            paper's optimum, DPP is drift-plus-penalty with V = 200, and MPR is multi-packet reception.</p>
            {(
                quick
                    ? "<p class=\"rough\">This is the quick version, with coarse grids and short runs. Its verdicts are rough.</p>"
                    : ""
            )}
            <h2>Claims</h2>
            <p>Each verdict is computed from this run's numbers. A claim holds in part when only some of its checks pass.</p>
            <table>
            <tr><th>The paper's claim</th><th>Verdict</th><th>Numbers</th></tr>
            {string.Join(
                '\n',
                verdicts.Select(verdict =>
                    $"<tr><td>{Text(verdict.Claim)}</td><td><span class=\"verdict {verdict.Outcome}\">{verdict.Word}</span></td><td>{Text(verdict.Numbers)}</td></tr>"
                )
            )}
            </table>
            <h2>Figures</h2>
            <p>Bands are 95% confidence intervals, mostly narrower than the lines. A hollow marker is a row whose status is not ok.
            Beside this file, each figure has a PDF, a PNG, an SVG, its data in Parquet and its scenario.</p>
            <div class="figures">
            {string.Join('\n', figures.Select(entry => Figure(entry.Figure, entry.Svg)))}
            </div>
            </body>
            </html>

            """.ReplaceLineEndings(
            "\n"
        );

    private static string Text(string text) => WebUtility.HtmlEncode(text);

    private static string Figure(StudyFigure figure, byte[] svg) =>
        $"<figure><img alt=\"{Text(figure.Caption)}\" src=\"data:image/svg+xml;base64,{Convert.ToBase64String(svg)}\">"
        + $"<figcaption><b>Figure {Text(figure.Name["figure-".Length..])}.</b> {Text(figure.Caption)}</figcaption></figure>";
}
