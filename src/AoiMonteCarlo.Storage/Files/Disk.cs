using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace AoiMonteCarlo.Storage.Files;

/// <summary>
/// Waits until what was written is on the disk. A cluster's file system reports a full quota only then, and on Unix
/// .NET's own flush passes over that failure.
/// </summary>
internal static class Disk
{
    // EINVAL, ENOSYS and ENOTSUP: this file system cannot sync this kind of file, which is no failure of the write.
    private static readonly int[] CannotSync = OperatingSystem.IsLinux() ? [22, 38, 95] : [22, 78, 45];

    // ENOSPC and EDQUOT on Linux, EDQUOT on macOS, and the same two on Windows.
    private static readonly int[] Full = [28, 122, 69, unchecked((int)0x80070070), unchecked((int)0x8007050F)];

    public const string TooLarge = "a file would be larger than its disk or ulimit -f allows";

    public static bool IsFull(Exception problem) => Full.Contains(problem.HResult);

    /// <summary>The runtime reports EFBIG as a bad argument, and only its words tell it from a fault of ours.</summary>
    public static bool IsTooLarge(Exception problem) =>
        problem is ArgumentOutOfRangeException
        && problem.Message.Contains("too large for the file system", StringComparison.Ordinal);

    /// <exception cref="IOException">The disk did not take the file.</exception>
    public static void Sync(SafeFileHandle file, string path)
    {
        if (!OperatingSystem.IsWindows())
            Check(Posix.Sync(file), path);
        // On macOS only this empties the drive's own cache.
        if (!OperatingSystem.IsLinux())
            RandomAccess.FlushToDisk(file);
    }

    /// <summary>Makes a new or renamed file's name outlast a power cut. Windows has no such call.</summary>
    /// <exception cref="IOException">The disk did not take the name.</exception>
    public static void SyncFolderOf(string path)
    {
        if (OperatingSystem.IsWindows())
            return;
        using SafeFileHandle? folder = Posix.OpenFolder(FilePaths.FolderOf(path));
        if (folder is not null)
            Check(Posix.Sync(folder), path);
    }

    private static void Check(int error, string path)
    {
        if (error != 0 && !CannotSync.Contains(error))
            throw new IOException($"the disk did not take '{path}': {Marshal.GetPInvokeErrorMessage(error)}", error);
    }
}
