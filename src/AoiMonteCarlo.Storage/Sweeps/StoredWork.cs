using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Storage.Files;
using AoiMonteCarlo.Storage.Tables;

namespace AoiMonteCarlo.Storage.Sweeps;

/// <summary>Decides whether what is already at a path belongs to an experiment.</summary>
internal static class StoredWork
{
    private static string Choices(string option) =>
        $"Use --overwrite to replace it, or another --{option}."
        + (option == "out" ? " With run or solve, --append adds points made with the same settings." : "");

    /// <summary>The manifest of a finished file made with the same settings, or null if there is no file.</summary>
    /// <exception cref="ExperimentException">The file is something else.</exception>
    public static Manifest? Finished(string path, Manifest wanted, string option = "out", bool isRaw = false)
    {
        if (!FilePaths.Exists(path))
            return null;
        (Manifest? Manifest, bool IsRaw) stored;
        try
        {
            stored = TableReader.Peek(path);
        }
        catch (ExperimentException problem)
        {
            throw new ExperimentException($"{option}: {problem.Message} It is untouched. {Choices(option)}");
        }

        return stored.Manifest is null || stored.IsRaw != isRaw
            ? throw new ExperimentException(
                $"{option}: '{path}' is not one of our {(isRaw ? "per-replica" : "result")} files. "
                    + $"It is untouched. {Choices(option)}"
            )
            : RequireSameSettings(stored.Manifest, wanted, path, option);
    }

    public static Manifest RequireSameSettings(Manifest stored, Manifest wanted, string path, string option = "out") =>
        stored.Difference(wanted) is string difference ? throw AnotherExperiment(path, difference, option) : stored;

    /// <summary>Whether a finished file is exactly this experiment. No file gives false.</summary>
    /// <exception cref="ExperimentException">The file is something else.</exception>
    public static bool IsComplete(string path, Manifest wanted) =>
        Finished(path, wanted) switch
        {
            null => false,
            Manifest stored when Fingerprint(stored) == Fingerprint(wanted) => true,
            _ => throw AnotherExperiment(path, "it has other points"),
        };

    public static ExperimentException AnotherExperiment(string path, string difference, string option = "out") =>
        new($"{option}: '{path}' is from another experiment: {difference}. It is untouched. {Choices(option)}");

    /// <summary>Whether two grids have the same points, in whatever order and however they were typed. Shards are dealt by place, so for them the order counts.</summary>
    public static bool SamePoints(Grid one, Grid other, Shard shard) =>
        one.Count == other.Count
        && (
            SameText(one, other)
            || (
                shard == Shard.Whole
                    ? Fingerprint(new(one)) == Fingerprint(new(other))
                    : Keys(one).SequenceEqual(Keys(other))
            )
        );

    public static bool SameText(Grid one, Grid other) =>
        Metadata.Describe(one.Scenario).ToJsonString() == Metadata.Describe(other.Scenario).ToJsonString();

    /// <summary>The same for any two manifests with the same set of points.</summary>
    public static UInt128 Fingerprint(Manifest manifest) =>
        manifest.Points().Aggregate(UInt128.Zero, (sum, entry) => sum + entry.Point.Key);

    private static IEnumerable<ulong> Keys(Grid grid) => new Manifest(grid).Points().Select(entry => entry.Point.Key);
}
