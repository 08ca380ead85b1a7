namespace AoiMonteCarlo.Cli.Output;

/// <summary>One line on standard error that rewrites itself, so it works while standard output goes to a file.</summary>
internal sealed class ProgressBar(TextWriter errors, string label = "", Func<int?>? columns = null)
    : IProgress<RunProgress>,
        IDisposable
{
    private const int Cells = 20,
        FewCells = 8,
        UsualColumns = 80;

    // Under this, the time left is a guess.
    private const double LeastFraction = 1e-7;

    // A quicker run is over before a bar could be read.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(0.4);

    private int _shown;

    /// <summary>The last column stays free, since some terminals wrap as soon as it is filled.</summary>
    private int Room => (columns?.Invoke() ?? UsualColumns) - 1;

    public void Report(RunProgress value)
    {
        if (value.Elapsed < Patience)
            return;
        string count = $"{value.PointsDone}/{value.Points}";
        string rate = value.Slots > 0 ? $"  {Digits.Count(value.Slots / value.Elapsed.TotalSeconds)} slots/s" : "";
        string left = value.Fraction is > LeastFraction and < 1
            ? $"  {Digits.Duration(value.Elapsed * (1 / value.Fraction - 1))} left"
            : "";
        string percent = $"{(int)(100 * value.Fraction)}%";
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
            errors.Write($"\r{new string(' ', Math.Min(_shown, Room))}\r");
        _shown = 0;
    }

    private static string Bar(double fraction, int cells) =>
        $"[{new string('#', (int)(fraction * cells)).PadRight(cells, '.')}]";
}
