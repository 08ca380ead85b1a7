using AoiMonteCarlo.Cli.Output;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Commands;

public class ProgressTests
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

    private sealed class Listener(Action<RunProgress> hear) : IProgress<RunProgress>
    {
        public void Report(RunProgress value) => hear(value);
    }
}
