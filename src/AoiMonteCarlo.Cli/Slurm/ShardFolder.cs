using System.Text;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Storage;
using AoiMonteCarlo.Storage.Files;
using AoiMonteCarlo.Storage.Sweeps;

namespace AoiMonteCarlo.Cli.Slurm;

/// <summary>
/// The folder beside a result file that holds a submission: its scenario, its jobs' numbers, its shards and their logs.
/// </summary>
internal sealed class ShardFolder(string output, Grid grid, int shards)
{
    public string Output { get; } = System.IO.Path.GetFullPath(output);

    public string Path => Output + ".shards";

    public int Shards => shards;

    /// <summary>A copy, so that editing the user's own file changes nothing for tasks that are still queued.</summary>
    public string Scenario => Inside("scenario.toml");

    public Job[] Jobs => File.Exists(JobList) ? [.. File.ReadAllLines(JobList).Select(Job.Parse).OfType<Job>()] : [];

    public string JobNumbers => string.Join<Job>(" and ", Jobs);

    public DateTime OutputWritten => File.GetLastWriteTimeUtc(FilePaths.ThroughLink(Output));

    public string ScenarioText =>
        field ??= $"# Submitted as {Numbers.Text(shards)} shards.\n{ScenarioFile.Format(grid.Scenario)}";

    public bool HoldsAnotherSubmission =>
        File.Exists(Scenario) && !Lines(File.ReadAllText(Scenario)).SequenceEqual(Lines(ScenarioText));

    /// <summary>Earlier releases wrote each of a user's names in its plain spelling.</summary>
    private static IEnumerable<string> Lines(string scenario) =>
        from line in scenario.Split('\n')
        let parts = line.Split('=', 2)
        select parts.Length == 1
            ? line
            : Spelling.Plain(parts[0].Replace("\"", "", StringComparison.Ordinal)) + parts[1];

    private string JobList => Inside("jobs");

    public string Inside(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>
    /// The shards with no whole file. A file that is damaged or foreign counts as missing, and its task replaces it.
    /// </summary>
    public int[] Missing() => [.. Enumerable.Range(1, shards).Where(IsMissing)];

    /// <summary>For a new submission, once any earlier <see cref="Jobs"/> have ended.</summary>
    public void Prepare()
    {
        if (HoldsAnotherSubmission)
        {
            Delete("shard-*.parquet*");
            Delete("shard-*.log");
        }

        // The lock of a task that was just killed would keep its successor out on any other node.
        if (Jobs.Length > 0)
            Delete("shard-*" + FileLock.Suffix);
        Directory.CreateDirectory(Path);
        OutputFile.Write(Scenario, Encoding.UTF8.GetBytes(ScenarioText));
    }

    public void Record(IEnumerable<Job> jobs)
    {
        string lines = string.Concat(jobs.Select(job => job.Line + "\n"));
        OutputFile.Write(JobList, Encoding.UTF8.GetBytes(lines));
    }

    /// <summary>Takes back a first submission that Slurm refused, so that a corrected one meets no trace.</summary>
    public void RemoveIfUnused()
    {
        if (Directory.GetFileSystemEntries(Path) is not [string only] || only != Scenario)
            return;
        File.Delete(Scenario);
        Directory.Delete(Path);
    }

    private void Delete(string pattern)
    {
        foreach (string file in Directory.GetFiles(Path, pattern))
            File.Delete(file);
    }

    private bool IsMissing(int number)
    {
        try
        {
            if (HoldsAnotherSubmission)
                return true;
            Shard shard = new(number, shards);
            string file = Inside($"shard-{Numbers.Text(number)}.parquet");
            Manifest? stored = StoredWork.Finished(file, new([grid], shard));
            return stored is null || !StoredWork.SamePoints(stored.First, grid, shard);
        }
        catch (ExperimentException)
        {
            return true;
        }
    }
}
