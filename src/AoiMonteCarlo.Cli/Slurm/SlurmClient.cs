using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace AoiMonteCarlo.Cli.Slurm;

/// <summary>Slurm's own commands. Arguments go as a list, and no shell sees them.</summary>
internal static partial class SlurmClient
{
    /// <summary>The highest index of a job array, which is one less than MaxArraySize. Null if Slurm will not say.</summary>
    public static int? HighestArrayIndex() =>
        Call("scontrol", ["show", "config"]) is (0, string config, _) && MaxArraySize().Match(config) is { Success: true } size ? int.Parse(size.Groups[1].Value, CultureInfo.InvariantCulture) - 1 : null;

    /// <summary>Returns the job's number.</summary>
    public static string Submit(string script, params IEnumerable<string> options)
    {
        (int code, string output, string errors) = Call("sbatch", ["--parsable", .. options], script) ?? throw NotInstalled();

        // The number may be followed by a semicolon and the cluster's name, and a site's filter may print lines before it.
        string job = output.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).LastOrDefault("").Split(';')[0];
        return code == 0 && job.Length > 0 && job.All(char.IsAsciiDigit) ? job : throw new RunFailedException($"Slurm refused the job: {(errors + output).Trim()}");
    }

    /// <summary>Whether any of the jobs is still queued or running. Null if Slurm did not answer.</summary>
    public static bool? AnyActive(IReadOnlyCollection<string> jobs) => jobs.Count == 0 ? false : Call("squeue", ["--noheader", "--format=%i", "--jobs=" + string.Join(',', jobs)]) switch
    {
        (0, string listed, _) => listed.Trim().Length > 0,

        // Slurm forgets a job some minutes after it ends, and then calls its number invalid.
        (_, _, string errors) when errors.Contains("Invalid job id", StringComparison.OrdinalIgnoreCase) => false,
        _ => null,
    };

    public static void RequireInstalled() => _ = Call("sbatch", ["--version"]) ?? throw NotInstalled();

    private static RunFailedException NotInstalled() =>
        new("sbatch was not found, so Slurm is not installed here or not on the PATH. Submit from the cluster's login node, or use aoimc run");

    private static (int Code, string Output, string Errors)? Call(string program, string[] arguments, string input = "")
    {
        try
        {
            using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true })!;
            Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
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
