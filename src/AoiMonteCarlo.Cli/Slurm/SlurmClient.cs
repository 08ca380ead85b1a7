using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using AoiMonteCarlo.Cli.Terminals;

namespace AoiMonteCarlo.Cli.Slurm;

/// <summary>A job's number. It has a cluster only if it was sent to one by name, as SBATCH_CLUSTERS does.</summary>
internal sealed partial record Job(string Number, string? Cluster)
{
    /// <summary>The option that points a command of Slurm's at this job's cluster, if one is needed.</summary>
    public string[] ClusterOption => Cluster is null ? [] : ["--clusters=" + Cluster];

    /// <summary>As sbatch --parsable prints it.</summary>
    public string Line => Cluster is null ? Number : $"{Number};{Cluster}";

    public static Job? Parse(string line)
    {
        Match match = Parsable().Match(line.Trim());
        if (!match.Success)
            return null;
        Group cluster = match.Groups["cluster"];
        return new(match.Groups["number"].Value, cluster.Success ? cluster.Value : null);
    }

    public override string ToString() => Number;

    [GeneratedRegex(@"^(?<number>[0-9]+)(?:;(?<cluster>\S+))?\z")]
    private static partial Regex Parsable();
}

/// <summary>Slurm's own commands. Arguments go as a list, and no shell sees them.</summary>
internal static partial class SlurmClient
{
    // Every other state, whatever a later Slurm may call it, is one from which a job can still run.
    private static readonly string[] Ended =
    [
        "BOOT_FAIL",
        "CANCELLED",
        "COMPLETED",
        "DEADLINE",
        "FAILED",
        "NODE_FAIL",
        "OUT_OF_MEMORY",
        "PREEMPTED",
        "REVOKED",
        "TIMEOUT",
    ];

    /// <summary>What the user's SBATCH_ variable of this name says, if anything.</summary>
    public static string? Variable(string name) =>
        Environment.GetEnvironmentVariable("SBATCH_" + name) is { Length: > 0 } value ? value : null;

    /// <summary>The highest index of a job array, one less than MaxArraySize. Null if Slurm will not say.</summary>
    public static int? HighestArrayIndex()
    {
        // Only sbatch reads this variable. If it names several clusters, scontrol fails and sbatch is left to judge.
        string[] cluster = Variable("CLUSTERS") is string name ? ["--clusters=" + name] : [];
        if (Call("scontrol", [.. cluster, "show", "config"]) is not { Code: 0 } reply)
            return null;
        Match size = MaxArraySize().Match(reply.Output);
        return size.Success ? int.Parse(size.Groups[1].Value, CultureInfo.InvariantCulture) - 1 : null;
    }

    /// <summary>
    /// An SBATCH_ variable beats the script's own line, so the user's options go on the command line as well.
    /// </summary>
    public static Job Submit(BatchScript script, params IEnumerable<string> more)
    {
        // The first would make an array of the merge, the second would hold up its submission, and the rest clash with
        // --mem.
        bool setsMemory = script.Given.Any(option => option.StartsWith("--mem=", StringComparison.Ordinal));
        bool Hidden(string name) =>
            name is "SBATCH_ARRAY_INX" or "SBATCH_WAIT"
            || (setsMemory && name.StartsWith("SBATCH_MEM_PER_", StringComparison.Ordinal));

        string[] arguments = ["--parsable", .. script.Given, .. more];
        Reply reply = Call("sbatch", arguments, script.Text, Hidden) ?? throw NotInstalled();
        // A site's filter may print lines before the number.
        Job? job = reply.Output.Split('\n').Select(Job.Parse).LastOrDefault(parsed => parsed is not null);
        if (reply.Code == 0 && job is not null)
            return job;
        string reason = (reply.Errors + reply.Output).Trim();
        throw new RunFailedException($"Slurm refused the job: {reason}");
    }

    /// <summary>
    /// Whether any of the jobs is still queued or running. Null, with the cause, if Slurm did not answer.
    /// </summary>
    public static bool? AnyActive(IReadOnlyList<Job> jobs, out string failure)
    {
        failure = "";
        if (jobs.Count == 0)
            return false;
        string[] arguments =
        [
            "--noheader",
            "--all",
            "--states=all",
            "--format=%T",
            "--jobs=" + string.Join(',', jobs),
            .. jobs[0].ClusterOption,
        ];
        // The user's SQUEUE_ variables would filter the list.
        static bool Hidden(string name) => name.StartsWith("SQUEUE_", StringComparison.Ordinal);

        Reply reply = Call("squeue", arguments, hidden: Hidden) ?? new(-1, "", "squeue was not found");
        if (reply.Code == 0)
            return reply.Output.Split('\n', StringSplitOptions.TrimEntries).Any(IsActiveState);

        failure = reply.Errors.Trim().ReplaceLineEndings(" ");
        // Slurm forgets a job some minutes after it ends, and then calls its number invalid.
        return reply.Errors.Contains("Invalid job id", StringComparison.OrdinalIgnoreCase) ? false : null;
    }

    public static void RequireInstalled() => _ = Call("sbatch", ["--version"]) ?? throw NotInstalled();

    private static bool IsActiveState(string line) =>
        line.Length > 0 && !Ended.Contains(line) && !line.StartsWith("CLUSTER:", StringComparison.Ordinal);

    private static RunFailedException NotInstalled() =>
        new(
            "sbatch was not found, so Slurm is not installed here or not on the PATH. "
                + "Submit from the cluster's login node, or use aoimc run"
        );

    /// <summary>Null if the program cannot be started.</summary>
    private static Reply? Call(string program, string[] arguments, string input = "", Func<string, bool>? hidden = null)
    {
        ProcessStartInfo start = new(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
        };
        string[] hiddenVariables = hidden is null ? [] : [.. start.Environment.Keys.Where(hidden)];
        foreach (string name in hiddenVariables)
            start.Environment.Remove(name);
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> output = process.StandardOutput.ReadToEndAsync();
            Task<string> errors = process.StandardError.ReadToEndAsync();
            Feed(process, input);
            process.WaitForExit();
            return new(process.ExitCode, output.Result, errors.Result);
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    private static void Feed(Process process, string input)
    {
        try
        {
            process.StandardInput.Write(input);
            process.StandardInput.Close();
        }
        catch (IOException)
        {
            // It refused before reading the script, and says why on standard error.
        }
    }

    [GeneratedRegex(@"^MaxArraySize\s*=\s*([0-9]{1,9})", RegexOptions.Multiline)]
    private static partial Regex MaxArraySize();

    private sealed record Reply(int Code, string Output, string Errors);
}
