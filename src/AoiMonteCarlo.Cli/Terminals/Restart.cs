using System.Runtime.InteropServices;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Cli.Terminals;

/// <summary>
/// Under some limits .NET aborts for want of memory that it does not use. The cures are variables that are read only
/// as a process starts, so the process replaces itself with one that has them.
/// </summary>
internal static class Restart
{
    // Compiled code takes some tens of megabytes, and more with many formulas.
    private const double RoomForCode = 1e9;

    // The collector that reserves addresses as it needs them. It comes with the runtime.
    private const string SegmentCollector = "libclrgc.so";

    // Where /proc/self/stat has the time of the start, counted from the field after the program's name.
    private const int StartTimeField = 19;

    // A system with no /proc lacks it.
    private const string CommandLine = "/proc/self/cmdline";

    // Tells the new process which variables were set for it.
    private const string Marker = "AOIMC_RESTARTED_WITH";

    /// <summary>Returns if there is no need, or if the system refuses.</summary>
    public static void IfLimitsNeedIt()
    {
        if (Environment.GetEnvironmentVariable(Marker) is string ours)
        {
            // A job that this process submits has other limits, and decides for itself.
            foreach (string name in ours.Split(' ', StringSplitOptions.RemoveEmptyEntries).Append(Marker))
                Environment.SetEnvironmentVariable(name, null);
            return;
        }

        List<string> names = [];
        foreach ((string name, string value) in Cures())
        {
            if (Environment.GetEnvironmentVariable(name) is null && TrySet(name, value))
                names.Add(name);
        }

        if (names.Count > 0 && File.Exists(CommandLine) && TrySet(Marker, string.Join(' ', names)))
            Replace();
    }

    private static IEnumerable<(string Name, string Value)> Cures()
    {
        // Code that is never writable and executable at once lies in a hidden file, whose size counts.
        if (ResourceLimits.FileSize < RoomForCode)
            yield return ("DOTNET_EnableWriteXorExecute", "0");
        if (!double.IsFinite(ResourceLimits.AddressSpace))
            yield break;

        // The C library would reserve 64 MiB of addresses for each thread.
        yield return ("MALLOC_ARENA_MAX", "1");

        // A collector with several threads would reserve a heap for each.
        yield return ("DOTNET_gcServer", "0");

        // The usual collector crashes when its addresses are used up. But under a limit on the heap, which a container
        // sets too, the other reserves several times that limit as it starts.
        bool heapIsLimited = GC.GetConfigurationVariables().GetValueOrDefault("GCHeapHardLimit") is not 0L;
        if (!heapIsLimited && File.Exists(RuntimeEnvironment.GetRuntimeDirectory() + SegmentCollector))
            yield return ("DOTNET_GCName", SegmentCollector);
    }

    private static bool TrySet(string name, string value) => setenv(Native(name), Native(value), overwrite: 1) == 0;

    private static void Replace()
    {
        RemoveDiagnosticSocket();

        // Unlike the arguments of Main, these include the host's own. Each ends with a zero.
        string[] words = File.ReadAllText(CommandLine).Split('\0');
        nint[] arguments = new nint[words.Length];
        for (int i = 0; i < words.Length - 1; i++)
            arguments[i] = Native(words[i]);
        _ = execv(Native(Environment.ProcessPath), arguments);
    }

    /// <summary>The runtime would remove it at its exit, which never comes.</summary>
    private static void RemoveDiagnosticSocket()
    {
        string status = File.ReadAllText("/proc/self/stat");
        string started = status[status.LastIndexOf(") ", StringComparison.Ordinal)..].Split(' ')[1 + StartTimeField];
        string name = $"dotnet-diagnostic-{Numbers.Text(Environment.ProcessId)}-{started}-socket";
        _ = unlink(Native(Path.GetTempPath() + name));
    }

    private static nint Native(string? text) => Marshal.StringToCoTaskMemUTF8(text);

    [DllImport("libc")]
    private static extern int setenv(nint name, nint value, int overwrite);

    [DllImport("libc")]
    private static extern int unlink(nint path);

    [DllImport("libc")]
    private static extern int execv(nint path, nint[] arguments);
}
