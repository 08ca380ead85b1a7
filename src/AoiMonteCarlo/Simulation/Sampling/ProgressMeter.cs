using System.Diagnostics;

namespace AoiMonteCarlo.Simulation;

/// <summary>Gathers progress from every thread without making any wait, and reports it one report at a time.</summary>
internal sealed class ProgressMeter(long points, IProgress<RunProgress>? listener, int threads = 1)
{
    // Shares of a point are counted in whole units of this size, which can be added without a lock.
    private const double UnitsPerPoint = 1L << 36;

    // As often as an eye can follow.
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private readonly Lock _reporting = new();
    private readonly Lock _planning = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private BegunWork _begun = new(points, threads);
    private TimeSpan _next;
    private long _done;
    private long _slots;
    private long _states;
    private long _partial;

    /// <summary>Tells the size of a chain that is being solved.</summary>
    public void ShowStates(long states)
    {
        Volatile.Write(ref _states, states);
        Advance(0, 0);
    }

    /// <summary>Counts final runs that are about to begin, as <see cref="BegunWork"/> does.</summary>
    public void Begin(double measured, double warmup, int replicas)
    {
        lock (_planning)
            _begun = _begun.With(measured, warmup, replicas);
    }

    /// <summary>Counts slots, and the share of a point that they stand for until it is finished.</summary>
    public void Advance(long slots, double pointShare, int finished = 0)
    {
        if (listener is null)
            return;
        if (slots + finished > 0)
            Volatile.Write(ref _states, 0);
        Interlocked.Add(ref _slots, slots);
        Interlocked.Add(ref _partial, (long)(pointShare * UnitsPerPoint));
        bool isLast = finished > 0 && Interlocked.Add(ref _done, finished) == points;
        if (isLast)
            _reporting.Enter();
        else if (_clock.Elapsed < _next || !_reporting.TryEnter())
            return;
        try
        {
            _next = _clock.Elapsed + Interval;
            listener.Report(Now());
        }
        finally
        {
            _reporting.Exit();
        }
    }

    private RunProgress Now()
    {
        long done = Volatile.Read(ref _done);
        return new()
        {
            PointsDone = done,
            Points = points,
            Slots = _slots,
            States = _states,
            Begun = Volatile.Read(ref _begun),
            Fraction = done == points ? 1 : Math.Clamp(Math.Max(done, _partial / UnitsPerPoint) / points, 0, 1),
            Elapsed = _clock.Elapsed,
        };
    }
}
