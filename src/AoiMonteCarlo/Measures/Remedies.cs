using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Measures;

/// <summary>Advice that is worked out from the run, so that it can be followed there.</summary>
internal static class Remedies
{
    /// <summary>Also for a reason that an older format stored without advice.</summary>
    public const string AnyLongerWarmup = "Use a longer warm-up, or auto.";

    // A transient fades about exponentially, so little is left of one that showed after a tenth of the time.
    private const double TimesLonger = 10;

    // A shorter warm-up costs so little that it is not worth proposing.
    private const double LeastProposedWarmup = 1e4;

    // The excess is itself a rough estimate.
    private const double Margin = 4;

    // What is proposed must leave room in a replica for the rest of the run.
    private const double MostProposed = Limits.SlotsPerReplica / 2;

    /// <summary>For a warm-up that was too short.</summary>
    public static string LongerWarmup(long warmup, bool wasAutomatic)
    {
        double longer = Math.Clamp(TimesLonger * warmup, LeastProposedWarmup, MostProposed);
        return longer <= warmup ? "No warm-up is long enough. Change the model so that it settles sooner."
            : wasAutomatic ? $"Give a longer warm-up yourself, such as {Numbers.Rounded(longer, digits: 1)} slots."
            : AnyLongerWarmup;
    }

    /// <summary>For a fault that is so many times too large, and falls as the root of the slots.</summary>
    public static string LongerRun(long slots, double excess, bool mayBeSolved) =>
        MoreSlots(
            excess * excess * slots,
            "Change the model so that this state is left sooner or costs less",
            mayBeSolved
        );

    /// <summary>For a run that needs about so many slots.</summary>
    /// <param name="otherwise">What to do if that is too many. It has no full stop.</param>
    public static string MoreSlots(double needed, string otherwise, bool mayBeSolved) =>
        Margin * needed < Limits.SlotsPerReplica / Margin
            ? OrSolve($"Use about {Numbers.Rounded(Margin * needed, digits: 1)} slots", mayBeSolved)
            : "No run is long enough. " + OrSolve(otherwise, mayBeSolved);

    /// <summary>Ends a sentence of advice.</summary>
    public static string OrSolve(string advice, bool mayBeSolved) => advice + (mayBeSolved ? ", or use solve." : ".");
}
