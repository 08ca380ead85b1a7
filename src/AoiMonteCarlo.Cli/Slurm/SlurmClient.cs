using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using AoiMonteCarlo.Cli.Terminals;

namespace AoiMonteCarlo.Cli.Slurm;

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

    /// <summary>The highest index of a job array, which is one less than MaxArraySize. Null if Slurm will not say.</summary>
    public static int? HighestArrayIndex() =>
        Call("scontrol", ["show", "config"]) is (0, string config, _)
        && MaxArraySize().Match(config) is { Success: true } size
            ? int.Parse(size.Groups[1].Value, CultureInfo.InvariantCulture) - 1
            : null;

    /// <summary>
    /// An SBATCH_ variable beats the script's own line, so the options go on the command line as well.
    /// </summary>
    public static Job Submit(BatchScript script, params IEnumerable<string> more)
    {
        // The first would make an array of the merge, the second would hold up its submission, and the rest clash with
        // --mem.
        bool setsMemory = script.Options.Any(option => option.StartsWith("--mem=", StringComparison.Ordinal));
        bool Hidden(string name) =>
            name is "SBATCH_ARRAY_INX" or "SBATCH_WAIT"
            || (setsMemory && name.StartsWith("SBATCH_MEM_PER_", StringComparison.Ordinal));

        (int code, string output, string errors) = Call(
            "sbatch",
            ["--parsable", .. script.Options, .. more],
            script.Text,
            Hidden
        ) ?? throw NotInstalled();
        // A site's filter may print lines before the number.
        Job? job = output.Split('\n').Select(Job.Parse).LastOrDefault(parsed => parsed is not null);
        return code == 0 && job is not null
            ? job
            : throw new RunFailedException($"Slurm refused the job: {(errors + output).Trim()}");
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
        (int code, string listed, string errors) = Call("squeue", arguments, hidden: name =>
            name.StartsWith("SQUEUE_", StringComparison.Ordinal)
        ) ?? (-1, "", "squeue was not found");
        if (code == 0)
        {
            return listed
                .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .Any(state => !Ended.Contains(state) && !state.StartsWith("CLUSTER:", StringComparison.Ordinal));
        }
        failure = errors.Trim().ReplaceLineEndings(" ");
        // Slurm forgets a job some minutes after it ends, and then calls its number invalid.
        return errors.Contains("Invalid job id", StringComparison.OrdinalIgnoreCase) ? false : null;
    }

    public static void RequireInstalled() => _ = Call("sbatch", ["--version"]) ?? throw NotInstalled();

    private static RunFailedException NotInstalled() =>
        new(
            "sbatch was not found, so Slurm is not installed here or not on the PATH. Submit from the cluster's login node, or use aoimc run"
        );

    private static (int Code, string Output, string Errors)? Call(
        string program,
        string[] arguments,
        string input = "",
        Func<string, bool>? hidden = null
    )
    {
        ProcessStartInfo start = new(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.StandardInputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        foreach (string name in start.Environment.Keys.Where(name => hidden?.Invoke(name) == true).ToArray())
            start.Environment.Remove(name);
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> output = process.StandardOutput.ReadToEndAsync(),
                errors = process.StandardError.ReadToEndAsync();
            try
            {
                process.StandardInput.Write(input);
                process.StandardInput.Close();
            }
            catch (IOException)
            {
                // It refused before reading the script, and says why on standard error.
            }

            process.WaitForExit();
            return (process.ExitCode, output.Result, errors.Result);
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    [GeneratedRegex(@"^MaxArraySize\s*=\s*([0-9]{1,9})", RegexOptions.Multiline)]
    private static partial Regex MaxArraySize();
}
