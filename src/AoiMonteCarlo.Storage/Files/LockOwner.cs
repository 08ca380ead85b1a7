using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Storage.Files;

/// <summary>
/// The process named in a lock file. It touches the file at every heartbeat, for other machines to see.
/// </summary>
internal sealed record LockOwner(string Host, int ProcessId, bool HasSystemLock)
{
    // In bytes. A host name has at most 255, and the rest of a note is a number and a word.
    public const int LongestNote = 512;

    // Many beats fit in the silence below, so a few that are lost or late do no harm.
    public static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(5);

    // Outlasts a network file system's cache of file times, and ends before Slurm starts a requeued task again.
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(100);

    private const string Locked = "locked";
    private const string Unlocked = "unlocked";

    private bool IsOnThisMachine => Host == Environment.MachineName;

    public static LockOwner ThisProcess(bool hasSystemLock) =>
        new(Environment.MachineName, Environment.ProcessId, hasSystemLock);

    /// <summary>Null for anything but a whole note.</summary>
    public static LockOwner? Parse(string note)
    {
        if (note.Split('\n') is not [string host, string number, string kind and (Locked or Unlocked), ""])
            return null;
        return int.TryParse(number, CultureInfo.InvariantCulture, out int process)
            ? new(host, process, kind == Locked)
            : null;
    }

    public override string ToString()
    {
        string kind = HasSystemLock ? Locked : Unlocked;
        return FormattableString.Invariant($"{Host}\n{ProcessId}\n{kind}\n");
    }

    /// <param name="lockWasFree">
    /// Whether this process got the system's lock. That speaks only for an owner on this machine that had it too.
    /// </param>
    public bool IsAlive(DateTime lastBeat, bool lockWasFree)
    {
        if (!IsOnThisMachine)
            return DateTime.UtcNow - lastBeat < Silence;
        bool hasLetGo = lockWasFree && HasSystemLock;
        return !hasLetGo && RanAt(lastBeat);
    }

    public string Advice(string lockPath)
    {
        string orWait = IsOnThisMachine ? "" : $" or wait {Numbers.Text(Silence.TotalSeconds)} seconds";
        return $" It is process {Numbers.Text(ProcessId)} on {Names.Clip(Host)}. "
            + $"If that has ended, delete '{lockPath}'{orWait}.";
    }

    /// <summary>A process that began after the last beat has only been given the same number.</summary>
    private bool RanAt(DateTime lastBeat)
    {
        try
        {
            using Process process = Process.GetProcessById(ProcessId);
            return !process.HasExited && process.StartTime.ToUniversalTime() < lastBeat + Heartbeat;
        }
        catch (Exception problem) when (problem is ArgumentException or InvalidOperationException or Win32Exception)
        {
            return false;
        }
    }
}
