using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage.Journals;
using AoiMonteCarlo.Storage.Tables;

namespace AoiMonteCarlo.Storage.Sweeps;

/// <summary>
/// Writes a sweep's files in the grid's order while it runs. Whichever worker finds the next points in the journal
/// writes them, so that little is left for one core to do at the end.
/// </summary>
internal sealed class SweepFiles : IDisposable
{
    private readonly Lock _lock = new();
    private readonly Journal _journal;
    private readonly DuePoints _due;
    private readonly CancellationToken _cancellation;
    private readonly TableWriter? _table;
    private readonly RawWriter? _raw;
    private int _next;
    private bool _failed;

    /// <summary><paramref name="kept"/> are the points of a finished file that is added to, and come first.</summary>
    public SweepFiles(
        SweepTarget target,
        Manifest manifest,
        IEnumerable<ResultRow[]> kept,
        DuePoints due,
        Journal journal,
        CancellationToken cancellation
    )
    {
        _cancellation = cancellation;
        _journal = journal;
        _due = due;
        try
        {
            _table = target.Path is null ? null : new(target.Path, manifest.Columns, manifest);
            _raw = target.RawPath is null ? null : new(target.RawPath, manifest);
            foreach (ResultRow[] point in kept)
                _table!.Add(point);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    private bool HasMoreToWrite => (_table is not null || _raw is not null) && _next < _due.Count;

    /// <summary>Writes the points that are due, unless another thread is at it. The latest is not read back.</summary>
    public void CatchUp(PointResult? latest = null)
    {
        if (!_lock.TryEnter())
            return;
        try
        {
            while (!_failed && NextFinished() is ulong key)
            {
                // A resumed run may have millions of points to catch up on.
                _cancellation.ThrowIfCancellationRequested();

                // A write that throws leaves this set, and no other thread touches the broken file.
                _failed = true;
                PointResult point = latest?.Key == key ? latest : _journal.Read(key);
                _table?.Add(point.Rows);
                _raw?.Add(point);
                _next++;
                _failed = false;
            }
        }
        finally
        {
            _lock.Exit();
        }
    }

    public void Commit()
    {
        CatchUp();
        if (HasMoreToWrite)
            throw new InvalidOperationException("A point is missing from the journal.");
        _raw?.Commit();
        _table?.Commit();
    }

    public void Dispose()
    {
        _table?.Dispose();
        _raw?.Dispose();
    }

    private ulong? NextFinished() =>
        HasMoreToWrite && _due.KeyAt(_next) is ulong key && _journal.Has(key, _raw is not null) ? key : null;
}
