using AoiMonteCarlo.Cli.Parsing;
using AoiMonteCarlo.Guards;

namespace AoiMonteCarlo.Cli;

internal static class ExitCode
{
    public const int Done = 0,
        Failed = 1,
        BadInput = 2,
        NotOk = 3,
        Interrupted = 130;
}

/// <summary>Where a verb writes, and how it learns that it should stop. Results go to one stream and all else to the other.</summary>
internal sealed record Terminal(
    TextWriter Output,
    TextWriter Errors,
    bool ShowsProgress,
    CancellationToken Cancellation
)
{
    /// <summary>What to tell a user whose command was cut short.</summary>
    public string? HowToGoOn { get; set; }

    /// <summary>Cancelled once nothing reads the output, as when it is piped to head.</summary>
    public CancellationToken OutputClosed { get; init; }

    public bool IsRead => !OutputClosed.IsCancellationRequested;

    /// <summary>For work that is only for the output: it stops at an interruption, and at a closed pipe.</summary>
    public CancellationTokenSource WhileRead() =>
        CancellationTokenSource.CreateLinkedTokenSource(Cancellation, OutputClosed);

    public void Warn(string message) => Errors.WriteLine("warning: " + message);
}

/// <summary>Work that failed through no fault of the input.</summary>
internal sealed class RunFailedException(string message) : Exception(message);

/// <summary>Runs a command line, and turns each kind of failure into one message and an exit code.</summary>
internal static class Tool
{
    public static int Run(string[] args, Terminal terminal)
    {
        try
        {
            int code = CommandLineReader.Read(args, terminal.Output)?.Execute(terminal) ?? ExitCode.Done;
            terminal.Output.Flush();
            return code;
        }
        catch (ExperimentException problem)
        {
            terminal.Errors.WriteLine("error: " + problem.Message);
            return ExitCode.BadInput;
        }
        catch (OperationCanceledException) when (!terminal.IsRead && !terminal.Cancellation.IsCancellationRequested)
        {
            return ExitCode.Done;
        }
        catch (OperationCanceledException)
        {
            terminal.Errors.WriteLine($"Interrupted. {terminal.HowToGoOn}".TrimEnd());
            return ExitCode.Interrupted;
        }
        catch (Exception problem) when (problem.GetBaseException() is OutOfMemoryException)
        {
            // The same command would only fail again, so it is not proposed.
            terminal.Errors.WriteLine(
                "error: "
                    + (
                        problem is InsufficientMemoryException
                            ? problem.Message
                            : $"out of memory: this process may use {Memory.Limit}. Give it more, or ask for less at once."
                    )
            );
            return ExitCode.Failed;
        }
        catch (Exception problem)
        {
            // Anything unforeseen is a fault of ours, and its trace is what a report of it needs.
            string cause = problem switch
            {
                IOException or UnauthorizedAccessException or RunFailedException => problem.Message,
                _ => problem.ToString(),
            };
            terminal.Errors.WriteLine($"error: {cause.TrimEnd('.')}. {terminal.HowToGoOn}".TrimEnd());
            return ExitCode.Failed;
        }
    }
}
