using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage.Files;
using AoiMonteCarlo.Storage.Tables;

namespace AoiMonteCarlo.Storage.Sweeps;

/// <summary>Decides whether what is already at a path belongs to an experiment.</summary>
internal static class StoredWork
{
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
            throw Untouched(option, problem.Message);
        }

        if (stored.Manifest is null || stored.IsRaw != isRaw)
            throw Untouched(option, $"'{path}' is not one of our {(isRaw ? "per-replica" : "result")} files.");
        return RequireSameSettings(stored.Manifest, wanted, path, option);
    }

    /// <summary>The manifest of a file whose points can be run again.</summary>
    /// <exception cref="ExperimentException">The file is something else.</exception>
    public static Manifest Refinable(string path)
    {
        (Manifest? stored, bool isRaw) = TableReader.Peek(path);
        string? obstacle = stored switch
        {
            null => "it has none of our metadata. Another program may have rewritten it",
            _ when isRaw => "it holds per-replica values. Refine the result file",
            { First.Mode: Mode.Solve } => "its values are exact already",
            { Shard.Of: > 1 } => "it is one shard. Merge the shards, and refine the merged file",
            { HasOtherStreams: true } => "it is from a release with other random streams",
            { ComparesLengths: true } => "it has one point at several numbers of slots, which would become alike. "
                + "Run each number into a file of its own, and refine that",
            _ when stored.PoliciesInCSharp.FirstOrDefault() is string policy =>
                $"the policy {policy} is in C#, and a result file does not keep its code",
            _ => null,
        };
        return obstacle is null ? stored! : throw new ExperimentException($"'{path}' cannot be refined: {obstacle}.");
    }

    public static Manifest RequireSameSettings(Manifest stored, Manifest wanted, string path, string option = "out") =>
        stored.Difference(wanted) is string difference ? throw AnotherExperiment(path, difference, option) : stored;

    /// <summary>Whether a finished file is exactly this experiment. No file gives false.</summary>
    /// <exception cref="ExperimentException">The file is something else.</exception>
    public static bool IsComplete(string path, Manifest wanted) =>
        Finished(path, wanted) switch
        {
            null => false,
            Manifest stored when SameSet(stored, wanted) => true,
            _ => throw AnotherExperiment(path, "it has other points"),
        };

    public static ExperimentException AnotherExperiment(string path, string difference, string option = "out") =>
        Untouched(option, $"'{path}' is from another experiment: {difference}.");

    /// <summary>
    /// Whether two grids have the same points, however they were typed. Shards are dealt by place, so only for them
    /// does the order count.
    /// </summary>
    public static bool SamePoints(Grid one, Grid other, Shard shard)
    {
        if (one.Count != other.Count)
            return false;
        if (SameText(one, other))
            return true;
        return shard == Shard.Whole ? SameSet(new(one), new(other)) : Keys(new(one)).SequenceEqual(Keys(new(other)));
    }

    public static bool SameText(Grid one, Grid other) =>
        StoredScenario.Describe(one.Scenario).ToJsonString() == StoredScenario.Describe(other.Scenario).ToJsonString();

    /// <summary>Whether two manifests have the same points in any order. Sums of keys tell that in no memory.</summary>
    public static bool SameSet(Manifest one, Manifest other) => SumOfKeys(one) == SumOfKeys(other);

    private static UInt128 SumOfKeys(Manifest manifest) =>
        Keys(manifest).Aggregate(UInt128.Zero, (sum, key) => sum + key);

    private static IEnumerable<ulong> Keys(Manifest manifest) => manifest.Keys().Select(point => point.Key);

    private static ExperimentException Untouched(string option, string cause)
    {
        string append =
            option == "out"
                ? " With run or solve, --append adds points made with the same settings, and refine runs points longer."
                : "";
        return new($"{option}: {cause} It is untouched. Use --overwrite to replace it, or another --{option}.{append}");
    }
}
