using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Storage.Files;

namespace AoiMonteCarlo.Cli.Slurm;

/// <summary>The jobs that make one result file: an array for the shards that are missing, and a merge.</summary>
internal sealed class Submission(ShardFolder folder, BatchScripts scripts, Terminal terminal)
{
    // A busy controller may miss some polls. One that misses so many in a row is not worth waiting for.
    private const int MostSilentPolls = 40;

    // Polls start quick, for short jobs, and slow down so that a long wait does not load the controller.
    private const double FirstPauseSeconds = 0.5;
    private const double PauseGrowth = 1.1;
    private const double LongestPauseSeconds = 30;

    // Thousands may be missing, and the message must stay short.
    private const int MostShardsNamed = 20;

    /// <summary>The folder, and wherever else the user's variables send what the tasks write.</summary>
    private string Logs
    {
        get
        {
            string?[] patterns = [SlurmClient.Variable("OUTPUT"), SlurmClient.Variable("ERROR")];
            string elsewhere = string.Join(" and ", patterns.OfType<string>().Distinct());
            return elsewhere.Length == 0 ? folder.Path : $"{folder.Path}, and for the tasks {elsewhere}";
        }
    }

    public bool EarlierJobsAreActive() =>
        SlurmClient.AnyActive(folder.Jobs, out string failure)
        ?? throw new RunFailedException(
            $"nothing was submitted, since squeue did not say whether jobs {folder.JobNumbers} have ended "
                + $"({failure}). Try again later"
        );

    /// <summary>With no shard missing, <paramref name="array"/> is null and only the merge is submitted.</summary>
    public void Submit(BatchScript? array, int tasks, BatchScript merge)
    {
        FileLock.Take(folder.Output, "out").Dispose();
        SlurmClient.RequireInstalled();
        CheckArraySize();
        folder.Prepare();
        Job? arrayJob;
        Job mergeJob;
        try
        {
            arrayJob = array is null ? null : SubmitArray(array);
            mergeJob = SubmitMerge(merge, arrayJob);
        }
        finally
        {
            folder.RemoveIfUnused();
        }

        string forShards = arrayJob is null ? "" : $"job {arrayJob} for {tasks} of {folder.Shards} shards, and ";
        terminal.Output.WriteLine($"Submitted {forShards}job {mergeJob} to merge. Logs: {Logs}");
        terminal.Output.Flush();
    }

    /// <summary>Waits for the jobs to end, and fails unless they have written the result anew.</summary>
    public void AwaitResult(DateTime writtenBefore)
    {
        terminal.HowToGoOn = "The jobs go on. The same command waits for them again.";
        AwaitJobs();
        terminal.HowToGoOn = "Submit again to run only what is missing.";
        if (folder.OutputWritten != writtenBefore)
            return;

        int[] missing = folder.Missing();
        string named = string.Join(", ", missing.Take(MostShardsNamed));
        string cause = missing.Length > 0 ? $"shard {named} of {folder.Shards} did not finish" : "the merge failed";
        throw new RunFailedException($"{cause}. The logs are in {Logs}");
    }

    private void CheckArraySize()
    {
        if (SlurmClient.HighestArrayIndex() is int highest && folder.Shards > highest)
            throw new ExperimentException(
                $"--shards: {folder.Shards} is more than this cluster's limit of {highest} (MaxArraySize less one). "
                    + "Use fewer shards and more --cpus-per-task."
            );
    }

    private Job SubmitArray(BatchScript array)
    {
        string[] log = SlurmClient.Variable("OUTPUT") is null ? ["--output=" + scripts.Log("shard-%a.log")] : [];
        Job job = SlurmClient.Submit(array, log);
        folder.Record([job]);
        terminal.HowToGoOn = $"Job {job} runs the shards. Submit again when it has ended, to merge them.";
        return job;
    }

    private Job SubmitMerge(BatchScript merge, Job? arrayJob)
    {
        // With afterok, one failed task would leave the merge waiting for ever. This way it names what is missing.
        string[] order = arrayJob is null ? [] : [.. arrayJob.ClusterOption, "--dependency=afterany:" + arrayJob];

        // The log that names a missing shard is always in one place, whatever the user's variables say.
        string log = scripts.Log("merge.log");
        Job job = SlurmClient.Submit(merge, ["--output=" + log, "--error=" + log, .. order]);
        folder.Record(arrayJob is null ? [job] : [arrayJob, job]);
        return job;
    }

    private void AwaitJobs()
    {
        double pauseSeconds = FirstPauseSeconds;
        int silentPolls = 0;
        while (true)
        {
            bool? active = SlurmClient.AnyActive(folder.Jobs, out string failure);
            if (active == false)
                return;
            silentPolls = active is null ? silentPolls + 1 : 0;
            if (silentPolls > MostSilentPolls)
                throw new RunFailedException($"squeue does not answer ({failure})");

            terminal.Cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(pauseSeconds));
            terminal.Cancellation.ThrowIfCancellationRequested();
            pauseSeconds = Math.Min(PauseGrowth * pauseSeconds, LongestPauseSeconds);
        }
    }
}
