using Microsoft.Win32.SafeHandles;

namespace AoiMonteCarlo.Storage.Files;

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
