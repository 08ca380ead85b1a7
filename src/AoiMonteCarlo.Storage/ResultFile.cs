using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage.Files;
using AoiMonteCarlo.Storage.Journals;
using AoiMonteCarlo.Storage.Sweeps;
using AoiMonteCarlo.Storage.Tables;

namespace AoiMonteCarlo.Storage;

/// <summary>Result tables in Parquet files.</summary>
public static class ResultFile
{
    /// <summary>What is added to a result file's name for its journal.</summary>
    internal const string UnfinishedSuffix = Journal.Suffix;

    /// <summary>
    /// Simulates an experiment into a file, with little memory however large the grid. Finished points are kept if the
    /// run is stopped in any way, and the same call again does only what is missing.
    /// </summary>
    /// <exception cref="ExperimentException">
    /// The settings do not fit together, or the file cannot be used. Nothing has run.
    /// </exception>
    public static void Run(
        Experiment experiment,
        string path,
        ExistingFile existing = ExistingFile.Refuse,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        using Sweep sweep = new(new(experiment.Scenario, Mode.Run), Shard.Whole, new(path, Existing: existing));
        sweep.Run(progress, show: null, cancellation);
    }

    /// <summary>Writes a table, replacing any file at the path in one step.</summary>
    /// <exception cref="ExperimentException">The path cannot be written.</exception>
    public static void Save(ResultTable table, string path)
    {
        using IDisposable claim = FileLock.Take(path, "path");

        // Without its metadata, a part of a run cannot be taken for the finished whole.
        Manifest? manifest = table.IsPartial ? null : table.Manifest;
        IEnumerable<ResultRow[]> points = ResultSource.ByPoint(table);
        TableWriter.Write(
            path,
            table.Columns,
            manifest,
            manifest is null ? points : PointFormulas.InOrder(manifest, points)
        );
    }

    /// <summary>Reads a file whole, or what an unfinished run into it has so far.</summary>
    /// <exception cref="ExperimentException">The file is missing, or is not a whole result file.</exception>
    public static ResultTable Load(string path)
    {
        ResultSource source = Open(path);
        ResultRow[] rows = [.. source.Points.SelectMany(point => point)];
        return new(source.Manifest, source.Columns, rows) { IsPartial = source.IsPartial };
    }

    internal static ResultSource Open(string path)
    {
        path = path.EndsWith(UnfinishedSuffix, StringComparison.Ordinal) ? path[..^UnfinishedSuffix.Length] : path;
        if (UnfinishedRun.Find(path) is not UnfinishedRun run)
            return TableReader.Open(path);

        ResultSource? finished = BeingAddedTo(path, run.Manifest);
        int finishedGrids = finished?.Manifest!.Grids.Count ?? 0;
        if (finishedGrids == run.Manifest.Grids.Count)
            return finished!;
        IEnumerable<ResultRow[]> points = (finished?.Points ?? [])
            .Select(run.Manifest.Columns.Adopt)
            .Concat(run.PointsAfter(finishedGrids));
        return new(run.Manifest, run.Manifest.Columns, points, IsPartial: true) { IsDamaged = run.IsDamaged };
    }

    /// <summary>A finished file counts only if the run under way is adding to it, not replacing it.</summary>
    private static ResultSource? BeingAddedTo(string path, Manifest pending)
    {
        try
        {
            ResultSource? finished = File.Exists(path) ? TableReader.Open(path) : null;
            return finished?.Manifest is Manifest stored && Begins(pending, stored) ? finished : null;
        }
        catch (ExperimentException)
        {
            return null;
        }
    }

    private static bool Begins(Manifest pending, Manifest stored) =>
        stored.Difference(pending) is null
        && stored.Grids.Count <= pending.Grids.Count
        && stored.Grids.Zip(pending.Grids).All(pair => StoredWork.SamePoints(pair.First, pair.Second, stored.Shard));
}
