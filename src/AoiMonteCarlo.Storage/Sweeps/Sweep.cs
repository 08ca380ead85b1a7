using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage.Files;
using AoiMonteCarlo.Storage.Journals;
using AoiMonteCarlo.Storage.Tables;

namespace AoiMonteCarlo.Storage.Sweeps;

/// <summary>
/// A run that survives being stopped. What is wanted less what is stored is computed into a journal, and the result
/// file takes its place once all is there.
/// </summary>
internal sealed class Sweep : IDisposable
{
    // With no result file, so few points wait in memory, and more in a temporary file.
    private const long MostPointsInMemory = 500;

    // A part that must be read in full takes a millisecond or so.
    private const int PointsPerPart = 256;

    private readonly SweepTarget _target;
    private readonly SweepClaims _claims = new();
    private readonly Manifest? _finished;
    private Journal? _journal;

    // A stopped refinement whose journal is at the path. This leaves that alone.
    private Refinement? _stopped;

    /// <summary>Claims the files and checks what they hold. It changes none of them.</summary>
    /// <exception cref="ExperimentException">A file cannot be written, is in use, or holds something else.</exception>
    public Sweep(Grid grid, Shard shard, SweepTarget target)
    {
        _target = target;
        JournalPath = target.Path is null ? null : Journal.PathFor(target.Path);
        Manifest wanted = new([grid], shard);
        try
        {
            _claims.Take(target);
            bool fresh = target.Path is null || target.Existing == ExistingFile.Overwrite;
            _finished = fresh ? null : StoredWork.Finished(target.Path!, wanted);
            Manifest? pending = OpenJournal(wanted);
            Manifest = fresh ? wanted : Combine(wanted, pending);

            // A result file keeps no replica's own values, so a per-replica file that lacks some needs all points anew.
            if (!RawIsCurrent())
                _finished = Manifest.Refinements.Count == 0 ? null : throw RefinedHasNoRaw();
            if (_stopped is not null && !IsAlreadyDone)
                throw RefinementIsUnfinished();
            if (Manifest is { Refinements.Count: > 0, ComparesLengths: true })
                throw new ExperimentException(
                    "append: the file is refined, and has some of these points at other slots. "
                        + "Use aoimc refine --slots, or another --out."
                );
            Manifest = Manifest.Keeping(_finished, Resumed > 0 ? pending : null);

            // A result that is all there can be printed from a folder that takes no new file.
            if (_claims.Unwritable is not null && !IsAlreadyDone)
                throw _claims.Unwritable;
            foreach (Grid due in Manifest.Grids.Skip(FinishedGrids))
                Engine.RequireMemory(Workload.Of(due, shard), KeepsReplicaValues);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>What the result holds in the end.</summary>
    public Manifest Manifest { get; }

    /// <inheritdoc cref="Engine.Solved"/>
    public string[]? Solved { get; init; }

    public bool IsAlreadyDone => FinishedGrids == Manifest.Grids.Count;

    /// <summary>How many points an earlier, unfinished run left.</summary>
    public int Resumed => _journal?.Count ?? 0;

    /// <summary>Whether some of those were lost to damage, and are computed again.</summary>
    public bool JournalIsDamaged => _journal?.IsDamaged == true;

    /// <summary>Null where there is no result file.</summary>
    public string? JournalPath { get; }

    private int FinishedGrids => _finished?.Grids.Count ?? 0;

    private bool KeepsReplicaValues => _target.RawPath is not null;

    private bool CanWrite => _claims.Unwritable is null;

    /// <summary>Computes what is missing, and then shows the result to the caller.</summary>
    /// <exception cref="InsufficientMemoryException">
    /// Some points did not fit. The others have been shown and stay in the journal, and no file is replaced.
    /// </exception>
    public void Run(IProgress<RunProgress>? progress, Action<ResultPart[]>? show, CancellationToken cancellation)
    {
        Manifest? shownFromFile = _finished;
        IEnumerable<ResultPart> shownFromJournal = [];
        InsufficientMemoryException? shortage = null;
        if (!IsAlreadyDone)
        {
            Journal journal = BeginJournal();
            DuePoints due = new(Manifest, FinishedGrids, journal, KeepsReplicaValues, cancellation);
            shortage = Compute(due, journal, progress, cancellation);

            // A file that was added to now holds all. Otherwise the journal does, with the reasons for each status.
            if (_finished is not null && shortage is null)
                shownFromFile = Manifest;
            else
                shownFromJournal = PartsIn(journal, due);
        }
        else if (_journal is not null && CanWrite)
        {
            // The run that left this journal may have failed at this very step.
            Disk.SyncFolderOf(FilePaths.ThroughLink(_target.Path!));
        }

        if (show is not null)
        {
            using StoredTable? file = shownFromFile is null ? null : new(_target.Path!, shownFromFile, Manifest);
            show([.. file?.Parts ?? [], .. shownFromJournal]);
        }

        if (shortage is not null)
            throw shortage;
        DropJournal();
    }

    public void Dispose()
    {
        _journal?.Dispose();
        _claims.Dispose();
    }

    private IEnumerable<ResultPart> PartsIn(Journal journal, DuePoints due)
    {
        PointFormulas formulas = new(Manifest);
        return from points in due.Finished.Chunk(PointsPerPart)
            select new ResultPart(journal.Read(points, formulas).Select(point => point.Rows));
    }

    private ExperimentException RefinementIsUnfinished() =>
        new(
            $"out: '{JournalPath}' holds a refinement that is not finished. Delete that file, or "
                + (_finished is null ? "put its result file back and finish it with: " : "finish it with: ")
                + _stopped!.CommandFor(_target.Path!)
        );

    private ExperimentException RefinedHasNoRaw() =>
        new(
            $"raw: '{_target.Path}' is refined, and per-replica values would need all its points run anew as they "
                + "first were. It is untouched. Use another --out."
        );

    private Manifest? OpenJournal(Manifest wanted)
    {
        if (!File.Exists(JournalPath))
            return null;
        try
        {
            _journal = Journal.Open(JournalPath, forWriting: CanWrite);
            if (_journal.Manifest?.Refinements.Count > (_finished?.Refinements.Count ?? 0))
            {
                _stopped = _journal.Manifest.Refinements[^1];
                _journal.Dispose();
                _journal = null;
                if (_finished is null)
                    throw RefinementIsUnfinished();
            }

            return _journal?.Manifest is Manifest pending
                ? StoredWork.RequireSameSettings(pending, wanted, JournalPath)
                : null;
        }
        catch (ExperimentException) when (_target.Existing == ExistingFile.Overwrite)
        {
            _stopped = null;
            DropJournal();
            return null;
        }
    }

    /// <summary>The finished file's grids, then the unfinished run's, then this one if it is new.</summary>
    private Manifest Combine(Manifest wanted, Manifest? pending)
    {
        List<Grid> grids = [.. _finished?.Grids ?? []];
        grids.AddRange([.. (pending?.Grids ?? []).Where(grid => PlaceOf(grid) < 0)]);
        int same = PlaceOf(wanted.First);
        if (same >= 0)
        {
            // The same points typed in another order must not reorder rows that are already stored.
            bool isStoredOtherwise = same < FinishedGrids && !StoredWork.SameText(grids[same], wanted.First);
            grids[same] = isStoredOtherwise ? grids[same] : wanted.First;
        }
        else if (grids.Count == 0 || _target.Existing == ExistingFile.Append)
        {
            grids.Add(wanted.First);
        }
        else if (wanted.Shard != Shard.Whole || !StoredWork.SameSet(wanted with { Grids = grids }, wanted))
        {
            throw StoredWork.AnotherExperiment(_finished is null ? JournalPath! : _target.Path!, "it has other points");
        }

        if (grids.Count > 1 && wanted.Shard != Shard.Whole)
            throw new ExperimentException(
                "append: a shard cannot be added to. Merge the shards, and append to the merged file."
            );
        return wanted with { Grids = grids, Refinements = _finished?.Refinements ?? [] };

        int PlaceOf(Grid grid) => grids.FindIndex(known => StoredWork.SamePoints(known, grid, wanted.Shard));
    }

    private bool RawIsCurrent()
    {
        if (_target.RawPath is not string path)
            return true;
        if (_target.Existing == ExistingFile.Overwrite)
            return false;
        if (StoredWork.Finished(path, Manifest, "raw", isRaw: true) is not Manifest raw)
            return false;
        if (!raw.Grids.All(grid => Manifest.Grids.Any(known => StoredWork.SamePoints(known, grid, Manifest.Shard))))
            throw StoredWork.AnotherExperiment(path, "it has other points", "raw");
        return IsAlreadyDone && raw.Grids.Count == Manifest.Grids.Count;
    }

    private Journal BeginJournal()
    {
        _journal ??= JournalPath is null ? TemporaryJournal() : Journal.Open(JournalPath, forWriting: true);
        _journal.Begin(Manifest);
        return _journal;
    }

    private Journal TemporaryJournal()
    {
        if (!KeepsReplicaValues && Manifest.First.Count <= MostPointsInMemory)
            return Journal.InMemory();
        string variable = OperatingSystem.IsWindows() ? "TMP" : "TMPDIR";
        return Journal.Temporary(Path.GetTempPath(), remedy: $"Set {variable} to another folder");
    }

    /// <summary>Writes the files, or returns why some points are missing.</summary>
    private InsufficientMemoryException? Compute(
        DuePoints due,
        Journal journal,
        IProgress<RunProgress>? progress,
        CancellationToken cancellation
    )
    {
        using SweepFiles files = new(_target, Manifest, _finished, due, journal, cancellation);
        InsufficientMemoryException? shortage = null;
        try
        {
            foreach (DuePoints.Work work in due.Missing)
                RunGrid(work);
        }
        finally
        {
            journal.End();
        }

        if (shortage is null)
            files.Commit();
        return shortage;

        void RunGrid(DuePoints.Work work)
        {
            Engine engine = new(work.Points, progress, cancellation)
            {
                KeepsReplicaValues = KeepsReplicaValues,
                Solved = Solved,
            };
            try
            {
                engine.Run(point => Finish(work, point));
            }
            catch (InsufficientMemoryException problem)
            {
                shortage ??= problem;
            }
        }

        void Finish(DuePoints.Work work, PointResult point)
        {
            journal.Add(point);
            work.Learn(point);
            files.CatchUp();
        }
    }

    private void DropJournal()
    {
        _journal?.Dispose();
        _journal = null;
        if (JournalPath is not null && CanWrite && _stopped is null)
            File.Delete(JournalPath);
    }
}
