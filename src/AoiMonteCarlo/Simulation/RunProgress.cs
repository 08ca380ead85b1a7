using System.Diagnostics;

namespace AoiMonteCarlo;

/// <summary>How far a run has come.</summary>
public readonly struct RunProgress
{
    /// <summary>Points finished by this run.</summary>
    public long PointsDone { get; internal init; }

    /// <summary>Points that this run has to do.</summary>
    public long Points { get; internal init; }

    /// <summary>Slots simulated so far, over all replicas and with warm-up.</summary>
    public long Slots { get; internal init; }

    /// <summary>From 0 to 1, counting the finished part of the points under way.</summary>
    public double Fraction { get; internal init; }

    /// <summary>The time since the run began.</summary>
    public TimeSpan Elapsed { get; internal init; }
}

/// <summary>Gathers progress from every thread, and reports it about ten times a second, one report at a time.</summary>
internal sealed class ProgressMeter(long points, IProgress<RunProgress>? listener)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private readonly Lock _lock = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private TimeSpan _next;
    private long _done,
        _slots;
    private double _partial;

    /// <summary>Counts slots, and the share of a point that they stand for until it is finished.</summary>
    public void Advance(long slots, double pointShare, int finished = 0)
    {
        if (listener is null)
            return;
        lock (_lock)
        {
            (_slots, _partial, _done) = (_slots + slots, _partial + pointShare, _done + finished);
            if (_clock.Elapsed < _next && !(finished > 0 && _done == points))
                return;
            _next = _clock.Elapsed + Interval;
            double fraction = _done == points ? 1 : Math.Clamp(Math.Max(_done, _partial) / points, 0, 1);
            listener.Report(
                new()
                {
                    PointsDone = _done,
                    Points = points,
                    Slots = _slots,
                    Fraction = fraction,
                    Elapsed = _clock.Elapsed,
                }
            );
        }
    }
}
