using AoiMonteCarlo.Cli;
using AoiMonteCarlo.Cli.Output;
using AoiMonteCarlo.Cli.Terminals;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Commands;

public class ProgressTests : Workspace
{
    [Fact]
    public void The_progress_bar_shows_rate_and_time_left_and_wipes_itself()
    {
        RunProgress progress = new()
        {
            PointsDone = 1,
            Points = 4,
            Slots = 20_000_000_000,
            Fraction = 0.25,
            Elapsed = TimeSpan.FromSeconds(10),
        };
        using StringWriter errors = new();
        using (ProgressBar bar = new(errors))
            bar.Report(progress);
        Assert.Matches(@"^\r\[#{5}\.{15}\] 1/4 points  2 G slots/s  30 s left\r +\r$", errors.ToString());
    }

    [Fact]
    public void The_progress_bar_fits_any_terminal_even_one_that_shrinks()
    {
        RunProgress progress = new()
        {
            PointsDone = 12_345,
            Points = 99_999,
            Slots = 1 << 30,
            Fraction = 0.12,
            Elapsed = TimeSpan.FromSeconds(10),
        };
        using StringWriter errors = new();
        int columns = 0;
        using ProgressBar bar = new(errors, "figure-10 ", () => columns);
        for (columns = 100; columns > 4; columns--)
        {
            errors.GetStringBuilder().Clear();
            bar.Report(progress);
            string line = errors.ToString().TrimStart('\r');
            Assert.InRange(line.Length, 3, columns - 1);
        }
    }

    [Fact]
    public void The_library_reports_progress_and_can_be_cancelled()
    {
        List<RunProgress> reports = [];
        Point("lambda 0.1,0.2 slots 1e4").Run(new Listener(reports.Add));
        Assert.Equal((6, 6, 1.0), (reports[^1].PointsDone, reports[^1].Points, reports[^1].Fraction));

        using CancellationTokenSource stop = new();
        Listener canceller = new(_ => stop.Cancel());
        Assert.Throws<OperationCanceledException>(() => Point("slots 2e9 warmup 0").Run(canceller, stop.Token));
    }

    [Fact]
    public void A_log_gets_whole_lines_of_progress()
    {
        using CancellationTokenSource stop = new();
        using Log log = new(line => line.Contains("left", StringComparison.Ordinal), stop);
        Terminal terminal = new(TextWriter.Null, log, ShowsProgress: false, stop.Token)
        {
            LogInterval = TimeSpan.FromMilliseconds(20),
        };

        Tool.Run("run --policy pra --slots 2e9 --warmup 0 --threads 1".Split(' '), terminal);

        Assert.Matches(@"(?m)^After [\d.]+ s: \d+%  0/1 points  [\d.]+ \w slots/s  [\d.]+ \w+ left$", log.ToString());
        Assert.DoesNotContain('\r', log.ToString());
    }

    [Theory]
    [InlineData(
        "--threads 64 --slots 1e7",
        @"With 64 replicas, only \d+ of 64 threads have work. --replicas \d+ would"
    )]
    [InlineData("--threads 64 --precision 0.002% --target aoi", "--replicas auto or")]
    [InlineData("--threads 64 --slots 1e7 --quiet", "^$")]
    [InlineData("--threads 2 --slots 1e7", "^$")]
    [InlineData("--threads 64 --slots 1e5", "^$")]
    public void A_note_says_what_would_use_idle_threads(string options, string note) =>
        Assert.Matches(note, Aoimc("run --policy pra --lambda 0.3 " + options).Succeeded().Errors);

    [Fact]
    public void A_note_says_that_warm_up_is_most_of_the_work_before_any_point_is_done()
    {
        using CancellationTokenSource stop = new();
        using Log log = new(line => line.Contains("--max-warmup", StringComparison.Ordinal), stop);
        string[] command = "run --policy dpp-aoi --channel weak --lambda 0.9 --slots 1e4 --replicas 1e4".Split(' ');

        int code = Tool.Run(command, new(TextWriter.Null, log, ShowsProgress: false, stop.Token));

        Assert.Equal(ExitCode.Interrupted, code);
        Assert.Matches(@"(?m)^Most of the work so far is automatic warm-up, \d+ times the measured", log.ToString());
    }

    /// <summary>Standard error that stops the run at a line.</summary>
    private sealed class Log(Func<string, bool> isEnough, CancellationTokenSource stop) : StringWriter
    {
        public override void WriteLine(string value)
        {
            Write(value + "\n");
            if (isEnough(value))
                stop.Cancel();
        }
    }

    private sealed class Listener(Action<RunProgress> hear) : IProgress<RunProgress>
    {
        public void Report(RunProgress value) => hear(value);
    }
}
