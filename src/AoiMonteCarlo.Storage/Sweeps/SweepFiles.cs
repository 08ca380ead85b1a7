using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Storage.Journals;
using AoiMonteCarlo.Storage.Tables;

namespace AoiMonteCarlo.Storage.Sweeps;

/// <summary>
/// Writes a sweep's files in the grid's order while it runs. Whichever worker finds the points of the next row group in
/// the journal encodes them, so that little is left for one core to do at the end.
/// </summary>
internal sealed class SweepFiles : IDisposable
{
    // Writing is at most a fifth of a sweep's work, so one writer keeps up with so many threads.
    private const int ThreadsPerWriter = 4;

    // The share of the memory that the writers may take.
    private const double ShareOfMemory = 1.0 / 8;

    private readonly Lock _lock = new();
    private readonly Journal _journal;
    private readonly DuePoints _due;
    private readonly ResultColumns _columns;
    private readonly PointFormulas _formulas;
    private readonly CancellationToken _cancellation;
    private readonly TableWriter? _table;
    private readonly RawWriter? _raw;
    private int _freeWriters;

    // The next group so far: stored points that filled none, then the due points from _first up to _next.
    private List<ResultRow[]> _kept = [];
    private int _first;
    private int _next;
    private long _rows;

    /// <summary><paramref name="finished"/> is that of a file that is added to, whose points come first.</summary>
    public SweepFiles(
        SweepTarget target,
        Manifest manifest,
        Manifest? finished,
        DuePoints due,
        Journal journal,
        CancellationToken cancellation
    )
    {
        (_due, _journal, _cancellation) = (due, journal, cancellation);
        _columns = manifest.Columns;
        _formulas = new(manifest);
        try
        {
            _table = target.Path is null ? null : new(target.Path, _columns, manifest);
            _raw = target.RawPath is null ? null : new(target.RawPath, manifest);
            using StoredTable? stored = finished is null ? null : new(target.Path!, finished, manifest);
            _kept = stored?.CopyTo(_table!, cancellation) ?? [];
            _rows = _kept.Sum(point => point.Length);
        }
        catch
        {
            Dispose();
            throw;
        }

        // The per-replica file takes its points strictly in order.
        _freeWriters =
            _raw is not null ? 1
            : _table is not null ? Writers(manifest.Grids.Max(grid => grid.Threads))
            : 0;
    }

    private bool IsWhole => _next == _due.Count;

    private bool GroupIsReady => _rows > 0 && (IsWhole || TableWriter.FillsGroup(_rows, _columns));

    /// <summary>Writes the row groups that are ready, unless enough other threads are at it.</summary>
    public void CatchUp()
    {
        _cancellation.ThrowIfCancellationRequested();
        while (TakeGroup() is Group group)
        {
            // A write that throws frees no writer, and the run then ends.
            Write(group);
            Interlocked.Increment(ref _freeWriters);
        }
    }

    public void Commit()
    {
        CatchUp();
        if ((_table is not null || _raw is not null) && (!IsWhole || _rows > 0))
            throw new InvalidOperationException("A point is missing from the journal.");
        _raw?.Commit();
        _table?.Commit();
    }

    public void Dispose()
    {
        _table?.Dispose();
        _raw?.Dispose();
    }

    private static int Writers(int threads)
    {
        double fitting = ShareOfMemory * Memory.Available / TableWriter.BytesPerGroup;
        return (int)Math.Max(Math.Min(threads / ThreadsPerWriter, fitting), 1);
    }

    private Group? TakeGroup()
    {
        if (Volatile.Read(ref _freeWriters) == 0 || !_lock.TryEnter())
            return null;
        try
        {
            for (; !GroupIsReady && !IsWhole && _due.RowsAt(_next) > 0; _next++)
                _rows += _due.RowsAt(_next);
            if (!GroupIsReady || Volatile.Read(ref _freeWriters) == 0)
                return null;

            Interlocked.Decrement(ref _freeWriters);
            Group group = new(_table?.TakeTurn() ?? 0, _kept, _due[_first.._next]);
            (_kept, _first, _rows) = ([], _next, 0);
            return group;
        }
        finally
        {
            _lock.Exit();
        }
    }

    private void Write(Group group)
    {
        IEnumerable<PointResult> points = _journal.Read(group.Due, _formulas).Stoppable(_cancellation);
        if (_table is not null)
            _table.WriteGroup(group.Turn, group.Kept.Concat(points.Select(point => point.Rows)));
        if (_raw is null)
            return;
        foreach (PointResult point in points)
            _raw.Add(point);
    }

    private sealed record Group(int Turn, List<ResultRow[]> Kept, ArraySegment<PointKey> Due);
}
