using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Storage.Files;
using AoiMonteCarlo.Storage.Journals;
using AoiMonteCarlo.Storage.Sweeps;
using AoiMonteCarlo.Storage.Tables;

namespace AoiMonteCarlo.Storage;

/// <summary>Result tables in Parquet files.</summary>
public static class ResultFile
{
    /// <summary>
    /// Simulates an experiment into a file, with little memory however large the grid. Finished points are kept if the
    /// run is stopped in any way, and the same call again does only what is missing.
    /// </summary>
    /// <exception cref="ExperimentException">The settings do not fit together, or the file cannot be used. Nothing has run.</exception>
    public static void Run(
        Experiment experiment,
        string path,
        ExistingFile existing = ExistingFile.Refuse,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        using Sweep sweep = new(new(experiment.Scenario, Mode.Run), Shard.Whole, new(path, Existing: existing));
        sweep.Run(progress, each: null, cancellation);
    }

    /// <summary>Writes a table, replacing any file at the path in one step.</summary>
    /// <exception cref="ExperimentException">The path cannot be written.</exception>
    public static void Save(ResultTable table, string path)
    {
        using IDisposable claim = FileLock.Take(path, "path");

        // Without its metadata, a part of a run cannot be taken for the finished whole.
        using TableWriter writer = new(path, table.Columns, table.IsPartial ? null : table.Manifest);
        foreach (ResultRow[] point in ResultSource.ByPoint(table))
            writer.Add(point);
        writer.Commit();
    }

    /// <summary>Reads a file whole, or what an unfinished run into it has so far.</summary>
    /// <exception cref="ExperimentException">The file is missing, or is not a whole result file.</exception>
    public static ResultTable Load(string path)
    {
        ResultSource source = Open(path);
        return new(source.Manifest, source.Columns, [.. source.Points.SelectMany(rows => rows)])
        {
            IsPartial = source.IsPartial,
        };
    }

    internal static ResultSource Open(string path)
    {
        path = path.EndsWith(Journal.Suffix, StringComparison.Ordinal) ? path[..^Journal.Suffix.Length] : path;
        if (ReadPending(path) is not (Manifest pending, bool damaged))
            return TableReader.Open(path);

        // A finished file counts only if the run under way is adding to it, not replacing it.
        ResultSource? finished = File.Exists(path) ? TryOpen(path) : null;
        bool extends =
            finished?.Manifest is Manifest stored
            && stored.Difference(pending) is null
            && stored.Grids.Count <= pending.Grids.Count
            && stored
                .Grids.Zip(pending.Grids)
                .All(pair => StoredWork.SamePoints(pair.First, pair.Second, stored.Shard));
        int kept = extends ? finished!.Manifest!.Grids.Count : 0;
        if (kept == pending.Grids.Count)
            return finished!;
        IEnumerable<ResultRow[]> points = (extends ? finished!.Points : []).Concat(Unfinished(path, pending, kept));
        return new(pending, pending.Columns, points, IsPartial: true) { IsDamaged = damaged };
    }

    private static ResultSource? TryOpen(string path)
    {
        try
        {
            return TableReader.Open(path);
        }
        catch (ExperimentException)
        {
            return null;
        }
    }

    private static (Manifest? Manifest, bool IsDamaged) ReadPending(string path)
    {
        if (!File.Exists(Journal.PathFor(path)))
            return default;
        using Journal journal = Journal.Open(Journal.PathFor(path), forWriting: false);
        return (journal.Manifest, journal.IsDamaged);
    }

    private static IEnumerable<ResultRow[]> Unfinished(string path, Manifest pending, int finishedGrids)
    {
        using Journal journal = Journal.Open(Journal.PathFor(path), forWriting: false);
        foreach ((_, Point point) in pending.PointsAfter(finishedGrids))
        {
            if (journal.Has(point.Key, withReplicaValues: false))
                yield return journal.Read(point.Key).Rows;
        }
    }
}
