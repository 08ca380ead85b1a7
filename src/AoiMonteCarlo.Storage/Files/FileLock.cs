using System.Text;

namespace AoiMonteCarlo.Storage.Files;

/// <summary>
/// One process's claim on a path, held in a file beside it. The system's lock on that file ends with the process,
/// however that ends. But some file systems have no locks, and some keep them within one machine, and none tells. So
/// the file also holds the note of its <see cref="LockOwner"/>, which is written again at every heartbeat.
/// </summary>
internal sealed class FileLock : IDisposable
{
    public const string Suffix = ".lock";

    // Left in a file that has lost its name, for a process that opened it just before.
    private const string Released = "released";

    // "Would block" on Linux and macOS, and a sharing violation on Windows.
    private static readonly int[] Held = [OperatingSystem.IsLinux() ? 11 : 35, unchecked((int)0x80070020)];

    // EEXIST, on Linux and macOS.
    private const int AlreadyExists = 17;

    // Longer than any rival takes between finding no owner and writing its own note.
    private static readonly TimeSpan RivalsDelay = TimeSpan.FromMilliseconds(250);

    private readonly FileStream _file;
    private readonly string _note;
    private readonly Timer? _heartbeat;
    private bool _released;

    private FileLock(FileStream file, string note = "")
    {
        _file = file;
        _note = note;
        if (!OperatingSystem.IsWindows())
            _heartbeat = new(_ => Beat(), null, LockOwner.Heartbeat, LockOwner.Heartbeat);
    }

    /// <summary>A process that was suspended for long may wake to find that another has taken its place.</summary>
    private bool IsStillOurs =>
        !Posix.HasLostName(_file.SafeFileHandle, _file.Name)
        && (LockOwner.Parse(Read(_file))?.ToString() ?? _note) == _note;

    /// <exception cref="ExperimentException">The path cannot be written, or another run has it.</exception>
    public static FileLock Take(string path, string option) =>
        TryTake(path, option, out Exception? unwritable) ?? throw unwritable!;

    /// <summary>Null, with what to throw, if no file can be made in the path's folder.</summary>
    /// <exception cref="ExperimentException">The path can name no file, or another run has it.</exception>
    public static FileLock? TryTake(string path, string option, out Exception? unwritable)
    {
        RequireFileName(path, option);
        string lockPath = FilePaths.ThroughLink(path) + Suffix;
        unwritable = null;
        try
        {
            return OperatingSystem.IsWindows() ? new(Open(lockPath)) : Claim(lockPath, Refusal);
        }
        catch (IOException problem) when (IsHeld(problem))
        {
            throw Refusal("");
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            string cannotWrite = $"{option}: cannot write '{path}': {problem.Message}";
            unwritable = Disk.IsFull(problem) ? problem : new ExperimentException(cannotWrite);
            return null;
        }

        ExperimentException Refusal(string more) =>
            new($"{option}: another run is writing '{path}'. Wait for it, or choose another file.{more}");
    }

    public static bool IsHeld(Exception problem) => Held.Contains(problem.HResult);

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _released, true))
            return;
        // This waits for a beat that is under way.
        _heartbeat?.DisposeAsync().AsTask().Wait();
        using FileStream file = _file;
        if (OperatingSystem.IsWindows())
            return;
        try
        {
            if (!IsStillOurs)
                return;
            File.Delete(file.Name);
            Write(file, Released);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // A lock file that stays behind blocks nothing for long once this process has ended.
        }
    }

    private static void RequireFileName(string path, string option)
    {
        if (Directory.Exists(path) || Path.GetFileName(path).Length == 0)
            throw new ExperimentException($"{option}: '{path}' is a folder. Give a file name.");
        string target = FilePaths.ThroughLink(path);
        string folder = FilePaths.FolderOf(target);
        if (IsDevice(Path.GetFullPath(path)) || IsDevice(target) || Posix.Status(path) is { IsRegular: false })
            throw new ExperimentException($"{option}: '{path}' is a device or a pipe. Give a file name.");
        if (!Directory.Exists(folder))
            throw new ExperimentException($"{option}: cannot write '{path}': the folder '{folder}' does not exist.");
    }

    private static bool IsDevice(string fullPath)
    {
        bool IsUnder(string folder) => fullPath.StartsWith(folder, StringComparison.Ordinal);
        bool onUnix = IsUnder("/dev/") && !IsUnder("/dev/shm/");
        // Windows turns names such as NUL and CON into paths of this form.
        bool onWindows = IsUnder(@"\\.\");
        return onUnix || onWindows;
    }

    /// <summary>On Unix a claim that is refused must not delete the holder's file, so closing does not.</summary>
    private static FileStream Open(string lockPath, FileMode mode = FileMode.OpenOrCreate)
    {
        FileOptions options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        return new(lockPath, mode, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, options);
    }

    /// <summary>Only one of several rivals can make the file, whether or not their locks meet.</summary>
    private static (FileStream File, bool IsNew) MakeOrOpen(string lockPath)
    {
        try
        {
            return (Open(lockPath, FileMode.CreateNew), IsNew: true);
        }
        catch (IOException problem) when (problem.HResult == AlreadyExists)
        {
            return (Open(lockPath), IsNew: false);
        }
    }

    private static FileLock Claim(string lockPath, Func<string, ExperimentException> refusal)
    {
        (FileStream file, bool isNew) = MakeOrOpen(lockPath);
        try
        {
            // Its maker may be about to sign it.
            if (!isNew && Read(file).Length == 0)
                Thread.Sleep(RivalsDelay);
            if (Read(file) == Released)
            {
                file.Dispose();
                (file, isNew) = MakeOrOpen(lockPath);
            }
            int error = Posix.Lock(file.SafeFileHandle);
            bool locked = error == 0;
            if (LockOwner.Parse(Read(file)) is LockOwner owner && owner.IsAlive(LastBeat(file), locked))
                throw refusal(owner.Advice(lockPath));
            string note = LockOwner.ThisProcess(locked).ToString();
            if (Held.Contains(error) || !Sign(file, note, locked, isNew))
                throw refusal("");
            return new(file, note);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static DateTime LastBeat(FileStream file) => File.GetLastWriteTimeUtc(file.SafeFileHandle);

    /// <summary>Writes the note. Of several rivals for a file that was left behind, the last to do so wins.</summary>
    private static bool Sign(FileStream file, string note, bool locked, bool isNew)
    {
        try
        {
            Write(file, note);
        }
        catch (IOException problem) when (locked && Disk.IsFull(problem))
        {
            // The lock holds without its note, and the first result to be written will report the full disk.
            return true;
        }
        if (locked && isNew)
            return true;
        _ = Posix.Sync(file.SafeFileHandle);
        Thread.Sleep(RivalsDelay);
        return Read(file) == note;
    }

    private static string Read(FileStream file)
    {
        byte[] bytes = new byte[LockOwner.LongestNote];
        int length = RandomAccess.Read(file.SafeFileHandle, bytes, fileOffset: 0);
        return Encoding.UTF8.GetString(bytes, 0, length);
    }

    private static void Write(FileStream file, string note)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(note);
        RandomAccess.Write(file.SafeFileHandle, bytes, fileOffset: 0);
        // This also makes an NFS client send the note to its server.
        file.SetLength(bytes.Length);
    }

    private void Beat()
    {
        try
        {
            // Only its owner may set a file's time, and this one may have been left by a colleague.
            if (IsStillOurs)
                Write(_file, _note);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // The next beat tries again.
        }
    }
}
