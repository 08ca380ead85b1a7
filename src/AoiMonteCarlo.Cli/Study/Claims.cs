namespace AoiMonteCarlo.Cli.Study;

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
