using System.Runtime.InteropServices;
using System.Text;
using AoiMonteCarlo.Cli;
using AoiMonteCarlo.Cli.Terminals;

// A long listing leaves in few writes, each the size of a pipe's buffer on Linux.
const int outputBufferSize = 1 << 16;

// SIGXFSZ, which would end the process at a limit on file size. Without it the write fails, as on a full disk.
const PosixSignal fileTooLarge = (PosixSignal)25;

Restart.IfLimitsNeedIt();
JitWarmup.BeginFor(args);
using CancellationTokenSource stop = new();
using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using PosixSignalRegistration terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
using PosixSignalRegistration? tooLarge = OperatingSystem.IsWindows()
    ? null
    : PosixSignalRegistration.Create(fileTooLarge, signal => signal.Cancel = true);

UTF8Encoding utf8 = new(encoderShouldEmitUTF8Identifier: false);
if (OperatingSystem.IsWindows())
    Console.OutputEncoding = utf8;

// It is never disposed, since a thread may still be watching the pipe when the process ends.
CancellationTokenSource closed = new();
StreamWriter output = new(StandardStreams.OpenOutput(closed), utf8, outputBufferSize) { NewLine = "\n" };
StreamWriter errors = new(StandardStreams.OpenErrors(), utf8) { NewLine = "\n", AutoFlush = true };
bool showsProgress = !Console.IsErrorRedirected;
Terminal terminal = new(output, errors, showsProgress, stop.Token) { OutputClosed = closed.Token };
return Tool.Run(args, terminal);

// The first signal asks for an orderly stop. A second one ends the process at once.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}
