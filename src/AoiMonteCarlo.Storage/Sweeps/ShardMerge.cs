using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage.Files;
using AoiMonteCarlo.Storage.Journals;
using AoiMonteCarlo.Storage.Tables;

namespace AoiMonteCarlo.Storage.Sweeps;

/// <summary>Joins shards into the file that one unbroken run would have written.</summary>
internal static class ShardMerge
{
    // A large job array may lack hundreds of shards, which would bury the message.
    private const int MissingListed = 20;

    /// <summary>Returns the number of points.</summary>
    /// <exception cref="ExperimentException">
    /// The shards are not whole, not complete, or not of one experiment.
    /// </exception>
    public static long Merge(IReadOnlyList<string> paths, string output, bool overwrite, CancellationToken cancellation)
    {
        if (paths.FirstOrDefault(path => FilePaths.Same(path, output)) is string input)
            throw new ExperimentException(
                $"out: '{input}' is one of the shards. Give the merged file a name of its own."
            );
        (Manifest whole, Dictionary<int, string> shards) = Check(paths);
        using IDisposable claim = FileLock.Take(output, "out");
        if (!overwrite && StoredWork.IsComplete(output, whole) && TableReader.Peek(output).Manifest!.Refinements.Any())
            throw new ExperimentException(
                $"out: '{output}' is these shards, merged and then refined. It is untouched. "
                    + "Use --overwrite to lose the refined rows, or another --out."
            );

        // Shards interleave, and reading them all at once would take memory for each, so they pass through a spool.
        string folder = FilePaths.FolderOf(FilePaths.ThroughLink(output));
        using Journal spool = Journal.Temporary(folder, remedy: "Merge into another folder");
        spool.Begin(whole);
        foreach ((int number, string path) in shards)
            Spool(path, new(number, shards.Count), whole.First, spool, cancellation);
        spool.End();

        IEnumerable<PointKey> keys = Shard
            .Whole.Indices(whole.First.Count)
            .Select(index => new PointKey(whole.First, index, (ulong)index));
        IEnumerable<PointResult> points = spool.Read(keys, new(whole)).Stoppable(cancellation);
        TableWriter.Write(output, whole.Columns, whole, points.Select(point => point.Rows));
        return whole.First.Count;
    }

    private static void Spool(string path, Shard shard, Grid grid, Journal spool, CancellationToken cancellation)
    {
        using IEnumerator<ResultRow[]> points = TableReader.Open(path).Points.GetEnumerator();
        foreach (long index in shard.Indices(grid.Count))
        {
            cancellation.ThrowIfCancellationRequested();
            if (!points.MoveNext() || points.Current[0].Point != grid.IdAt(index))
                throw new ExperimentException(
                    $"'{path}' does not hold the points of shard {shard}. Run that shard again."
                );
            spool.Add(new(index, (ulong)index, points.Current));
        }

        if (points.MoveNext())
            throw new ExperimentException(
                $"'{path}' holds more than the points of shard {shard}. Run that shard again."
            );
    }

    private static (Manifest Whole, Dictionary<int, string> Shards) Check(IReadOnlyList<string> paths)
    {
        Manifest first = Read(paths[0]);
        Dictionary<int, string> shards = [];
        Manifest whole = first with { Shard = Shard.Whole };
        foreach (string path in paths)
        {
            Manifest manifest = Read(path);
            whole = whole.Keeping(manifest);
            if (Difference(manifest, first) is string difference)
                throw new ExperimentException($"'{path}' is from another experiment than '{paths[0]}': {difference}.");
            if (!shards.TryAdd(manifest.Shard.Number, path))
                throw new ExperimentException(
                    $"shard {manifest.Shard} is given twice, as '{shards[manifest.Shard.Number]}' and as '{path}'."
                );
        }

        RequireAll(shards, first.Shard.Of);
        return (whole, shards);
    }

    /// <summary>Null if both are shards of one experiment.</summary>
    private static string? Difference(Manifest manifest, Manifest first)
    {
        if (manifest.Shard.Of != first.Shard.Of)
            return $"it is one of {manifest.Shard.Of} shards, not of {first.Shard.Of}";
        if ((manifest with { Shard = first.Shard }).Difference(first) is string difference)
            return difference;
        if (manifest.Grids.Count > 1 || !StoredWork.SamePoints(manifest.First, first.First, first.Shard))
            return "it has other points, or has them in another order";
        return null;
    }

    private static void RequireAll(Dictionary<int, string> shards, int count)
    {
        int[] missing = [.. Enumerable.Range(1, count).Where(number => !shards.ContainsKey(number))];
        if (missing.Length == 0)
            return;
        string listed = string.Join(", ", missing.Take(MissingListed).Select(number => new Shard(number, count)));
        string more = missing.Length > MissingListed ? $" and {missing.Length - MissingListed} more" : "";
        throw new ExperimentException($"missing shard {listed}{more}. Run what is missing, and merge again.");
    }

    private static bool IsUnfinished(string path)
    {
        if (path.EndsWith(Journal.Suffix, StringComparison.Ordinal))
            return true;
        return !FilePaths.Exists(path) && File.Exists(Journal.PathFor(path));
    }

    private static Manifest Read(string path)
    {
        if (IsUnfinished(path))
            throw new ExperimentException($"'{path}' is an unfinished shard. Run its command again to finish it.");
        return TableReader.Peek(path) switch
        {
            (Manifest manifest, IsRaw: false) => manifest,
            (_, IsRaw: true) => throw new ExperimentException(
                $"'{path}' holds per-replica values, so it is not a shard."
            ),
            _ => throw new ExperimentException(
                $"'{path}' has none of our metadata, so it is not a shard. Another program may have rewritten it."
            ),
        };
    }
}
