using System.Text.RegularExpressions;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Cli.Slurm;

/// <summary>Options for sbatch, and shell commands. Its text holds both, and can be submitted as it stands.</summary>
/// <param name="Defaults">Ours, which an SBATCH_ variable may replace.</param>
/// <param name="Given">The user's, which beat their variables.</param>
internal sealed record BatchScript(string[] Defaults, string[] Given, string Commands)
{
    public string Text => $"#!/bin/sh\n{Directives}{Commands}\n";

    private string Directives => string.Concat(Defaults.Concat(Given).Select(option => $"#SBATCH {option}\n"));
}

/// <summary>
/// The two batch scripts. Paths are quoted for the shell, and never stand in an #SBATCH line, which has other rules.
/// </summary>
internal sealed partial class BatchScripts
{
    private readonly ShardFolder _folder;
    private readonly List<string> _resources = [];

    public BatchScripts(ShardFolder folder, params (string Option, string? Value)[] resources)
    {
        _folder = folder;
        foreach ((string option, string? value) in resources)
        {
            if (value is not null)
                _resources.Add(ResourceOption(option, value));
        }
    }

    /// <summary>This very program, which the compute nodes must see at the same path.</summary>
    private static string Tool =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "aoimc"
            ? Quote(Environment.ProcessPath!)
            : $"{Quote(Environment.ProcessPath!)} {Quote(typeof(BatchScripts).Assembly.Location)}";

    /// <summary>Slurm takes a script of 4 MB by default, and one with large arrays would be longer.</summary>
    private static int LongestScenario => 2 << 20;

    /// <summary>Under SBATCH_EXPORT=NONE a job would not know where a privately installed .NET is.</summary>
    private static string DotnetExport =>
        Environment.GetEnvironmentVariable("DOTNET_ROOT") is string root ? $"export DOTNET_ROOT={Quote(root)}\n" : "";

    private string Preamble => $"{DotnetExport}folder={Quote(_folder.Path)}";

    public BatchScript Array(int[] shards, long coresPerTask, long? mostAtOnce)
    {
        string tasks = Ranges(shards) + (mostAtOnce is long most ? "%" + Numbers.Text(most) : "");
        string[] defaults = ["--job-name=aoimc", "--array=" + tasks, "--ntasks=1", "--requeue", "--open-mode=append"];
        string[] given = ["--cpus-per-task=" + Numbers.Text(coresPerTask), .. _resources];
        string[] commands =
        [
            Preamble,
            .. _folder.ScenarioText.Length <= LongestScenario
                ? WriteScenario()
                : ["# aoimc submit writes the scenario, which is too long for a script."],
            "# A requeued task resumes from its finished points. The thread count follows what Slurm grants.",
            $"""exec {Tool} run "$folder/scenario.toml" --shard "$SLURM_ARRAY_TASK_ID/{_folder.Shards}" \""",
            """    --out "$folder/shard-$SLURM_ARRAY_TASK_ID.parquet" --overwrite""",
        ];
        return new(defaults, given, string.Join('\n', commands));
    }

    private string[] WriteScenario() =>
        [
            "scenario=" + Quote(_folder.ScenarioText.TrimEnd('\n')),
            "# aoimc submit has written the scenario already. A script that was submitted by hand must do so.",
            """if [ "$(cat "$folder/scenario.toml" 2>/dev/null)" != "$scenario" ]; then""",
            """    mkdir -p "$folder" || exit""",
            """    printf '%s\n' "$scenario" >"$folder/scenario.$SLURM_ARRAY_TASK_ID" || exit""",
            """    mv -f "$folder/scenario.$SLURM_ARRAY_TASK_ID" "$folder/scenario.toml" || exit""",
            "fi",
        ];

    public BatchScript Merge(bool overwrite)
    {
        string[] defaults = ["--job-name=aoimc-merge", "--ntasks=1", "--kill-on-invalid-dep=yes"];

        // The tool expands the pattern, since thousands of names do not fit on a command line.
        string command = $"""cd "$folder" && exec {Tool} merge 'shard-*.parquet' --out {Quote(_folder.Output)}""";
        if (overwrite)
            command += " --overwrite";
        return new(defaults, [.. _resources], $"{Preamble}\n{command}");
    }

    /// <summary>
    /// The path of a log in the folder. Slurm expands % in the name unless it is doubled, and drops a backslash
    /// whatever one does, so a folder with a backslash gets no log.
    /// </summary>
    public string Log(string pattern)
    {
        if (_folder.Path.Contains('\\'))
            return "/dev/null";
        string escaped = _folder.Path.Replace("%", "%%", StringComparison.Ordinal);
        return Path.Combine(escaped, pattern);
    }

    private static string ResourceOption(string option, string value)
    {
        if (PlainValue().IsMatch(value))
            return $"--{option}={value}";
        throw new ExperimentException(
            $"--{option}: '{Names.Clip(value)}' is not allowed. It takes letters, digits and . , : @ + / _ - only."
        );
    }

    private static string Quote(string text)
    {
        string escaped = text.Replace("'", @"'\''", StringComparison.Ordinal);
        return $"'{escaped}'";
    }

    /// <summary>Rising numbers in sbatch's short form, such as 1-3,7.</summary>
    private static string Ranges(int[] numbers)
    {
        // Consecutive numbers all exceed their index by the same amount.
        IEnumerable<string> ranges = numbers
            .Index()
            .GroupBy(entry => entry.Item - entry.Index, entry => entry.Item)
            .Select(run => Range(run.First(), run.Last()));
        return string.Join(',', ranges);
    }

    private static string Range(int first, int last) =>
        first == last ? Numbers.Text(first) : $"{Numbers.Text(first)}-{Numbers.Text(last)}";

    [GeneratedRegex(@"^[A-Za-z0-9.,:@+/_-]+\z")]
    private static partial Regex PlainValue();
}
