using AoiMonteCarlo.Cli.Parsing;
using AoiMonteCarlo.Cli.Slurm;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Storage.Files;
using AoiMonteCarlo.Storage.Sweeps;
using CommandLine;

namespace AoiMonteCarlo.Cli.Verbs;

[Verb("submit", HelpText = "Run a grid as a Slurm job array, with a job that merges the shards.")]
internal sealed class SubmitVerb : ExperimentVerb
{
    [Option("out", MetaValue = "FILE", HelpText = "The merged Parquet file, on a disk that the nodes share. Required.")]
    public string? Out { get; set; }

    [Option("shards", MetaValue = "N", HelpText = "The number of tasks. Required.")]
    public string? Shards { get; set; }

    [Option("partition", MetaValue = "NAME", HelpText = "As for sbatch.")]
    public string? Partition { get; set; }

    [Option("account", MetaValue = "NAME", HelpText = "As for sbatch.")]
    public string? Account { get; set; }

    [Option("time", MetaValue = "LIMIT", HelpText = "For each task, as for sbatch, such as 2:00:00.")]
    public string? Time { get; set; }

    [Option("mem", MetaValue = "SIZE", HelpText = "Memory for each task, as for sbatch, such as 2G.")]
    public string? Memory { get; set; }

    [Option("cpus-per-task", MetaValue = "N", HelpText = "Cores for each task. Default 1.")]
    public string? Cores { get; set; }

    [Option("max-concurrent", MetaValue = "N", HelpText = "The most tasks that run at once.")]
    public string? MostAtOnce { get; set; }

    [Option("wait", HelpText = "Return only when the jobs have ended.")]
    public bool Wait { get; set; }

    [Option("overwrite", HelpText = "Replace a result or shards of another experiment.")]
    public bool Overwrite { get; set; }

    [Option("dry-run", HelpText = "Only print the batch script, which sbatch takes as it stands.")]
    public bool DryRun { get; set; }

    public override string Usage => "[SCENARIO.toml] [options] --shards N --out FILE";

    public override IEnumerable<Setting> AcceptedSettings =>
        KnownSettings.All.Where(setting => setting != RunSettings.Threads);

    public override IEnumerable<string> Examples =>
        [
            "sweep.toml --shards 50 --cpus-per-task 4 --time 2:00:00 --out sweep.parquet",
            "sweep.toml --shards 50 --out sweep.parquet --dry-run",
        ];

    public override int Execute(Terminal terminal)
    {
        Grid grid = ReadGrid(Mode.Run, terminal);
        int shards = ReadShards(grid, terminal);
        long cores = Count("cpus-per-task", Cores) ?? 1;
        long? mostAtOnce = Count("max-concurrent", MostAtOnce);
        string path = FromScenario("out", Out) ?? throw new ExperimentException("submit needs --out, the merged file.");
        ShardFolder folder = new(path, grid, shards);
        BatchScripts scripts = new(
            folder,
            ("partition", Partition),
            ("account", Account),
            ("time", Time),
            ("mem", Memory)
        );
        Overwrite = FromScenario("overwrite", Overwrite);
        if (!Overwrite && StoredWork.IsComplete(folder.Output, new(grid)))
        {
            Note(terminal, $"'{folder.Output}' already has every point. Nothing to do.");
            return ExitCode.Done;
        }

        if (!Overwrite && folder.HoldsAnotherSubmission)
            throw new ExperimentException(
                $"--out: '{folder.Path}' holds shards of another experiment, or another number of them. "
                    + "They are untouched. Use --overwrite, or another --out."
            );
        int[] missing = folder.Missing();
        BatchScript? array = missing.Length > 0 ? scripts.Array(missing, cores, mostAtOnce) : null;
        BatchScript merge = scripts.Merge(Overwrite);
        if (FromScenario("dry-run", DryRun))
        {
            terminal.Output.Write((array ?? merge).Text);
            if (array is not null)
                Note(terminal, $"Then, once those tasks have ended:\n{merge.Text}");
            return ExitCode.Done;
        }

        Submission submission = new(folder, scripts, terminal);
        DateTime writtenBefore = folder.OutputWritten;
        // The result's own lock would keep the merge job out, so two submissions at once meet at another.
        using (FileLock.Take(folder.Path + ".submit", "out"))
        {
            if (submission.EarlierJobsAreActive())
                ExplainActiveJobs(folder, terminal);
            else
                submission.Submit(array, missing.Length, merge);
        }

        if (Wait)
        {
            submission.AwaitResult(writtenBefore);
            Note(terminal, $"Wrote '{folder.Output}'.");
        }
        return ExitCode.Done;
    }

    private static long? Count(string name, string? text) =>
        text is null ? null : Parse(name, text, ValueKind.Whole, min: 1, max: Shard.Most)[0].Whole;

    private int ReadShards(Grid grid, Terminal terminal)
    {
        if (Count("shards", Shards) is not long wanted)
            throw new ExperimentException("submit needs --shards, the number of tasks.");
        int shards = (int)Math.Min(wanted, grid.Count);
        if (shards < wanted)
            Note(terminal, $"The grid has only {shards} points, so it gets as many shards.");
        return shards;
    }

    private void ExplainActiveJobs(ShardFolder folder, Terminal terminal)
    {
        string jobs = folder.JobNumbers;
        if (folder.HoldsAnotherSubmission)
            throw new ExperimentException(
                $"--out: jobs {jobs} of another experiment still use '{folder.Path}'. Cancel them with scancel first."
            );
        Note(terminal, $"Jobs {jobs} of this experiment are still queued or running, so nothing more is submitted.");
    }
}
