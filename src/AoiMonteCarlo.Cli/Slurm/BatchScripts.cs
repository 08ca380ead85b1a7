using System.Text.RegularExpressions;
using AoiMonteCarlo.Experiments;

namespace AoiMonteCarlo.Cli.Slurm;

/// <summary>The two batch scripts. Paths are quoted for the shell, and never stand in an #SBATCH line, which has other rules.</summary>
internal sealed partial class BatchScripts
{
    private readonly ShardFolder _folder;
    private readonly string _resources;

    public BatchScripts(ShardFolder folder, params (string Option, string? Value)[] resources)
    {
        _folder = folder;
        _resources = string.Concat(resources.Where(resource => resource.Value is not null).Select(resource => PlainValue().IsMatch(resource.Value!)
            ? $"#SBATCH --{resource.Option}={resource.Value}\n"
            : throw new ExperimentException($"--{resource.Option}: '{Names.Clip(resource.Value!)}' is not allowed. It takes letters, digits and . , : @ + / _ - only.")));
    }

    /// <summary>This very program, which the compute nodes must see at the same path.</summary>
    private static string Tool => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "aoimc"
        ? Quote(Environment.ProcessPath!)
        : $"{Quote(Environment.ProcessPath!)} {Quote(typeof(BatchScripts).Assembly.Location)}";

    public string Array(int[] shards, long coresPerTask, long? mostAtOnce) => $"""
        #!/bin/sh
        #SBATCH --job-name=aoimc
        #SBATCH --array={Ranges(shards)}{(mostAtOnce is long most ? "%" + Numbers.Text(most) : "")}
        #SBATCH --ntasks=1
        #SBATCH --cpus-per-task={coresPerTask}
        #SBATCH --requeue
        #SBATCH --open-mode=append
        {_resources}folder={Quote(_folder.Path)}
        # A requeued task resumes from its finished points. The thread count follows what Slurm grants.
        exec {Tool} run "$folder/scenario.toml" --shard "$SLURM_ARRAY_TASK_ID/{_folder.Shards}" --out "$folder/shard-$SLURM_ARRAY_TASK_ID.parquet" --overwrite

        """.ReplaceLineEndings("\n");

    public string Merge(bool overwrite) => $"""
        #!/bin/sh
        #SBATCH --job-name=aoimc-merge
        #SBATCH --ntasks=1
        #SBATCH --kill-on-invalid-dep=yes
        {_resources}folder={Quote(_folder.Path)}
        exec {Tool} merge "$folder"/shard-*.parquet --out {Quote(_folder.Output)}{(overwrite ? " --overwrite" : "")}

        """.ReplaceLineEndings("\n");

    /// <summary>
    /// The option for a log in the folder. Slurm expands % in the name unless it is doubled, and drops a backslash
    /// whatever one does, so a folder with a backslash gets no log.
    /// </summary>
    public string Log(string pattern) => "--output=" + (_folder.Path.Contains('\\') ? "/dev/null" : Path.Combine(_folder.Path.Replace("%", "%%", StringComparison.Ordinal), pattern));

    private static string Quote(string text) => $"'{text.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    private static string Ranges(int[] numbers) => string.Join(',', numbers.Index().GroupBy(entry => entry.Item - entry.Index, entry => entry.Item)
        .Select(run => run.First() == run.Last() ? Numbers.Text(run.First()) : $"{Numbers.Text(run.First())}-{Numbers.Text(run.Last())}"));

    [GeneratedRegex(@"^[A-Za-z0-9.,:@+/_-]+\z")]
    private static partial Regex PlainValue();
}
