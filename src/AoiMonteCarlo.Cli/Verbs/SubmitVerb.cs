using AoiMonteCarlo.Cli.Parsing;
using AoiMonteCarlo.Cli.Slurm;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Storage.Files;
using AoiMonteCarlo.Storage.Sweeps;
using AoiMonteCarlo.Values;
using CommandLine;

namespace AoiMonteCarlo.Cli.Verbs;

[Verb("submit", HelpText = "Run a grid as a Slurm job array, with a job that merges the shards.")]
internal sealed class SubmitVerb : ExperimentVerb
{
    private const int MostSilentPolls = 40;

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
        int shards = (int)
            Math.Min(
                Count("shards", Shards) ?? throw new ExperimentException("submit needs --shards, the number of tasks."),
                grid.Count
            );
        if (shards < Count("shards", Shards))
            Note(terminal, $"The grid has only {shards} points, so it gets as many shards.");
        (long cores, long? mostAtOnce, bool dryRun) = (
            Count("cpus-per-task", Cores) ?? 1,
            Count("max-concurrent", MostAtOnce),
            FromScenario("dry-run", DryRun)
        );
        ShardFolder folder = new(
            FromScenario("out", Out) ?? throw new ExperimentException("submit needs --out, the merged file."),
            grid,
            shards
        );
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
                $"--out: '{folder.Path}' holds shards of another experiment, or another number of them. They are untouched. Use --overwrite, or another --out."
            );
        int[] missing = folder.Missing();
        BatchScript? array = missing.Length > 0 ? scripts.Array(missing, cores, mostAtOnce) : null;
        if (dryRun)
        {
            terminal.Output.Write((array ?? scripts.Merge(Overwrite)).Text);
            if (array is not null)
                Note(terminal, $"Then, once those tasks have ended:\n{scripts.Merge(Overwrite).Text}");
            return ExitCode.Done;
        }

        DateTime before = folder.OutputWritten;
        // The result's own lock would keep the merge job out, so two submissions at once meet at another.
        using (FileLock.Take(folder.Path + ".submit", "out"))
        {
            if (!EarlierJobsAreActive(folder))
                Submit(folder, scripts, array, missing.Length, terminal);
            else if (folder.HoldsAnotherSubmission)
                throw new ExperimentException(
                    $"--out: jobs {folder.JobNumbers} of another experiment still use '{folder.Path}'. "
                        + "Cancel them with scancel first."
                );
            else
                Note(
                    terminal,
                    $"Jobs {folder.JobNumbers} of this experiment are still queued or running, so nothing more "
                        + "is submitted."
                );
        }
        if (Wait)
            AwaitResult(folder, before, terminal);
        return ExitCode.Done;
    }

    private static bool EarlierJobsAreActive(ShardFolder folder) =>
        SlurmClient.AnyActive(folder.Jobs, out string failure)
        ?? throw new RunFailedException(
            $"nothing was submitted, since squeue did not say whether jobs {folder.JobNumbers} have ended "
                + $"({failure}). Try again later"
        );

    private static long? Count(string name, string? text) =>
        text is null ? null : Parse(name, text, ValueKind.Whole, min: 1, max: Shard.Most)[0].Whole;

    private void Submit(ShardFolder folder, BatchScripts scripts, BatchScript? array, int tasks, Terminal terminal)
    {
        FileLock.Take(folder.Output, "out").Dispose();
        SlurmClient.RequireInstalled();
        if (SlurmClient.HighestArrayIndex() is int highest && folder.Shards > highest)
            throw new ExperimentException(
                $"--shards: {folder.Shards} is more than this cluster's limit of {highest} (MaxArraySize less one). Use fewer shards and more --cpus-per-task."
            );
        folder.Prepare();
        List<Job> jobs = [];
        try
        {
            if (array is not null)
            {
                jobs.Add(SlurmClient.Submit(array, scripts.Log("shard-%a.log")));
                folder.Record(jobs);
                terminal.HowToGoOn = $"Job {jobs[0]} runs the shards. Submit again when it has ended, to merge them.";
            }

            // With afterok, one failed task would leave the merge waiting for ever. This way it runs, and names what is missing.
            jobs.Add(
                SlurmClient.Submit(
                    scripts.Merge(Overwrite),
                    [
                        scripts.Log("merge.log"),
                        .. jobs.SelectMany(job => job.ClusterOption.Append("--dependency=afterany:" + job)),
                    ]
                )
            );
            folder.Record(jobs);
        }
        finally
        {
            folder.RemoveIfUnused();
        }

        terminal.Output.WriteLine(
            $"Submitted {(array is null ? "" : $"job {jobs[0]} for {tasks} of {folder.Shards} shards, and ")}job {jobs[^1]} to merge. Logs: {folder.Path}"
        );
        terminal.Output.Flush();
    }

    private void AwaitResult(ShardFolder folder, DateTime before, Terminal terminal)
    {
        terminal.HowToGoOn = "The jobs go on. The same command waits for them again.";
        TimeSpan pause = TimeSpan.FromSeconds(0.5);
        for (
            int silent = 0;
            SlurmClient.AnyActive(folder.Jobs, out string failure) is var active && active != false;
            pause = TimeSpan.FromSeconds(Math.Min(1.1 * pause.TotalSeconds, 30))
        )
        {
            if ((silent = active is null ? silent + 1 : 0) > MostSilentPolls)
                throw new RunFailedException($"squeue does not answer ({failure})");
            terminal.Cancellation.WaitHandle.WaitOne(pause);
            terminal.Cancellation.ThrowIfCancellationRequested();
        }

        terminal.HowToGoOn = "Submit again to run only what is missing.";
        if (folder.OutputWritten == before)
        {
            string cause = folder.Missing() is { Length: > 0 } missing
                ? $"shard {string.Join(", ", missing.Take(20))} of {folder.Shards} did not finish"
                : "the merge failed";
            throw new RunFailedException($"{cause}. The logs are in '{folder.Path}'");
        }

        Note(terminal, $"Wrote '{folder.Output}'.");
    }
}
