using AoiMonteCarlo.Input;

namespace AoiMonteCarlo;

/// <summary>Bad input. The message names the cause and what is allowed.</summary>
public sealed class ExperimentException : Exception
{
    /// <summary>Creates the exception with a message for the user.</summary>
    public ExperimentException(string message)
        : base(message) => Cause = message;

    internal ExperimentException(InvariantText message, string? setting)
        : this(message.ToString()) => Setting = setting;

    internal ExperimentException(Place? place, string cause, string? setting = null)
        : base(place is null ? cause : $"{place}: {cause}") => (Place, Cause, Setting) = (place, cause, setting);

    /// <summary>Where the mistake is, if the message begins with that.</summary>
    internal Place? Place { get; }

    /// <summary>The message without its place.</summary>
    internal string Cause { get; }

    /// <summary>The setting at fault, so that a front end can say where it was given.</summary>
    internal string? Setting { get; }

    /// <summary>The cause is the setting's name, and then what is wrong with its value.</summary>
    internal bool IsAboutValue { get; init; }

    /// <summary>For a formula, its text and the texts that may have been meant.</summary>
    internal (string Text, string[] Meant)? Mends { get; init; }

    internal bool IsUnknownKey { get; init; }

    /// <summary>A refusal that begins with a setting's name, and then a colon or a verb.</summary>
    internal static ExperimentException About(string setting, InvariantText reason, string joint = ": ") =>
        new($"{setting}{joint}{reason.ToString()}", setting) { IsAboutValue = true };
}

/// <summary>A file with a line and a column that count from 1, or an option alone.</summary>
internal sealed record Place(string Origin, int Line = 0, int Column = 0)
{
    public override string ToString() => Line == 0 ? Origin : $"{Origin}, line {Line}, column {Column}";
}
