namespace AoiMonteCarlo.Cli.Output;

/// <summary>A line on standard error that rewrites itself, so it works while standard output goes to a file.</summary>
internal sealed class ProgressBar(TextWriter errors, string label = "", Func<int?>? columns = null)
    : IProgress<RunProgress>,
        IDisposable
{
    // A cell is 5%, and a narrow terminal gets a shorter bar before it gets none.
    private const int Cells = 20;
    private const int FewCells = 8;

    // The customary width, for a terminal that does not tell its own.
    private const int UsualColumns = 80;

    // Under this, the time left is a guess.
    private const double LeastFraction = 1e-7;

    // A quicker run is over before a bar could be read.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(0.4);

    private int _shown;

    /// <summary>The last column stays free, since some terminals wrap as soon as it is filled.</summary>
    private int Room => (columns?.Invoke() ?? UsualColumns) - 1;

    /// <summary>The same as a line for a log.</summary>
    public static string Sentence(RunProgress progress)
    {
        string points = progress.Points > 0 ? $"  {progress.PointsDone}/{progress.Points} points" : "";
        string time = Digits.Duration(progress.Elapsed);
        return $"After {time}: {Percent(progress)}{points}{Rate(progress)}{TimeLeft(progress)}";
    }

    public void Report(RunProgress value)
    {
        if (value.Elapsed < Patience)
            return;
        string count = $"{value.PointsDone}/{value.Points}";
        string rate = Rate(value);
        string left = TimeLeft(value);
        string percent = Percent(value);
        string[] everShorter =
        [
            $"{label}{Bar(value.Fraction, Cells)} {count} points{rate}{left}",
            $"{label}{Bar(value.Fraction, Cells)} {count} points{left}",
            $"{label}{Bar(value.Fraction, FewCells)} {count}{left}",
            percent + left,
            percent,
        ];
        int room = Room;
        string line = everShorter.FirstOrDefault(text => text.Length <= room, "");
        errors.Write("\r" + line.PadRight(Math.Min(_shown, room)));
        _shown = line.Length;
    }

    /// <summary>Wipes the line.</summary>
    public void Dispose()
    {
        if (_shown > 0)
        {
            string blanks = new(' ', Math.Min(_shown, Room));
            errors.Write($"\r{blanks}\r");
        }
        _shown = 0;
    }

    private static string Percent(RunProgress progress) => $"{(int)(100 * progress.Fraction)}%";

    private static string Rate(RunProgress progress)
    {
        double slotsPerSecond = progress.Slots / progress.Elapsed.TotalSeconds;
        return progress.States > 0 ? $"  solving {Digits.Count(progress.States)} states"
            : progress.Slots > 0 ? $"  {Digits.Count(slotsPerSecond)} slots/s"
            : "";
    }

    private static string TimeLeft(RunProgress progress)
    {
        if (progress.Fraction is not (> LeastFraction and < 1))
            return "";
        TimeSpan left = progress.Elapsed * (1 / progress.Fraction - 1);
        return $"  {Digits.Duration(left)} left";
    }

    private static string Bar(double fraction, int cells)
    {
        string done = new('#', (int)(fraction * cells));
        return $"[{done.PadRight(cells, '.')}]";
    }
}
