namespace AoiMonteCarlo.Cli.Study;

internal enum Outcome
{
    Holds,
    HoldsInPart,
    DoesNotHold,
}

/// <summary>The check of one part of a claim, and a clause with the numbers behind it.</summary>
internal readonly record struct ClaimPart(bool Passes, string Numbers)
{
    public string Sentence => char.ToUpperInvariant(Numbers[0]) + Numbers[1..] + ".";
}

/// <summary>A claim of the paper, what this run's numbers say of it, and those numbers.</summary>
internal sealed record Verdict(string Claim, Outcome Outcome, string Numbers)
{
    public string Word =>
        Outcome switch
        {
            Outcome.Holds => "holds",
            Outcome.HoldsInPart => "holds in part",
            _ => "does not hold",
        };

    /// <summary>The outcome is whether all, some or none of the parts pass.</summary>
    public static Verdict Of(string claim, IEnumerable<ClaimPart> checks)
    {
        ClaimPart[] parts = [.. checks];
        string numbers = string.Join(' ', parts.Select(part => part.Sentence));
        return new(claim, OutcomeOf(parts), numbers);
    }

    private static Outcome OutcomeOf(ClaimPart[] parts)
    {
        if (parts.All(part => part.Passes))
            return Outcome.Holds;
        return parts.Any(part => part.Passes) ? Outcome.HoldsInPart : Outcome.DoesNotHold;
    }
}
