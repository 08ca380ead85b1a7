using System.Diagnostics;
using AoiMonteCarlo.Cli.Terminals;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>All that standard error shows of a run under way: a bar on a terminal, else a line now and then.</summary>
internal sealed class ProgressReport : IProgress<RunProgress>, IDisposable
{
    private readonly Lock _lock = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly TextWriter _errors;
    private readonly string _label;
    private readonly SpeedNotes? _notes;
    private readonly ProgressBar? _bar;
    private readonly Timer? _timer;
    private RunProgress _latest;
    private bool _hasEnded;

    public ProgressReport(Terminal terminal, string label, SpeedNotes? notes)
    {
        (_errors, _label, _notes) = (terminal.Errors, label, notes);
        _bar = terminal.ShowsProgress ? new(_errors, label, StandardStreams.ErrorColumns) : null;

        // A clock of its own, since some stages report nothing for minutes.
        _timer = _bar is null ? new(_ => WriteLine(), null, terminal.LogInterval, terminal.LogInterval) : null;
    }

    public void Report(RunProgress value)
    {
        lock (_lock)
        {
            _latest = value;
            foreach (string note in value.Begun is null ? [] : _notes?.For(value.Begun) ?? [])
            {
                _bar?.Dispose();
                _errors.WriteLine(note);
            }

            _bar?.Report(value);
        }
    }

    /// <summary>Nothing more is written after this.</summary>
    public void Dispose()
    {
        lock (_lock)
        {
            _hasEnded = true;
            _timer?.Dispose();
            _bar?.Dispose();
        }
    }

    private void WriteLine()
    {
        lock (_lock)
        {
            if (!_hasEnded)
                _errors.WriteLine(_label + ProgressBar.Sentence(_latest with { Elapsed = _clock.Elapsed }));
        }
    }
}
