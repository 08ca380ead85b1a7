using AoiMonteCarlo.Results;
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
    private readonly IEnumerator<ulong> _keys;
    private readonly TableWriter? _table;
    private readonly RawWriter? _raw;
    private bool _hasNext,
        _failed;

    /// <summary><paramref name="kept"/> are the points of a finished file that is being added to, and come first.</summary>
    public SweepFiles(
        SweepTarget target,
        Manifest manifest,
        IEnumerable<ResultRow[]> kept,
        IEnumerable<ulong> keys,
        Journal journal
    )
    {
        (_journal, _keys) = (journal, keys.GetEnumerator());
        try
        {
            _table = target.Path is null ? null : new(target.Path, manifest.Columns, manifest);
            _raw = target.RawPath is null ? null : new(target.RawPath, manifest);
            foreach (ResultRow[] point in kept)
                _table!.Add(point);
            _hasNext = (_table is not null || _raw is not null) && _keys.MoveNext();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Writes the points that are due, unless another thread is at it. The latest one need not be read back.</summary>
    public void CatchUp(PointResult? latest = null)
    {
        if (!_lock.TryEnter())
            return;
        try
        {
            for (; _hasNext && !_failed && _journal.Has(_keys.Current, _raw is not null); _hasNext = _keys.MoveNext())
            {
                // A write that throws leaves this set, and no other thread touches the broken file.
                _failed = true;
                PointResult point = latest?.Key == _keys.Current ? latest : _journal.Read(_keys.Current);
                _table?.Add(point.Rows);
                _raw?.Add(point);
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
        if (_hasNext)
            throw new InvalidOperationException("A point is missing from the journal.");
        _raw?.Commit();
        _table?.Commit();
    }

    public void Dispose()
    {
        _keys.Dispose();
        _table?.Dispose();
        _raw?.Dispose();
    }
}
