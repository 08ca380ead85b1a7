namespace AoiMonteCarlo.Language;

/// <summary>How a setting that was not given follows from others, for a formula that reads it.</summary>
/// <param name="Reads">The names that it follows from, as formulas spell them.</param>
/// <param name="Value">Takes their values in that order.</param>
internal sealed record Derivation(string[] Reads, Func<double[], double> Value)
{
    /// <summary>
    /// The capacity of a collision channel, which may be infinite, and 2 on any other. No formula can spell it.
    /// </summary>
    public const string UsualSenders = "usual senders";
}
