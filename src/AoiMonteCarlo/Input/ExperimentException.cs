using AoiMonteCarlo.Input;

namespace AoiMonteCarlo;

/// <summary>Bad input. The message names the cause and what is allowed.</summary>
public sealed class ExperimentException : Exception
{
    /// <summary>Creates the exception with a message for the user.</summary>
    public ExperimentException(string message)
        : base(message) { }

    internal ExperimentException(InvariantText message, string? setting)
        : base(message.ToString()) => Setting = setting;

    /// <summary>The setting at fault, so that a front end can say where it was given.</summary>
    internal string? Setting { get; }

    /// <summary>Whether the message already begins with a file, a line and a column.</summary>
    internal bool IsLocated { get; init; }

    /// <summary>A refusal that begins with the name of the setting at fault.</summary>
    internal static ExperimentException About(string setting, InvariantText reason) =>
        new($"{setting}: {reason.ToString()}", setting);
}
