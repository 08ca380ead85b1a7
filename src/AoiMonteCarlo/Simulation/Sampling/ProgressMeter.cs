using System.Diagnostics;

namespace AoiMonteCarlo.Simulation;

/// <summary>Gathers progress from every thread, and reports it one report at a time.</summary>
internal sealed class ProgressMeter(long points, IProgress<RunProgress>? listener)
{
    // As often as an eye can follow.
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private readonly Lock _lock = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private TimeSpan _next;
    private long _done;
    private long _slots;
    private long _states;
    private double _partial;

    /// <summary>Tells the size of a chain that is being solved.</summary>
    public void ShowStates(long states)
    {
        Volatile.Write(ref _states, states);
        Advance(0, 0);
    }

    /// <summary>Counts slots, and the share of a point that they stand for until it is finished.</summary>
    public void Advance(long slots, double pointShare, int finished = 0)
    {
        if (listener is null)
            return;
        lock (_lock)
        {
            _slots += slots;
            _states = slots + finished > 0 ? 0 : _states;
            _partial += pointShare;
            _done += finished;
            bool isLast = finished > 0 && _done == points;
            if (_clock.Elapsed < _next && !isLast)
                return;
            _next = _clock.Elapsed + Interval;
            listener.Report(Now());
        }
    }

    private RunProgress Now() =>
        new()
        {
            PointsDone = _done,
            Points = points,
            Slots = _slots,
            States = _states,
            Fraction = _done == points ? 1 : Math.Clamp(Math.Max(_done, _partial) / points, 0, 1),
            Elapsed = _clock.Elapsed,
        };
}
