namespace AoiMonteCarlo.Cli.Output;

/// <summary>One line on standard error that rewrites itself, so it works while standard output goes to a file.</summary>
internal sealed class ProgressBar(TextWriter errors, string label = "") : IProgress<RunProgress>, IDisposable
{
    private const int Cells = 20;

    // A quicker run is over before a bar could be read.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(0.4);

    private int _shown;

    public void Report(RunProgress value)
    {
        if (value.Elapsed < Patience)
            return;
        int full = (int)(value.Fraction * Cells);
        string rate = value.Slots > 0 ? $"  {Digits.Count(value.Slots / value.Elapsed.TotalSeconds)} slots/s" : "";
        string left = value.Fraction is > 1e-7 and < 1 ? $"  {Digits.Duration(value.Elapsed * (1 / value.Fraction - 1))} left" : "";
        string line = $"{label}[{new string('#', full)}{new string('.', Cells - full)}] {value.PointsDone}/{value.Points} points{rate}{left}";
        errors.Write("\r" + line.PadRight(_shown));
        _shown = line.Length;
    }

    /// <summary>Wipes the line.</summary>
    public void Dispose()
    {
        if (_shown > 0)
            errors.Write($"\r{new string(' ', _shown)}\r");
        _shown = 0;
    }
}
