namespace AoiMonteCarlo.Cli.Terminals;

/// <summary>Work that failed through no fault of the input.</summary>
internal sealed class RunFailedException(string message) : Exception(message);
