using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Simulation;

/// <summary>What the loaded starts of both models share. Each lies above where its point settles.</summary>
internal static class LoadedStart
{
    /// <summary>
    /// Chance alone seldom drains this, yet a sensor short of energy spends it in thousands of slots.
    /// </summary>
    public const double Charge = 1024;

    /// <summary>Enough that a battery which is nearly always empty still starts from a different state.</summary>
    public const double LeastCharge = 16;

    // A queue that is weighed against age settles near the weight over the spare service. This lies safely above.
    public const double Headroom = 1.25;

    /// <summary>Over the spare service, this gives a queue above where it settles.</summary>
    public static double QueueScale(double penaltyWeight) => Headroom * (penaltyWeight + 1);

    /// <summary>The level as far as a node's store can hold it.</summary>
    public static int Fit(double level, NetworkNode node) =>
        (int)Math.Min(Math.Min(level, Limits.LoadedStore), node.Capacity ?? int.MaxValue);
}
