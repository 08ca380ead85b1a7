using System.Text.RegularExpressions;
using AoiMonteCarlo.Text;

namespace AoiMonteCarlo.Cli.Slurm;

/// <summary>Options for sbatch, and shell commands. Its text holds both, and can be submitted as it stands.</summary>
internal sealed record BatchScript(string[] Options, string Commands)
{
    public string Text => $"#!/bin/sh\n{string.Concat(Options.Select(option => $"#SBATCH {option}\n"))}{Commands}\n";
}

/// <summary>The two batch scripts. Paths are quoted for the shell, and never stand in an #SBATCH line, which has other rules.</summary>
internal sealed partial class BatchScripts
{
    private readonly ShardFolder _folder;
    private readonly string[] _resources;

    public BatchScripts(ShardFolder folder, params (string Option, string? Value)[] resources)
    {
        _folder = folder;
        _resources =
        [
            .. resources
                .Where(resource => resource.Value is not null)
                .Select(resource =>
                    PlainValue().IsMatch(resource.Value!)
                        ? $"--{resource.Option}={resource.Value}"
                        : throw new ExperimentException(
                            $"--{resource.Option}: '{Names.Clip(resource.Value!)}' is not allowed. "
                                + "It takes letters, digits and . , : @ + / _ - only."
                        )
                ),
        ];
    }

    /// <summary>This very program, which the compute nodes must see at the same path.</summary>
    private static string Tool =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "aoimc"
            ? Quote(Environment.ProcessPath!)
            : $"{Quote(Environment.ProcessPath!)} {Quote(typeof(BatchScripts).Assembly.Location)}";

    /// <summary>Under SBATCH_EXPORT=NONE a job would not know where a privately installed .NET is.</summary>
    private string Preamble =>
        (Environment.GetEnvironmentVariable("DOTNET_ROOT") is string root ? $"export DOTNET_ROOT={Quote(root)}\n" : "")
        + "folder="
        + Quote(_folder.Path);

    public BatchScript Array(int[] shards, long coresPerTask, long? mostAtOnce)
    {
        string tasks = Ranges(shards) + (mostAtOnce is long most ? "%" + Numbers.Text(most) : "");
        string[] options =
        [
            "--job-name=aoimc",
            "--array=" + tasks,
            "--ntasks=1",
            "--cpus-per-task=" + Numbers.Text(coresPerTask),
            "--requeue",
            "--open-mode=append",
            .. _resources,
        ];
        return new(
            options,
            string.Join(
                '\n',
                Preamble,
                "scenario=" + Quote(_folder.ScenarioText.TrimEnd('\n')),
                "# aoimc submit has written the scenario already. A script that was submitted by hand must do so.",
                """if [ "$(cat "$folder/scenario.toml" 2>/dev/null)" != "$scenario" ]; then""",
                """    mkdir -p "$folder" || exit""",
                """    printf '%s\n' "$scenario" >"$folder/scenario.$SLURM_ARRAY_TASK_ID" || exit""",
                """    mv -f "$folder/scenario.$SLURM_ARRAY_TASK_ID" "$folder/scenario.toml" || exit""",
                "fi",
                "# A requeued task resumes from its finished points. The thread count follows what Slurm grants.",
                $"""exec {Tool} run "$folder/scenario.toml" --shard "$SLURM_ARRAY_TASK_ID/{_folder.Shards}" \""",
                """    --out "$folder/shard-$SLURM_ARRAY_TASK_ID.parquet" --overwrite"""
            )
        );
    }

    public BatchScript Merge(bool overwrite) =>
        new(
            ["--job-name=aoimc-merge", "--ntasks=1", "--kill-on-invalid-dep=yes", .. _resources],
            $"{Preamble}\nexec {Tool} merge \"$folder\"/shard-*.parquet --out "
                + $"{Quote(_folder.Output)}{(overwrite ? " --overwrite" : "")}"
        );

    /// <summary>
    /// The option for a log in the folder. Slurm expands % in the name unless it is doubled, and drops a backslash
    /// whatever one does, so a folder with a backslash gets no log.
    /// </summary>
    public string Log(string pattern) =>
        "--output="
        + (
            _folder.Path.Contains('\\')
                ? "/dev/null"
                : Path.Combine(_folder.Path.Replace("%", "%%", StringComparison.Ordinal), pattern)
        );

    private static string Quote(string text) => $"'{text.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    private static string Ranges(int[] numbers) =>
        string.Join(
            ',',
            numbers
                .Index()
                .GroupBy(entry => entry.Item - entry.Index, entry => entry.Item)
                .Select(run =>
                    run.First() == run.Last()
                        ? Numbers.Text(run.First())
                        : $"{Numbers.Text(run.First())}-{Numbers.Text(run.Last())}"
                )
        );

    [GeneratedRegex(@"^[A-Za-z0-9.,:@+/_-]+\z")]
    private static partial Regex PlainValue();
}
