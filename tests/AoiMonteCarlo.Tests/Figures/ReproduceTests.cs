using System.Text.RegularExpressions;
using AoiMonteCarlo.Cli.Study;
using AoiMonteCarlo.Storage;
using Outcome = AoiMonteCarlo.Cli.Study.Outcome;

namespace AoiMonteCarlo.Tests.Figures;

public class ReproduceTests : Workspace
{
    [Fact]
    public void The_quick_study_resumes_and_writes_every_file_and_its_verdicts_follow_its_data()
    {
        using CancellationTokenSource stop = new();
        using FileSystemWatcher watcher = new(Folder, "figure-5.toml") { EnableRaisingEvents = true };
        watcher.Renamed += (_, _) => stop.Cancel();
        Assert.Equal(130, Aoimc("reproduce @ --quick", [], stop.Token).Code);
        DateTime finishedEarly = File.GetLastWriteTimeUtc(In("figure-3.parquet"));
        Aoimc("reproduce @ --quick").Succeeded();
        Assert.Equal(finishedEarly, File.GetLastWriteTimeUtc(In("figure-3.parquet")));

        string[] figures = ["3", "4a", "4b", "5", "6a", "6b", "7", "8a", "8b", "9", "10"];
        Assert.Subset(
            Files.ToHashSet(),
            figures
                .SelectMany(
                    _ => new[] { "parquet", "toml", "pdf", "png", "svg" },
                    (figure, kind) => $"figure-{figure}.{kind}"
                )
                .ToHashSet()
        );
        string report = File.ReadAllText(In("report.html"));
        Assert.Equal(figures.Length, Regex.Count(report, "src=\"data:"));
        Assert.DoesNotMatch("(src|href)=\"(?!data:)|NaN", report);
        Assert.Contains(
            "Nothing to do",
            Aoimc("run @figure-6a.toml --out @figure-6a.parquet").Errors,
            StringComparison.Ordinal
        );
        Aoimc("reproduce @").Refused("--quick", "--overwrite");

        var results = new StudyPlan(quick: true, null, new()).Data.ToDictionary(
            data => data.Name,
            data => ResultFile.Load(In(data.Name + ".parquet")).ToArray()
        );
        Verdict[] verdicts = Claims.Judge(new(results));
        Assert.Equal(
            [.. Enumerable.Repeat(Outcome.Holds, 10), .. Enumerable.Repeat(Outcome.HoldsInPart, 4)],
            verdicts.Select(verdict => verdict.Outcome)
        );
        foreach (var (claim, alter) in Alterations().Index())
        {
            var altered = results.ToDictionary(
                data => data.Key,
                data => Array.ConvertAll(data.Value, row => alter(row) is double mean ? WithMean(row, mean) : row)
            );
            Assert.True(Claims.Judge(new(altered))[claim].Outcome != verdicts[claim].Outcome, verdicts[claim].Claim);
        }
    }

    /// <summary>For each claim in turn, new means for some rows that must change its verdict.</summary>
    private static Func<ResultRow, double?>[] Alterations() =>
        [
            row => row is { Policy: "dpp-aoi", Metric: "aoi" } ? 3 * row.Mean : null,
            row => row.Metric == "aoi" ? 2 + (double)row["lambda"] : null,
            row => row.Metric == "share_both" ? 0.1 : null,
            row => row.Metric == "share_idle" ? 0.1 : null,
            row => row.Metric == "aoi" ? 1 / (double)row["delta"] : null,
            row => row is { Policy: "dpp-paoi", Metric: "peak_aoi" } ? 2 : null,
            row => row is { Policy: "dpp-paoi", Metric: "aoi" } ? 1 : null,
            row => row.Metric is "aoi" or "peak_aoi" ? 2 : null,
            row => row.Metric == "aoi" ? 2 : null,
            row => row.Metric == "queue" ? 2 * row.UpperBound : null,
            row => row.Metric == "aoi" ? row.Theory : null,
            row => row.Metric is "aoi" or "peak_aoi" ? 5 - (double?)row["q2"] : null,
            row => row.Metric == "aoi" ? 2 + 1 / (double?)row["v"] : null,
            row => row.Metric == "aoi" ? 2 : null,
        ];

    private static ResultRow WithMean(ResultRow row, double mean) =>
        new(row.Info, row.Metric, row.Node, row.Level, row.Method, row.Status)
        {
            Mean = mean,
            CiLow = mean,
            CiHigh = mean,
            StdError = row.StdError,
            Theory = row.Theory,
            UpperBound = row.UpperBound,
        };
}
