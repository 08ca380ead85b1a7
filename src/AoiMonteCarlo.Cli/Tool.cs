using AoiMonteCarlo.Cli.Parsing;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Cli.Verbs;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Storage.Files;

namespace AoiMonteCarlo.Cli;

/// <summary>Runs a command line, and turns each kind of failure into one message and an exit code.</summary>
internal static class Tool
{
    public static readonly Type[] Verbs =
    [
        typeof(RunVerb),
        typeof(RefineVerb),
        typeof(SolveVerb),
        typeof(DecisionsVerb),
        typeof(TraceVerb),
        typeof(ShowVerb),
        typeof(PlotVerb),
        typeof(ReproduceVerb),
        typeof(SubmitVerb),
        typeof(MergeVerb),
    ];

    public static int Run(string[] args, Terminal terminal)
    {
        try
        {
            Verb? verb = CommandLineReader.Read(args, Verbs, terminal.Output);
            int code = verb?.Execute(terminal) ?? ExitCode.Done;
            terminal.Output.Flush();
            return code;
        }
        catch (ExperimentException problem)
        {
            terminal.Errors.WriteLine("error: " + ControlCharacters.EscapeWithinLines(problem.Message));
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
        catch (Exception problem) when (Memory.RanOut(problem))
        {
            string cause =
                problem is InsufficientMemoryException
                    ? problem.Message
                    : $"out of memory: this process may use {Memory.Limit}. Give it more, or ask for less at once.";
            // The same command would only fail again, so it is not proposed.
            terminal.Errors.WriteLine("error: " + cause);
            return ExitCode.Failed;
        }
        catch (Exception problem)
        {
            // Anything unforeseen is a fault of ours, and its trace is what a report of it needs.
            string cause = problem switch
            {
                IOException or UnauthorizedAccessException or RunFailedException => problem.Message,
                _ when Disk.IsTooLarge(problem) => Disk.TooLarge,
                _ => problem.ToString(),
            };
            terminal.Errors.WriteLine($"error: {cause.TrimEnd('.')}. {terminal.HowToGoOn}".TrimEnd());
            return ExitCode.Failed;
        }
    }
}
