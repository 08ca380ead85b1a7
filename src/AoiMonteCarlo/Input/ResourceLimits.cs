using System.Runtime.InteropServices;

namespace AoiMonteCarlo.Input;

/// <summary>What ulimit or a scheduler allows this process on Linux, in bytes. No limit is infinity.</summary>
internal static class ResourceLimits
{
    // RLIMIT_FSIZE, RLIMIT_DATA and RLIMIT_AS.
    private const int OfFileSize = 1;
    private const int OfData = 2;
    private const int OfAddressSpace = 9;

    public static double FileSize { get; } = Read(OfFileSize);

    public static double Data { get; } = Read(OfData);

    public static double AddressSpace { get; } = Read(OfAddressSpace);

    private static double Read(int resource) =>
        OperatingSystem.IsLinux() && getrlimit(resource, out Bounds bounds) == 0 && bounds.Soft != nuint.MaxValue
            ? bounds.Soft
            : double.PositiveInfinity;

    [DllImport("libc")]
    private static extern int getrlimit(int resource, out Bounds bounds);

    private record struct Bounds(nuint Soft, nuint Hard);
}
