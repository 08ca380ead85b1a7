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

/// <summary>The paper's claims in the order of the report, each with its check.</summary>
internal static class Claims
{
    private static readonly (string Claim, Func<Evidence, IEnumerable<ClaimPart>> Check)[] All =
    [
        ("DPP has lower AoI than PRA, more so at high λ and under weak MPR", AgeChecks.DppBeatsPra),
        ("DPP's AoI drops suddenly at some λ, then rises", AgeChecks.SuddenDrop),
        ("Under weak MPR the nodes never send together; under strong they do above some λ", ChoiceChecks.BothSend),
        ("Idle slots vanish near λ = 0.4", ChoiceChecks.IdleVanishes),
        ("At λ = 0.7, AoI stops depending on δ above a threshold", AgeChecks.FlatInDelta),
        ("DPP's peak AoI is flat, then rises, and meets PRA's at high λ under strong MPR", PeakAgeChecks.Shape),
        ("The best policy for peak AoI is not the best for AoI", PeakAgeChecks.DifferentOptima),
        ("DPP's AoI and peak AoI are close at λ = 0.3 and far apart at 0.7", PeakAgeChecks.CloseThenApart),
        ("A larger V converges more slowly", TradeOffChecks.SlowerWithV),
        ("The DPP queue stays within its bound", TradeOffChecks.QueueBound),
        ("Under PRA, AoI = peak AoI = 1/(p̄2·m)", RandomAccessChecks.Formula),
        ("The largest stable q2 is best", RandomAccessChecks.LargestQ2),
        ("A larger V gives a lower AoI", TradeOffChecks.LowerWithV),
        ("10⁶ slots reach the steady state", AgeChecks.RunLength),
    ];

    public static Verdict[] Judge(Evidence evidence) =>
        Array.ConvertAll(All, entry => Verdict.Of(entry.Claim, entry.Check(evidence)));
}
