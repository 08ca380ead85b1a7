using System.Diagnostics;
using AoiMonteCarlo.Cli;

namespace AoiMonteCarlo.Tests.Support;

/// <summary>A folder of the test's own, and the tool. In a command, @name stands for a file in the folder.</summary>
public abstract class Workspace : IDisposable
{
    protected static string ToolPath { get; } = Path.Combine(AppContext.BaseDirectory, "aoimc.dll");

    protected string Folder { get; } = Directory.CreateTempSubdirectory("aoimc-test-").FullName;

    protected string[] Files =>
        [.. Directory.GetFileSystemEntries(Folder).Select(Path.GetFileName).Order(StringComparer.Ordinal)];

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static Outcome Finish(Process process)
    {
        using (process)
        {
            var errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return new(process.ExitCode, output, errors.Result);
        }
    }

    protected static bool IsInstalled(string program)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        return folders.Any(folder => File.Exists(Path.Combine(folder, program)));
    }

    protected bool CanMount() => IsInstalled("unshare") && Finish(Start("unshare", ["--mount", "true"])).Code == 0;

    /// <summary>Runs a shell script whose mounts no other process sees. $0 is the tool and $1 the folder.</summary>
    protected Outcome WithOwnMounts(string script, params (string Name, string Value)[] environment) =>
        Finish(Start("unshare", ["--mount", "sh", "-c", script, ToolPath, Folder], environment));

    /// <summary>Runs a shell script in which aoimc is the real process.</summary>
    protected Outcome InShell(string script)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It needs a shell, and the devices and limits of Linux.");
        return Finish(Start("bash", ["-c", $"aoimc() {{ dotnet \"$0\" \"$@\"; }}\n{script}", ToolPath]));
    }

    /// <summary>
    /// Starts the real process with some of its system calls made to fail, as strace's inject option says.
    /// </summary>
    protected Process StartFailing(string fault, string command)
    {
        string[] quiet = ["--follow-forks", "--output=/dev/null"];
        bool canTrace = IsInstalled("strace") && Finish(Start("strace", [.. quiet, "true"])).Code == 0;
        Skip.IfNot(canTrace, "It needs strace.");

        string calls = fault.Split(':')[0];
        string[] faults = ["--seccomp-bpf", "--trace=" + calls, "--inject=" + fault];
        return Start("strace", [.. quiet, .. faults, "dotnet", ToolPath, .. Words(command)]);
    }

    protected string In(string name) => Path.Combine(Folder, name);

    protected string Write(string name, string text)
    {
        File.WriteAllText(In(name), text);
        return In(name);
    }

    protected void CopySamples(string format)
    {
        foreach (string sample in Directory.GetFiles(Repository.Data(format)))
            File.Copy(sample, In(Path.GetFileName(sample)));
    }

    protected Outcome Aoimc(string command, params string[] more) => Aoimc(command, more, CancellationToken.None);

    protected Outcome Aoimc(string command, string[] more, CancellationToken cancellation)
    {
        using StringWriter output = new() { NewLine = "\n" };
        using StringWriter errors = new() { NewLine = "\n" };
        int code = Tool.Run([.. Words(command), .. more], new(output, errors, ShowsProgress: false, cancellation));
        return new(code, output.ToString(), errors.ToString());
    }

    /// <summary>Starts the real process.</summary>
    protected Process Start(string command, params (string Name, string Value)[] environment) =>
        Start("dotnet", [ToolPath, .. Words(command)], environment);

    protected Process Start(string program, string[] arguments, params (string Name, string Value)[] environment)
    {
        ProcessStartInfo start = new(program, arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        return Process.Start(start);
    }

    private IEnumerable<string> Words(string command) =>
        command
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(word => word.StartsWith('@') ? In(word[1..]) : word);
}
