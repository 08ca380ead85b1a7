using static AoiMonteCarlo.Cli.Study.Terms;

namespace AoiMonteCarlo.Cli.Study;

/// <summary>The checks of how often drift-plus-penalty makes each choice.</summary>
internal static class ChoiceChecks
{
    // A smaller share of slots cannot be told from zero in a figure.
    private const double NegligibleShare = 0.001;

    // Where the paper says that idle slots vanish.
    private const double VanishingLambda = 0.4;

    // "Near" admits one step of the quick grid, which is 0.05, but not two.
    private const double NearLambda = 0.075;

    public static IEnumerable<ClaimPart> BothSend(Evidence evidence)
    {
        Reading[] weak = evidence.Share("share_both", Weak);
        bool never = weak.All(reading => reading.Mean == 0);
        double largest = weak.Max(reading => reading.Mean);
        yield return new(never, $"weak: the largest share of slots with both is {Quote(largest)}");

        Reading[] strong = evidence.Share("share_both", Strong);
        int first = Array.FindIndex(strong, reading => reading.Mean > NegligibleShare);
        bool startsAndGoesOn = first > 0 && strong[first..].All(reading => reading.Mean > 0);
        string numbers =
            first < 0
                ? $"strong: it never passes {Percent(NegligibleShare)}"
                : $"strong: it passes {Percent(NegligibleShare)} at λ = {Quote(strong[first].X)}";
        yield return new(startsAndGoesOn, numbers);
    }

    public static IEnumerable<ClaimPart> IdleVanishes(Evidence evidence) =>
        Channels.Select(channel => IdleVanishes(evidence, channel));

    private static ClaimPart IdleVanishes(Evidence evidence, string channel)
    {
        Reading[] idle = evidence.Share("share_idle", channel);
        int goneFrom = idle.IndexAfterLast(reading => reading.Mean > NegligibleShare);
        if (goneFrom == idle.Length)
            return new(false, $"{channel}: they never fall below {Percent(NegligibleShare)}");

        double lambda = idle[goneFrom].X;
        bool isNear = Math.Abs(lambda - VanishingLambda) < NearLambda;
        return new(isNear, $"{channel}: they are below {Percent(NegligibleShare)} from λ = {Quote(lambda)}");
    }
}
