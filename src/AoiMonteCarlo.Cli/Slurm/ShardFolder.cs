using System.Text;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage;
using AoiMonteCarlo.Storage.Files;

namespace AoiMonteCarlo.Cli.Slurm;

/// <summary>The folder beside a result file that holds a submission: its scenario, its jobs' numbers, its shards and their logs.</summary>
internal sealed class ShardFolder(string output, Grid grid, int shards)
{
    public string Output { get; } = System.IO.Path.GetFullPath(output);

    public string Path => Output + ".shards";

    public int Shards => shards;

    /// <summary>A copy, so that editing the user's own file changes nothing for tasks that are still queued.</summary>
    public string Scenario => Inside("scenario.toml");

    public string[] Jobs => File.Exists(Inside("jobs")) ? [.. File.ReadAllLines(Inside("jobs")).Where(job => job.Length > 0 && job.All(char.IsAsciiDigit))] : [];

    private string ScenarioText => $"# Submitted as {Numbers.Text(shards)} shards.\n{ScenarioFile.Format(grid.Experiment)}";

    public bool HoldsAnotherSubmission => File.Exists(Scenario) && File.ReadAllText(Scenario) != ScenarioText;

    public string Inside(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>The shards with no whole file. A file that is cut short counts as missing, and its task replaces it.</summary>
    public int[] Missing() => [.. Enumerable.Range(1, shards).Where(number =>
    {
        try
        {
            return HoldsAnotherSubmission || StoredWork.Finished(Inside($"shard-{Numbers.Text(number)}.parquet"), new([grid], new(number, shards))) is null;
        }
        catch (ExperimentException)
        {
            return true;
        }
    })];

    public void Prepare()
    {
        if (HoldsAnotherSubmission)
        {
            foreach (string file in Directory.GetFiles(Path, "shard-*.parquet*").Concat(Directory.GetFiles(Path, "shard-*.log")))
                File.Delete(file);
        }

        Directory.CreateDirectory(Path);
        OutputFile.Write(Scenario, Encoding.UTF8.GetBytes(ScenarioText));
    }

    public void Record(IEnumerable<string> jobs) =>
        OutputFile.Write(Inside("jobs"), Encoding.UTF8.GetBytes(string.Concat(jobs.Select(job => job + "\n"))));

    /// <summary>Takes back a first submission that Slurm refused, so that a corrected one meets no trace of it.</summary>
    public void RemoveIfUnused()
    {
        if (Directory.GetFileSystemEntries(Path) is not [string only] || only != Scenario)
            return;
        File.Delete(Scenario);
        Directory.Delete(Path);
    }
}
