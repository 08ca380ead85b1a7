using Microsoft.Win32.SafeHandles;

namespace AoiMonteCarlo.Storage.Files;

/// <summary>
/// A file that appears whole or not at all. It is written beside its place and renamed at the end. A symbolic link is
/// written through, and a file that is replaced hands on its mode and owner.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    public const string WritingSuffix = ".writing";

    // On Windows a virus scanner or an indexer holds a new file for a moment.
    private const int RenameAttempts = 10;
    private static readonly TimeSpan RenamePause = TimeSpan.FromMilliseconds(200);

    // Gathers small writes into few system calls.
    private const int BufferBytes = 1 << 16;

    private readonly string _path;
    private readonly string _temporary;
    private readonly SafeFileHandle _handle;
    private bool _committed;
    private bool _isLost;

    /// <summary>The name is fixed, so that what a killed process left is removed. The caller holds the lock.</summary>
    public OutputFile(string path)
    {
        _path = FilePaths.ThroughLink(path);
        _temporary = _path + WritingSuffix;
        File.Delete(_temporary);
        Stream = new(_temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, BufferBytes);
        _handle = Stream.SafeFileHandle;
        Permissions.Copy(_path, _handle);
    }

    public FileStream Stream { get; }

    public static void Write(string path, byte[] bytes)
    {
        using OutputFile file = new(path);
        file.Stream.Write(bytes);
        file.Commit();
    }

    /// <summary>Renames a file over another, which Windows refuses while any program has either one open.</summary>
    public static void RenameOverOpenFile(Action rename, string path, TimeSpan pause)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                rename();
                return;
            }
            catch (Exception problem) when (problem is UnauthorizedAccessException || FileLock.IsHeld(problem))
            {
                if (attempt == RenameAttempts)
                    throw new IOException(
                        $"cannot replace '{path}': it is read-only, or open in a program. Close it there"
                    );
                Thread.Sleep(pause);
            }
        }
    }

    public void Commit()
    {
        Stream.Flush();
        Disk.Sync(_handle, _path);
        Close();
        if (_isLost)
            throw new IOException($"'{_temporary}' was removed while it was being written, perhaps by another run");
        if (OperatingSystem.IsWindows())
            RenameOverOpenFile(Rename, _path, RenamePause);
        else
            Rename();
        _committed = true;
        Disk.SyncFolderOf(_path);
    }

    public void Dispose()
    {
        if (_committed)
            return;
        try
        {
            Close();
        }
        catch (Exception problem) when (problem is IOException || Disk.IsTooLarge(problem))
        {
            // Closing retries the write that already failed, and that failure is on its way to the user.
        }
        if (!_isLost)
            File.Delete(_temporary);
    }

    /// <summary>A run that took over the lock has its own file under this name, which must be left alone.</summary>
    private void Close()
    {
        if (!_handle.IsClosed)
            _isLost = Posix.HasLostName(_handle, _temporary);
        Stream.Dispose();
    }

    private void Rename() => File.Move(_temporary, _path, overwrite: true);
}

/// <summary>
/// Keeps a private result private, and a group's result the group's, when a new file stands in for it.
/// </summary>
internal static class Permissions
{
    /// <summary>
    /// Does nothing where there is no such file, and on Windows, where a file takes its folder's rights.
    /// </summary>
    public static void Copy(string from, SafeFileHandle to, UnixFileMode adding = UnixFileMode.None)
    {
        if (OperatingSystem.IsWindows() || !File.Exists(from))
            return;
        if (Posix.Status(from) is FileStatus status)
            Posix.TrySetOwner(to, status);
        try
        {
            File.SetUnixFileMode(to, File.GetUnixFileMode(from) | adding);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // A disk that has no modes, such as a FAT stick, refuses to set one.
        }
    }
}
