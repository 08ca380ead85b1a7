using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Measures;

/// <summary>Advice that is worked out from the run.</summary>
internal static class Remedies
{
    // The excess is itself a rough estimate.
    private const double Margin = 4;

    /// <summary>For a fault that is so many times too large, and falls as the root of the slots.</summary>
    public static string LongerRun(long slots, double excess)
    {
        double needed = Margin * excess * excess * slots;
        return needed < Limits.SlotsPerReplica / Margin
            ? $"Use at least {Numbers.Rounded(needed, digits: 1)} slots, or solve."
            : "No run is long enough. Use solve, or change the model so that this state is left sooner or costs less.";
    }
}
