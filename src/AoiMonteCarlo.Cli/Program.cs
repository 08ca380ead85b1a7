using System.Runtime.InteropServices;
using System.Text;
using AoiMonteCarlo.Cli;
using AoiMonteCarlo.Cli.Terminals;

using CancellationTokenSource stop = new();
using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop),
    terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

UTF8Encoding utf8 = new(encoderShouldEmitUTF8Identifier: false);
if (OperatingSystem.IsWindows())
    Console.OutputEncoding = utf8;

// It is never disposed, since a thread may still be watching the pipe when the process ends.
CancellationTokenSource closed = new();
StreamWriter output = new(StandardStreams.OpenOutput(closed), utf8, bufferSize: 1 << 16) { NewLine = "\n" };
StreamWriter errors = new(Console.OpenStandardError(), utf8) { NewLine = "\n", AutoFlush = true };
return Tool.Run(
    args,
    new(output, errors, ShowsProgress: !Console.IsErrorRedirected, stop.Token) { OutputClosed = closed.Token }
);

// The first signal asks for an orderly stop. A second one ends the process at once.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}
