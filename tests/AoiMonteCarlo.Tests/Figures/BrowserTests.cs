using SkiaSharp;

namespace AoiMonteCarlo.Tests.Figures;

public class BrowserTests : Workspace
{
    // Two renderers may put an edge this many pixels apart, of three to a half point.
    private const int Slack = 3;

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
        Aoimc(
                "run --policy pra,dpp-aoi --channel strong,weak --battery-capacity 1,2,inf --v 5 --slots 1000 "
                    + "--out @a.parquet"
            )
            .Succeeded();
        Assert.Equal("", Finish(Start("plot a.parquet --quiet --out a.svg --title <b>Age&λ")).Succeeded().Errors);
        Aoimc("plot @a.parquet --out @a.png --title <b>Age&λ").Succeeded();
        using SKBitmap ours = SKBitmap.Decode(In("a.png"));

        string svg = Convert.ToBase64String(File.ReadAllBytes(In("a.svg")));
        Write(
            "page.html",
            Invariant($"<body style='margin:0'><img width={ours.Width} src='data:image/svg+xml;base64,{svg}'>")
        );
        Directory.CreateDirectory(In("profile"));
        Write("profile/user.js", Offline);
        string[] arguments =
        [
            "--headless",
            "--no-remote",
            "--profile",
            In("profile"),
            Invariant($"--window-size={ours.Width + 50},{ours.Height + 50}"),
            "--screenshot",
            In("firefox.png"),
            new Uri(In("page.html")).AbsoluteUri,
        ];
        Finish(Start("timeout", ["120", "firefox-esr", .. arguments], ("HOME", Folder))).Succeeded();

        using SKBitmap theirs = SKBitmap.Decode(In("firefox.png"));
        Assert.Equal((0, 0), (Unmatched(ours, theirs), Unmatched(theirs, ours)));
    }

    /// <summary>The black pixels of one picture that have no dark one near them in the other.</summary>
    private static int Unmatched(SKBitmap one, SKBitmap other)
    {
        static IEnumerable<(int X, int Y)> Darker(SKBitmap picture, int than) =>
            picture
                .Pixels.Index()
                .Where(pixel => pixel.Item.Red + pixel.Item.Green + pixel.Item.Blue < 3 * than)
                .Select(pixel => (pixel.Index % picture.Width, pixel.Index / picture.Width));
        HashSet<(int, int)> dark = [.. Darker(other, than: 160)];
        int[] steps = [.. Enumerable.Range(-Slack, 2 * Slack + 1)];
        return Darker(one, than: 40)
            .Count(pixel => !steps.Any(across => steps.Any(down => dark.Contains((pixel.X + across, pixel.Y + down)))));
    }
}
