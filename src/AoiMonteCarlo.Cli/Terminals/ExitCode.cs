namespace AoiMonteCarlo.Cli.Terminals;

internal static class ExitCode
{
    public const int Done = 0,
        Failed = 1,
        BadInput = 2,
        NotOk = 3,
        Interrupted = 130;
}

/// <summary>Work that failed through no fault of the input.</summary>
internal sealed class RunFailedException(string message) : Exception(message);
