using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Statistics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A battery that gains only a little more than it spends is a random walk with a drift d and a variance σ² a slot. For
/// some multiple of σ²/d² slots it keeps coming back to where it holds the sensor back, and after that it never does.
/// What that costs is too little to see in any one window, and can still be many standard errors.
/// </summary>
internal static class BatteryDrift
{
    // A battery that wanders less than this share of what a free one does is held at its capacity.
    private const double Confined = 0.5;

    // Levels closer than this many of a replica's standard deviations have met, as in the pilot's other tests.
    private const double Near = 0.5;

    // A battery that wanders this far joins the two starts by chance alone, whether or not it ever settles.
    private const double WidestSettled = TwoNodePlan.Charge / 4;

    // How often noise alone may keep a pilot going for another window.
    private const double FalseAlarm = 0.01;

    /// <summary>
    /// Whether each battery has the same level from both starts, or has clearly left its low levels behind.
    /// </summary>
    /// <param name="plan">The point.</param>
    /// <param name="totals">Each start's totals from slot 0.</param>
    /// <param name="window">Each start's totals over the latest window.</param>
    public static bool HasSettled(
        PointPlan plan,
        (Sample Empty, Sample Loaded) totals,
        (Sample Empty, Sample Loaded) window
    )
    {
        int[] batteries = [.. plan.Batteries.Select(battery => battery.Node)];
        if (batteries.Length == 0)
            return true;
        double noise =
            Intervals.Student(1 - FalseAlarm / batteries.Length, Pilot.Replicas - 1) / Math.Sqrt(Pilot.Replicas);
        NodeStart[] loadedStart = plan.Start(loaded: true);
        Sample paired = totals.Loaded.Since(totals.Empty);
        return batteries.All(node => HaveMet(node) || HasEscaped(node));

        bool HaveMet(int node)
        {
            (Change empty, Change loaded) = (Change.Of(totals.Empty, node), Change.Of(totals.Loaded, node));
            double gap = loadedStart[node].Store + loaded.Mean - empty.Mean;
            double spread = Math.Min(empty.Spread, loaded.Spread),
                pairedSpread = Change.Of(paired, node).Spread;
            return spread <= WidestSettled
                && Math.Abs(gap) <= Math.Max(Near * spread, noise * Math.Min(pairedSpread, Math.Sqrt(2) * spread));
        }

        // A clear rise shows that the window is over twice σ²/d² long, and the warm-up is six windows or more.
        bool HasEscaped(int node)
        {
            (Change empty, Change loaded) = (Change.Of(window.Empty, node), Change.Of(window.Loaded, node));
            return empty.RisesClearly
                && (loaded.RisesClearly || (loaded.Spread <= Confined * empty.Spread && loaded.Mean >= -loaded.Spread));
        }
    }
}
