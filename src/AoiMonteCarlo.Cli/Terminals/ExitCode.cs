namespace AoiMonteCarlo.Cli.Terminals;

/// <summary>Work that failed through no fault of the input.</summary>
internal sealed class RunFailedException(string message) : Exception(message);

internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int NotOk = 3;
    public const int Interrupted = 130;
}
