using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage.Files;
using AoiMonteCarlo.Storage.Journals;
using AoiMonteCarlo.Storage.Tables;

namespace AoiMonteCarlo.Storage.Sweeps;

/// <summary>
/// Runs again the points of a result file that fall short. They go to a journal, and the file is replaced in one step
/// at the end, so a refinement that is stopped at any moment loses no finished point.
/// </summary>
internal sealed class Refiner : IDisposable
{
    private readonly string _path;
    private readonly SweepClaims _claims = new();
    private Journal? _journal;

    /// <summary>Claims the file and checks what it holds. It changes nothing.</summary>
    /// <exception cref="ExperimentException">The file cannot be refined.</exception>
    public Refiner(string path, bool onlyLooks = false)
    {
        _path = path;
        JournalPath = Journal.PathFor(path);
        try
        {
            if (!FilePaths.Exists(path) && UnfinishedRun.Find(path) is { Manifest.Refinements.Count: 0 })
                throw RunIsUnfinished();
            _claims.Take(new(onlyLooks || !FilePaths.Exists(path) ? null : path));
            Manifest = StoredWork.Refinable(path);
            if (File.Exists(JournalPath))
                _journal = Journal.Open(JournalPath, forWriting: !onlyLooks && _claims.Unwritable is null);
            if (_journal?.Manifest is Manifest pending && !IsLeftOver && !pending.Refines(Manifest))
                throw RunIsUnfinished();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>What the file holds now.</summary>
    public Manifest Manifest { get; private set; }

    public string JournalPath { get; }

    /// <inheritdoc cref="Sweep.JournalIsDamaged"/>
    public bool JournalIsDamaged => _journal?.IsDamaged == true;

    /// <summary>The refinement that was stopped before the file got its points, if any.</summary>
    public Refinement? Unfinished => IsLeftOver ? null : _journal?.Manifest?.Refinements[^1];

    /// <summary>Whether the file got all that the journal has, and the process then ended too soon.</summary>
    private bool IsLeftOver =>
        _journal?.Manifest is { Refinements.Count: > 0 } pending
        && pending.Refinements.Count == Manifest.Refinements.Count
        && pending.Grids.Count == Manifest.Grids.Count;

    /// <exception cref="ExperimentException">The refinement does not fit the file.</exception>
    public RefinementChoice Choose(Refinement asked, int? threads, CancellationToken cancellation) =>
        new(TableReader.Open(_path), asked, threads, cancellation);

    /// <summary>What is left of the chosen points, after any that the same command has finished.</summary>
    public Workload[] Missing(Refinement asked, RefinementChoice choice)
    {
        bool resumes = Unfinished?.AsksTheSameAs(asked) == true;
        return [.. choice.Work(point => !resumes || !IsInJournal(point))];
    }

    /// <summary>Whether it was done but for its last step, which this takes.</summary>
    public bool TryFinish(Refinement asked)
    {
        if (!IsLeftOver || _claims.Unwritable is not null)
            return false;
        DropJournal();
        Refinement last = Manifest.Refinements[^1];
        return !last.WasStopped && last.Grids == asked.Grids && last.AsksTheSameAs(asked);
    }

    /// <summary>Puts the finished points of another, stopped refinement into the file. Returns how many.</summary>
    public int KeepOtherWork(Refinement asked, CancellationToken cancellation)
    {
        if (_claims.Unwritable is not null)
            throw _claims.Unwritable;
        if (Unfinished is not Refinement other || other.AsksTheSameAs(asked))
            return 0;

        int points = _journal!.Count;
        if (points > 0)
            Rewrite(After(other with { WasStopped = true }), cancellation);
        DropJournal();
        return points;
    }

    /// <summary>Computes the points and replaces their rows. Returns how many remain not converged.</summary>
    /// <param name="resuming">Told how many points a stopped refinement had finished, if any.</param>
    /// <param name="show">Given the new points, in their order.</param>
    /// <exception cref="InsufficientMemoryException">Some points did not fit. The journal has the rest.</exception>
    public long Run(
        Refinement asked,
        RefinementChoice choice,
        IProgress<RunProgress>? progress,
        Action<int> resuming,
        Action<IEnumerable<ResultRow[]>> show,
        CancellationToken cancellation
    )
    {
        Workload[] missing = Missing(asked, choice);
        foreach (Workload work in missing)
            Engine.RequireMemory(work, keepsReplicaValues: false);
        if (_journal?.Count > 0)
            resuming(_journal.Count);

        Manifest refined = After(asked);
        Journal journal = _journal ??= Journal.Open(JournalPath, forWriting: true);
        journal.Begin(refined);
        try
        {
            foreach (Workload work in missing)
                new Engine(work, progress, cancellation).Run(journal.Add);
        }
        finally
        {
            journal.End();
        }

        long unconverged = Rewrite(refined, cancellation);
        show(journal.Read(choice.Due, new(refined)).Select(point => point.Rows).Stoppable(cancellation));
        DropJournal();
        return unconverged;
    }

    public void Dispose()
    {
        _journal?.Dispose();
        _claims.Dispose();
    }

    private bool IsInJournal(PointKey point) => _journal?.RowsOf(point.Key, withReplicaValues: false) > 0;

    private Manifest After(Refinement refinement) =>
        Manifest with
        {
            Refinements = [.. Manifest.Refinements, refinement],
        };

    private ExperimentException RunIsUnfinished() =>
        new($"'{JournalPath}' holds a run that is not finished. Give its command again to finish it, and then refine.");

    /// <summary>Gives the file the journal's points in place of its own, and counts those not converged.</summary>
    private long Rewrite(Manifest refined, CancellationToken cancellation)
    {
        long unconverged = 0;
        TableWriter.Write(_path, refined.Columns, refined, Merged());
        Manifest = refined;
        return unconverged;

        IEnumerable<ResultRow[]> Merged()
        {
            using StoredTable stored = new(_path, Manifest, refined);
            using IEnumerator<PointResult> replacing = _journal!
                .Read(refined.Keys().Where(IsInJournal), new(refined))
                .GetEnumerator();
            using IEnumerator<ResultRow[]> old = ResultPart.PointsOf(stored.Parts).GetEnumerator();
            foreach (PointKey point in refined.Keys().Stoppable(cancellation))
            {
                if (!old.MoveNext() || (IsInJournal(point) && !replacing.MoveNext()))
                    throw new InvalidOperationException("A point is missing.");
                ResultRow[] rows = IsInJournal(point) ? replacing.Current.Rows : old.Current;
                if (rows[0].Point != old.Current[0].Point)
                    throw new InvalidOperationException("The points are out of order.");
                unconverged += rows.Any(row => row.Status == Status.NotConverged) ? 1 : 0;
                yield return rows;
            }
        }
    }

    private void DropJournal()
    {
        // The process that left this journal may have failed at this very step.
        Disk.SyncFolderOf(FilePaths.ThroughLink(_path));
        _journal?.Dispose();
        _journal = null;
        File.Delete(JournalPath);
    }
}
