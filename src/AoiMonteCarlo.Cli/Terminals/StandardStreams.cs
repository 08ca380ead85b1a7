using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace AoiMonteCarlo.Cli.Terminals;

/// <summary>
/// What .NET's console does not tell: that the reader of a pipe has gone, and how wide standard error is.
/// </summary>
internal static class StandardStreams
{
    private const int OutputDescriptor = 1;
    private const int ErrorDescriptor = 2;

    /// <summary>
    /// Standard output. Once nothing reads it, <paramref name="closed"/> is cancelled and writes go nowhere.
    /// </summary>
    public static Stream OpenOutput(CancellationTokenSource closed)
    {
        if (OperatingSystem.IsWindows())
            return Console.IsOutputRedirected ? OpenOnWindows(closed) : ConsoleOutput();
        if (Console.IsOutputRedirected)
            new Thread(() => AwaitHangUp(closed)) { IsBackground = true }.Start();
        return ConsoleOutput();
    }

    /// <summary>Standard error. A message that it does not take is dropped, and the work goes on.</summary>
    public static Stream OpenErrors() => new GuardedOutput(Console.OpenStandardError(), failed: _ => { });

    /// <summary>The columns of the terminal that standard error goes to, or null if it does not say.</summary>
    public static int? ErrorColumns()
    {
        try
        {
            // The console's own answer is for standard output, which often goes to a file.
            int columns = OperatingSystem.IsLinux() ? ErrorColumnsOnLinux() : Console.WindowWidth;
            return columns > 0 ? columns : null;
        }
        catch (IOException)
        {
            return null;
        }
    }

    private static GuardedOutput ConsoleOutput() =>
        new(Console.OpenStandardOutput(), cause => throw new IOException($"cannot write to standard output: {cause}"));

    private static int ErrorColumnsOnLinux()
    {
        const int getWindowSize = 0x5413;
        return ioctl(ErrorDescriptor, getWindowSize, out WindowSize size) == 0 ? size.Columns : 0;
    }

    private static void AwaitHangUp(CancellationTokenSource closed)
    {
        const short error = 0x8;
        const short hungUp = 0x10;
        const int forever = -1;
        const int interrupted = 4;
        PollRequest request = new() { Descriptor = OutputDescriptor, Wanted = hungUp };
        while (poll(ref request, 1, forever) < 0)
        {
            if (Marshal.GetLastPInvokeError() != interrupted)
                return;
        }
        if ((request.Happened & (error | hungUp)) != 0)
            closed.Cancel();
    }

    private static GuardedOutput OpenOnWindows(CancellationTokenSource closed)
    {
        const int standardOutput = -11;
        SafeFileHandle handle = new(GetStdHandle(standardOutput), ownsHandle: false);
        FileStream stream = new(handle, FileAccess.Write, bufferSize: 0);
        // A failed write is the only sign on Windows that a pipe's reader has gone.
        return stream.CanSeek ? ConsoleOutput() : new(stream, failed: _ => closed.Cancel());
    }

    [DllImport("libc", SetLastError = true)]
    private static extern int poll(ref PollRequest request, nuint count, int milliseconds);

    [DllImport("libc")]
    private static extern int ioctl(int descriptor, nuint request, out WindowSize size);

    [DllImport("kernel32")]
    private static extern nint GetStdHandle(int which);

    private record struct PollRequest(int Descriptor, short Wanted, short Happened);

    private record struct WindowSize(ushort Rows, ushort Columns, ushort PixelsAcross, ushort PixelsDown);
}
