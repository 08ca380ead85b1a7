namespace AoiMonteCarlo;

/// <summary>Bad input. The message names the cause and what is allowed.</summary>
public sealed class ExperimentException : Exception
{
    /// <summary>Creates the exception with a message for the user.</summary>
    public ExperimentException(string message)
        : base(message) { }

    internal ExperimentException(FormattableString message, string? setting)
        : base(FormattableString.Invariant(message)) => Setting = setting;

    /// <summary>The setting at fault, so that a front end can say where it was given.</summary>
    internal string? Setting { get; }
}
