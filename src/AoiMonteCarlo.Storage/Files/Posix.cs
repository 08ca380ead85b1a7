using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace AoiMonteCarlo.Storage.Files;

/// <summary>A file's type and owner, which .NET does not tell.</summary>
internal readonly record struct FileStatus(bool IsRegular, uint User, uint Group);

/// <summary>The system calls whose failures .NET hides, or that it lacks. None is for Windows.</summary>
internal static class Posix
{
    // EINTR, O_RDONLY, LOCK_EX and LOCK_NB, which Linux and macOS number alike.
    private const int Interrupted = 4;
    private const int ReadOnly = 0;
    private const int LockExclusive = 2;
    private const int LockWithoutWaiting = 4;

    // AT_FDCWD on Linux.
    private const int WorkingFolder = -100;

    // The user that tells fchown to keep the present one.
    private const uint Unchanged = uint.MaxValue;

    /// <summary>Returns 0, or the error's number.</summary>
    public static int Sync(SafeFileHandle file) => ErrorOf(() => fsync(Descriptor(file)));

    /// <summary>Returns 0, or the error's number.</summary>
    public static int Lock(SafeFileHandle file) =>
        ErrorOf(() => flock(Descriptor(file), LockExclusive | LockWithoutWaiting));

    /// <summary>Null if the folder may not be read.</summary>
    public static SafeFileHandle? OpenFolder(string path)
    {
        int descriptor = open(Terminated(path), ReadOnly);
        return descriptor >= 0 ? new(descriptor, ownsHandle: true) : null;
    }

    /// <summary>ENOENT.</summary>
    private static int NoSuchFile => 2;

    /// <summary>Null if there is no such file, and off Linux, where the record's layout differs by system.</summary>
    public static FileStatus? Status(string path)
    {
        // S_IFMT and S_IFREG.
        const int typeBits = 0xF000;
        const int regular = 0x8000;
        return Describe(WorkingFolder, path) is Statx record
            ? new((record.Mode & typeBits) == regular, record.User, record.Group)
            : null;
    }

    /// <summary>Whether an open file was removed from its path, or replaced there. Only Linux tells.</summary>
    public static bool HasLostName(SafeFileHandle file, string path) =>
        Describe(Descriptor(file), path: "") is Statx open
        && (
            Describe(WorkingFolder, path) is Statx named
                ? named.Inode != open.Inode
                : Marshal.GetLastPInvokeError() == NoSuchFile
        );

    /// <summary>Only root may give a file away, but any member of a group may give it the group.</summary>
    public static void TrySetOwner(SafeFileHandle file, FileStatus like)
    {
        if (fchown(Descriptor(file), like.User, like.Group) != 0)
            _ = fchown(Descriptor(file), Unchanged, like.Group);
    }

    /// <summary>With an empty path, it describes the descriptor's own file.</summary>
    private static Statx? Describe(int descriptor, string path)
    {
        // AT_EMPTY_PATH, and STATX_TYPE with STATX_UID, STATX_GID and STATX_INO.
        const int allowEmptyPath = 0x1000;
        const int wanted = 0x119;
        try
        {
            if (!OperatingSystem.IsLinux())
                return null;
            return statx(descriptor, Terminated(path), allowEmptyPath, wanted, out Statx record) == 0 ? record : null;
        }
        catch (EntryPointNotFoundException)
        {
            return null;
        }
    }

    private static int Descriptor(SafeFileHandle file) => (int)file.DangerousGetHandle();

    private static byte[] Terminated(string path) => Encoding.UTF8.GetBytes(path + '\0');

    private static int ErrorOf(Func<int> call)
    {
        while (call() != 0)
        {
            int error = Marshal.GetLastPInvokeError();
            if (error != Interrupted)
                return error;
        }
        return 0;
    }

    [DllImport("libc", SetLastError = true)]
    private static extern int fsync(int descriptor);

    [DllImport("libc", SetLastError = true)]
    private static extern int flock(int descriptor, int operation);

    [DllImport("libc")]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc")]
    private static extern int fchown(int descriptor, uint user, uint group);

    [DllImport("libc", SetLastError = true)]
    private static extern int statx(int folder, byte[] path, int flags, uint wanted, out Statx record);

    /// <summary>The fields that we need of Linux's struct statx, at their places in it.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct Statx
    {
        [FieldOffset(20)]
        public uint User;

        [FieldOffset(24)]
        public uint Group;

        [FieldOffset(28)]
        public ushort Mode;

        [FieldOffset(32)]
        public ulong Inode;
    }
}
