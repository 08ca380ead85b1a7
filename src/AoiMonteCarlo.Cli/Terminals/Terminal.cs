namespace AoiMonteCarlo.Cli.Terminals;

/// <summary>
/// Where a verb writes, and how it learns that it should stop. Results go to one stream and all else to the other.
/// </summary>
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

    /// <summary>How often a line of progress is written where no bar can be shown.</summary>
    public TimeSpan LogInterval { get; init; } = TimeSpan.FromMinutes(1);

    public bool IsRead => !OutputClosed.IsCancellationRequested;

    /// <summary>For work that is only for the output: it stops at an interruption, and at a closed pipe.</summary>
    public CancellationTokenSource WhileRead() =>
        CancellationTokenSource.CreateLinkedTokenSource(Cancellation, OutputClosed);

    public void Warn(string message) => Errors.WriteLine("warning: " + ControlCharacters.EscapeWithinLines(message));
}
