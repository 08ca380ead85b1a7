using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Scheduling;
using AoiMonteCarlo.Storage.Files;
using AoiMonteCarlo.Storage.Journals;
using AoiMonteCarlo.Storage.Tables;

namespace AoiMonteCarlo.Storage.Sweeps;

/// <summary>Where a run's results go. With no path they are only handed to the caller.</summary>
internal sealed record SweepTarget(string? Path, string? RawPath = null, ExistingFile Existing = ExistingFile.Refuse);

/// <summary>
/// A run that survives being stopped. What is wanted less what is stored is computed into a journal, and the result
/// file takes its place once all is there.
/// </summary>
internal sealed class Sweep : IDisposable
{
    private const long MostPointsInMemory = 500;

    private readonly SweepTarget _target;
    private readonly Stack<IDisposable> _held = [];
    private readonly Manifest? _finished;
    private Journal? _journal;
    private Exception? _unwritable;

    /// <summary>Claims the files and checks what they hold. It changes none of them.</summary>
    /// <exception cref="ExperimentException">A file cannot be written, is in use, or belongs to something else.</exception>
    public Sweep(Grid grid, Shard shard, SweepTarget target)
    {
        _target = target;
        JournalPath = target.Path is null ? null : Journal.PathFor(target.Path);
        Manifest wanted = new([grid], shard);
        try
        {
            ClaimFiles();
            bool fresh = target.Path is null || target.Existing == ExistingFile.Overwrite;
            _finished = fresh ? null : StoredWork.Finished(target.Path!, wanted);
            Manifest? pending = OpenJournal(wanted);
            Manifest = fresh ? wanted : Combine(wanted, [.. _finished?.Grids ?? []], pending);

            // A result file keeps no replica's own values, so a per-replica file that lacks some needs all points again.
            if (!RawIsCurrent())
                _finished = null;
            Manifest = Manifest.Keeping(_finished, Resumed > 0 ? pending : null);
            // A result that is all there can be printed from a folder that takes no new file.
            if (_unwritable is not null && !IsAlreadyDone)
                throw _unwritable;
            foreach (Grid due in Manifest.Grids.Skip(_finished?.Grids.Count ?? 0))
                new Footprint(due, keepsReplicaValues: target.RawPath is not null).RequireForSweep(
                    due.Count / shard.Of
                );
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>What the result holds in the end.</summary>
    public Manifest Manifest { get; }

    public bool IsAlreadyDone => _finished?.Grids.Count == Manifest.Grids.Count;

    /// <summary>How many points an earlier, unfinished run left.</summary>
    public int Resumed => _journal?.Count ?? 0;

    /// <summary>Whether some of those were lost to damage, and are computed again.</summary>
    public bool JournalIsDamaged => _journal?.IsDamaged == true;

    /// <summary>Null where there is no result file.</summary>
    public string? JournalPath { get; }

    /// <summary>Computes what is missing, and then shows every point of the result to <paramref name="each"/>, in order.</summary>
    public void Run(IProgress<RunProgress>? progress, Action<ResultRow[]>? each, CancellationToken cancellation)
    {
        IEnumerable<ResultRow[]> points = _finished is null
            ? []
            : TableReader
                .Open(_target.Path!)
                .Points.Select(point =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    return point;
                });
        if (!IsAlreadyDone)
        {
            Journal journal = Compute(points, progress, cancellation);

            // A file that was added to now holds everything. Otherwise the journal does, with the reasons for each status.
            if (_finished is null)
                points = NewPoints(cancellation).Select(entry => journal.Read(entry.Point.Key).Rows);
        }
        else if (_journal is not null && _unwritable is null)
        {
            // The run that left this journal may have failed at this very step.
            Disk.SyncFolderOf(FilePaths.ThroughLink(_target.Path!));
        }
        foreach (ResultRow[] point in each is null ? [] : points)
            each!(point);
        DropJournal();
    }

    public void Dispose()
    {
        _journal?.Dispose();
        while (_held.TryPop(out IDisposable? claim))
            claim.Dispose();
    }

    private void ClaimFiles()
    {
        if (_target is { Path: string path, RawPath: string raw })
        {
            string[] needed = ["", Journal.Suffix, FileLock.Suffix, OutputFile.WritingSuffix];
            if (needed.Any(suffix => FilePaths.Same(FilePaths.ThroughLink(path) + suffix, raw)))
                throw new ExperimentException(
                    $"raw: '{raw}' is the result file, or one that it needs. Give it a name of its own."
                );
        }
        Claim(_target.Path, "out");
        Claim(_target.RawPath, "raw");
    }

    private void Claim(string? path, string option)
    {
        if (path is null)
            return;
        if (FileLock.TryTake(path, option, out Exception? unwritable) is FileLock claim)
            _held.Push(claim);
        _unwritable ??= unwritable;
    }

    private Manifest? OpenJournal(Manifest wanted)
    {
        if (!File.Exists(JournalPath))
            return null;
        try
        {
            _journal = Journal.Open(JournalPath, forWriting: _unwritable is null);
            return _journal.Manifest is Manifest pending
                ? StoredWork.RequireSameSettings(pending, wanted, JournalPath)
                : null;
        }
        catch (ExperimentException) when (_target.Existing == ExistingFile.Overwrite)
        {
            DropJournal();
            return null;
        }
    }

    /// <summary>The finished file's grids, then the unfinished run's, then this one if it is new.</summary>
    private Manifest Combine(Manifest wanted, List<Grid> grids, Manifest? pending)
    {
        grids.AddRange([
            .. (pending?.Grids ?? []).Where(grid =>
                !grids.Any(known => StoredWork.SamePoints(known, grid, wanted.Shard))
            ),
        ]);
        int same = grids.FindIndex(known => StoredWork.SamePoints(known, wanted.First, wanted.Shard));
        if (same >= 0)
            grids[same] =
                same < _finished?.Grids.Count && !StoredWork.SameText(grids[same], wanted.First)
                    ? grids[same]
                    : wanted.First;
        else if (grids.Count == 0 || _target.Existing == ExistingFile.Append)
            grids.Add(wanted.First);
        else if (
            wanted.Shard != Shard.Whole
            || StoredWork.Fingerprint(wanted with { Grids = grids }) != StoredWork.Fingerprint(wanted)
        )
            throw StoredWork.AnotherExperiment(_finished is null ? JournalPath! : _target.Path!, "it has other points");
        if (grids.Count > 1 && wanted.Shard != Shard.Whole)
            throw new ExperimentException(
                "append: a shard cannot be added to. Merge the shards, and append to the merged file."
            );
        return wanted with { Grids = grids };
    }

    private bool RawIsCurrent()
    {
        if (_target.RawPath is not string path)
            return true;
        if (
            _target.Existing == ExistingFile.Overwrite
            || StoredWork.Finished(path, Manifest, "raw", isRaw: true) is not Manifest raw
        )
            return false;
        if (!raw.Grids.All(grid => Manifest.Grids.Any(known => StoredWork.SamePoints(known, grid, Manifest.Shard))))
            throw StoredWork.AnotherExperiment(path, "it has other points", "raw");
        return IsAlreadyDone && raw.Grids.Count == Manifest.Grids.Count;
    }

    private IEnumerable<(Grid Grid, Point Point)> NewPoints(CancellationToken cancellation)
    {
        foreach ((Grid Grid, Point Point) entry in Manifest.PointsAfter(_finished?.Grids.Count ?? 0))
        {
            cancellation.ThrowIfCancellationRequested();
            yield return entry;
        }
    }

    private Journal Compute(
        IEnumerable<ResultRow[]> kept,
        IProgress<RunProgress>? progress,
        CancellationToken cancellation
    )
    {
        bool raw = _target.RawPath is not null,
            small = !raw && Manifest.First.Count <= MostPointsInMemory;
        Journal journal = _journal ??= JournalPath is null
            ? Journal.Temporary(small ? null : Path.GetTempPath())
            : Journal.Open(JournalPath, forWriting: true);
        journal.Begin(Manifest);
        IEnumerable<(Grid Grid, int Index)> missing =
            journal.Count == 0 && Manifest.Grids.Count == 1
                ? Manifest.Shard.Indices(Manifest.First.Count).Select(index => (Manifest.First, (int)index))
                : NewPoints(cancellation)
                    .Where(entry => !journal.Has(entry.Point.Key, raw))
                    .Select(entry => (entry.Grid, (int)entry.Point.Index));
        using SweepFiles files = new(
            _target,
            Manifest,
            kept,
            NewPoints(cancellation).Select(entry => entry.Point.Key),
            journal
        );
        try
        {
            foreach (IGrouping<Grid, int> grid in missing.ToLookup(entry => entry.Grid, entry => entry.Index))
            {
                new Engine(grid.Key, progress, cancellation) { KeepsReplicaValues = raw }.Run(
                    grid.Select(index => (long)index),
                    grid.Count(),
                    point =>
                    {
                        journal.Add(point);
                        files.CatchUp(point);
                    }
                );
            }
        }
        finally
        {
            journal.End();
        }

        files.Commit();
        return journal;
    }

    private void DropJournal()
    {
        _journal?.Dispose();
        _journal = null;
        if (JournalPath is not null && _unwritable is null)
            File.Delete(JournalPath);
    }
}
