using System.Diagnostics;
using AoiMonteCarlo.Storage;

namespace AoiMonteCarlo.Tests.Storage;

/// <summary>Runs that are caught at work, killed, or stopped by their disk.</summary>
public class InterruptionTests : Workspace
{
    private const int LongPoints = 800;
    private const string Long =
        "run --policy dpp-aoi --lambda 0.01:0.01:0.8 --delta 0.1:0.1:1 --slots 3e5 --warmup 0 --threads 1 --quiet";

    private const int BulkyPoints = 4500;
    private const string Bulky =
        "run --policy pra --lambda 0.001:0.001:0.9 --delta 0.1:0.1:0.5 --slots 100 --warmup 0 --replicas 4 --quiet";

    private int FinishedPoints
    {
        get
        {
            // A shorter journal may not have its whole header yet.
            FileInfo journal = new(In("a.parquet.partial"));
            bool readable = journal.Exists && journal.Length > 1000;
            return readable ? ResultFile.Open(In("a.parquet")).Points.Count() : 0;
        }
    }

    [Fact]
    public void A_second_run_on_one_file_is_refused_while_show_reads_the_first()
    {
        using Process first = Start(Long + " --out @a.parquet");
        WaitFor(() => FinishedPoints > 0, first);
        Aoimc(Long + " --out @a.parquet").Refused("another run");
        Outcome partial = Aoimc("show @a.parquet --format csv");
        first.Kill();
        first.WaitForExit();
        Assert.Contains("is partial", partial.Errors, StringComparison.Ordinal);

        const int rowsPerPoint = 13;
        Assert.InRange(partial.Rows.Count, rowsPerPoint, (LongPoints - 1) * rowsPerPoint);
    }

    [Fact]
    [Trait("Category", "Long")]
    public void A_run_killed_again_and_again_ends_as_an_unbroken_one_does()
    {
        Random random = new(5);
        int kills = 0;
        int kept = 0;
        while (true)
        {
            using Process run = Start(Long + " --metric aoi --out @a.parquet --raw @a-raw.parquet");
            _ = run.StandardOutput.ReadToEndAsync();

            // Later runs may live longer, so that a slow machine gets to the end too.
            int lifetime = random.Next(100, 1500 + 150 * kills);
            if (run.WaitForExit(lifetime))
            {
                Assert.Equal(0, run.ExitCode);
                break;
            }

            run.Kill();
            run.WaitForExit();
            kills++;
            Assert.True(File.Exists(In("a.parquet")) || FinishedPoints >= kept);
            kept = FinishedPoints;
        }

        string onAllThreads = Long.Replace("--threads 1", "", StringComparison.Ordinal);
        Aoimc(onAllThreads + " --out @b.parquet --raw @b-raw.parquet").Succeeded();
        Assert.InRange(kills, 2, int.MaxValue);
        Assert.Equal(File.ReadAllBytes(In("b.parquet")), File.ReadAllBytes(In("a.parquet")));
        Assert.Equal(File.ReadAllBytes(In("b-raw.parquet")), File.ReadAllBytes(In("a-raw.parquet")));
        Assert.Equal(["a-raw.parquet", "a.parquet", "b-raw.parquet", "b.parquet"], Files);
    }

    [SkippableTheory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public void A_signal_stops_the_run_and_says_how_to_go_on(string signal)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It needs signals, and env to undo a parent's ignoring them.");
        Process run = Start("env", ["--default-signal", "dotnet", ToolPath, .. Long.Split(' '), "--out", "a.parquet"]);
        WaitFor(() => FinishedPoints > 0, run);
        Finish(Start("sh", ["-c", Invariant($"kill -{signal} {run.Id}")])).Succeeded();
        Outcome stopped = Finish(run);
        Assert.Equal(130, stopped.Code);
        Assert.Contains("same command again", stopped.Errors, StringComparison.Ordinal);
        Assert.Equal(["a.parquet.partial"], Files);
    }

    [SkippableFact]
    public void A_full_disk_fails_the_run_and_loses_no_finished_point()
    {
        Skip.IfNot(CanMount(), "It needs the right to mount a small disk.");
        Directory.CreateDirectory(In("disk"));
        const string script = $"""
            mount -t tmpfs -o size=1500k tmpfs disk || exit 9
            dotnet "$0" {Bulky} --out disk/a.parquet
            code=$?
            cp disk/* .
            exit $code
            """;
        ResumesAfter(WithOwnMounts(script));
    }

    [SkippableFact]
    public void A_limit_on_file_size_fails_the_run_and_loses_no_finished_point()
    {
        // The runtime's protected code pages are a file too, and under so low a limit it may not even start.
        Outcome failed = InShell($"ulimit -f 1500; DOTNET_EnableWriteXorExecute=0 aoimc {Bulky} --out a.parquet");
        Assert.Contains("ulimit -f", failed.Errors, StringComparison.Ordinal);
        ResumesAfter(failed);
    }

    [Fact]
    public void A_journal_cut_or_damaged_anywhere_resumes_to_the_same_result()
    {
        const string command = "run @scenario.toml --out @a.parquet --format csv";
        File.Copy(Repository.Data("format-2/scenario.toml"), In("scenario.toml"));
        byte[] journal = File.ReadAllBytes(Repository.Data("format-2/unfinished.parquet.partial"));
        string unbroken = Aoimc(command).Succeeded().Output;

        // A journal whose first bytes are wrong is taken for another's file, so there it is only cut.
        const int opening = 16;
        Random random = new(6);
        var places = Enumerable.Range(0, 12).Select(_ => random.Next(opening, journal.Length));
        foreach (int at in places.Concat([0, 7]))
        {
            bool cut = at % 2 == 0 || at < opening;
            byte[] harmed = cut ? journal[..at] : [.. journal[..at], (byte)~journal[at], .. journal[(at + 1)..]];
            File.Delete(In("a.parquet"));
            File.WriteAllBytes(In("a.parquet.partial"), harmed);
            Assert.Equal(unbroken, Aoimc(command).Succeeded().Output);
        }
    }

    private static void WaitFor(Func<bool> condition, Process process)
    {
        while (!condition())
            Assert.False(process.WaitForExit(50), "The run ended before it could be caught at work.");
    }

    private void ResumesAfter(Outcome failed)
    {
        Assert.True(failed.Code == 1, failed.Errors);
        Assert.Matches("^error: .*same command again to resume.\n$", failed.Errors);
        Assert.InRange(FinishedPoints, 500, BulkyPoints - 1);
        Outcome unbroken = Aoimc(Bulky + " --format csv").Succeeded();
        Outcome resumed = Aoimc(Bulky + " --format csv --out @a.parquet").Succeeded();
        Assert.Equal(unbroken.Output, resumed.Output);
    }
}
