using SkiaSharp;

namespace AoiMonteCarlo.Tests.Figures;

public class BrowserTests : Workspace
{
    // Two renderers may put an edge this many pixels apart, of three to a half point.
    private const int Slack = 3;

    // Brightness, from 0 to 255. The gap between the two allows for different smoothing of edges.
    private const int Black = 40;
    private const int Dark = 160;

    // Firefox is to look at one local file, and to ask nothing of the network.
    private const string Offline = """
        user_pref("network.dns.disabled", true);
        user_pref("network.captive-portal-service.enabled", false);
        user_pref("network.connectivity-service.enabled", false);
        user_pref("datareporting.policy.dataSubmissionEnabled", false);
        """;

    [SkippableFact]
    public void Firefox_draws_an_svg_as_the_png_looks_when_it_is_embedded_as_in_the_report()
    {
        Skip.IfNot(IsInstalled("firefox-esr"), "It needs firefox-esr.");
        const string grid = "--policy pra,dpp-aoi --channel strong,weak --battery-capacity 1,2,inf --v 5 --slots 1000";
        Aoimc($"run {grid} --out @a.parquet").Succeeded();
        Outcome plotted = Finish(Start("plot a.parquet --quiet --out a.svg --title <b>Age&λ")).Succeeded();
        Assert.Equal("", plotted.Errors);
        Aoimc("plot @a.parquet --out @a.png --title <b>Age&λ").Succeeded();
        using SKBitmap ours = SKBitmap.Decode(In("a.png"));

        using SKBitmap theirs = DrawInFirefox(In("a.svg"), ours.Width, ours.Height);
        Assert.Equal((0, 0), (Unmatched(ours, theirs), Unmatched(theirs, ours)));
    }

    private SKBitmap DrawInFirefox(string svgPath, int width, int height)
    {
        string svg = Convert.ToBase64String(File.ReadAllBytes(svgPath));
        Write(
            "page.html",
            Invariant($"<body style='margin:0'><img width={width} src='data:image/svg+xml;base64,{svg}'>")
        );
        Directory.CreateDirectory(In("profile"));
        Write("profile/user.js", Offline);
        string[] arguments =
        [
            "--headless",
            "--no-remote",
            "--profile",
            In("profile"),
            Invariant($"--window-size={width + 50},{height + 50}"),
            "--screenshot",
            In("firefox.png"),
            new Uri(In("page.html")).AbsoluteUri,
        ];
        Finish(Start("timeout", ["120", "firefox-esr", .. arguments], ("HOME", Folder))).Succeeded();

        return SKBitmap.Decode(In("firefox.png"));
    }

    /// <summary>The black pixels of one picture that have no dark one near them in the other.</summary>
    private static int Unmatched(SKBitmap one, SKBitmap other)
    {
        HashSet<(int, int)> dark = [.. Darker(other, than: Dark)];
        int[] steps = [.. Enumerable.Range(-Slack, 2 * Slack + 1)];
        bool NearDark(int x, int y) => steps.Any(across => steps.Any(down => dark.Contains((x + across, y + down))));
        return Darker(one, than: Black).Count(pixel => !NearDark(pixel.X, pixel.Y));
    }

    private static IEnumerable<(int X, int Y)> Darker(SKBitmap picture, int than)
    {
        foreach (var (index, colour) in picture.Pixels.Index())
        {
            if (colour.Red + colour.Green + colour.Blue < 3 * than)
                yield return (index % picture.Width, index / picture.Width);
        }
    }
}
