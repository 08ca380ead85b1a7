using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Measures;

/// <summary>Advice that is worked out from the run.</summary>
internal static class Remedies
{
    /// <summary>Also for a reason that an older format stored without advice.</summary>
    public const string AnyLongerWarmup = "Use a longer warm-up, or auto.";

    // A transient fades about exponentially, so little is left of one that showed after a tenth of the time.
    private const double TimesLonger = 10;

    // The excess is itself a rough estimate.
    private const double Margin = 4;

    /// <summary>For a warm-up that was too short.</summary>
    public static string LongerWarmup(long warmup, bool wasAutomatic) =>
        wasAutomatic
            ? $"Give a longer warm-up yourself, such as {Numbers.Rounded(TimesLonger * warmup, digits: 1)} slots."
            : AnyLongerWarmup;

    /// <summary>For a fault that is so many times too large, and falls as the root of the slots.</summary>
    public static string LongerRun(long slots, double excess)
    {
        double needed = Margin * excess * excess * slots;
        return needed < Limits.SlotsPerReplica / Margin
            ? $"Use about {Numbers.Rounded(needed, digits: 1)} slots, or solve."
            : "No run is long enough. Use solve, or change the model so that this state is left sooner or costs less.";
    }
}
