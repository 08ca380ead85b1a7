using System.Text.RegularExpressions;
using AoiMonteCarlo.Cli.Study;
using AoiMonteCarlo.Storage;
using ClaimOutcome = AoiMonteCarlo.Cli.Study.Outcome;
using Outcome = AoiMonteCarlo.Tests.Support.Outcome;

namespace AoiMonteCarlo.Tests.Figures;

public class ReproduceTests : Workspace
{
    private static readonly string[] FigureNames = ["3", "4a", "4b", "5", "6a", "6b", "7", "8a", "8b", "9", "10"];
    private static readonly string[] Extensions = ["parquet", "toml", "pdf", "png", "svg"];

    [Fact]
    public void The_quick_study_resumes_and_writes_every_file_and_its_verdicts_follow_its_data()
    {
        InterruptAndResume();
        RequireEveryFile();

        Outcome again = Aoimc("run @figure-6a.toml --out @figure-6a.parquet");
        Assert.Contains("Nothing to do", again.Errors, StringComparison.Ordinal);
        Aoimc("reproduce @").Refused("--quick", "--overwrite");

        RequireVerdictsToFollowTheData();
    }

    private void InterruptAndResume()
    {
        using CancellationTokenSource stop = new();
        using FileSystemWatcher watcher = new(Folder, "figure-5.toml") { EnableRaisingEvents = true };
        watcher.Renamed += (_, _) => stop.Cancel();
        Assert.Equal(130, Aoimc("reproduce @ --quick", [], stop.Token).Code);

        DateTime finishedEarly = File.GetLastWriteTimeUtc(In("figure-3.parquet"));
        Aoimc("reproduce @ --quick").Succeeded();
        Assert.Equal(finishedEarly, File.GetLastWriteTimeUtc(In("figure-3.parquet")));
    }

    private void RequireEveryFile()
    {
        var expected = from figure in FigureNames from extension in Extensions select $"figure-{figure}.{extension}";
        Assert.Subset(Files.ToHashSet(), expected.ToHashSet());

        string report = File.ReadAllText(In("report.html"));
        Assert.Equal(FigureNames.Length, Regex.Count(report, "src=\"data:"));
        Assert.DoesNotMatch("(src|href)=\"(?!data:)|NaN", report);
    }

    private void RequireVerdictsToFollowTheData()
    {
        var names = new StudyPlan(quick: true, null, new()).Data.Select(data => data.Name);
        var results = names.ToDictionary(name => name, name => ResultFile.Load(In(name + ".parquet")).ToArray());
        Verdict[] verdicts = Claims.Judge(new(results));
        Assert.Equal(
            [.. Enumerable.Repeat(ClaimOutcome.Holds, 10), .. Enumerable.Repeat(ClaimOutcome.HoldsInPart, 4)],
            verdicts.Select(verdict => verdict.Outcome)
        );

        foreach (var (claim, newMean) in Alterations().Index())
        {
            ResultRow Alter(ResultRow row) => newMean(row) is double mean ? WithMean(row, mean) : row;
            var altered = results.ToDictionary(data => data.Key, data => Array.ConvertAll(data.Value, Alter));
            Verdict after = Claims.Judge(new(altered))[claim];
            Assert.True(after.Outcome != verdicts[claim].Outcome, verdicts[claim].Claim);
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
