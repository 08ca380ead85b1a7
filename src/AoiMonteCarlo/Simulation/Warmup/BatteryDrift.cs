using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;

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

    // A battery that wanders this far joins the two starts by chance alone, whether or not it ever settles.
    private const double WidestSettled = LoadedStart.Charge / 4;

    // How often noise alone may keep a pilot going for another window.
    private const double FalseAlarm = 0.01;

    /// <summary>Whether each battery has the same level from both starts, or has left its low levels behind.</summary>
    /// <param name="totals">The totals from slot 0.</param>
    /// <param name="window">The totals over the latest window.</param>
    public static bool HasSettled(PointPlan plan, Start loadedStart, BothStarts totals, BothStarts window)
    {
        int[] batteries = [.. plan.Batteries];
        if (batteries.Length == 0)
            return true;
        double errors = Intervals.Student(1 - FalseAlarm / batteries.Length, Pilot.Replicas - 1);
        double noise = errors / Math.Sqrt(Pilot.Replicas);

        Sample paired = totals.Loaded.Since(totals.Empty);
        return batteries.All(node => HaveMet(node) || HasEscaped(window, node));

        bool HaveMet(int node)
        {
            StoreChange empty = StoreChange.Of(totals.Empty, node);
            StoreChange loaded = StoreChange.Of(totals.Loaded, node);
            double gap = loadedStart.Levels[node].Store + loaded.Mean - empty.Mean;
            double spread = Math.Min(empty.Spread, loaded.Spread);
            double spreadOfGap = Math.Min(StoreChange.Of(paired, node).Spread, Math.Sqrt(2) * spread);
            double allowed = Math.Max(PilotWindows.NearInSpreads * spread, noise * spreadOfGap);
            return spread <= WidestSettled && Math.Abs(gap) <= allowed;
        }
    }

    /// <summary>
    /// A clear rise shows that the window is over twice σ²/d², and the warm-up is six windows or more.
    /// </summary>
    private static bool HasEscaped(BothStarts window, int node)
    {
        StoreChange empty = StoreChange.Of(window.Empty, node);
        StoreChange loaded = StoreChange.Of(window.Loaded, node);
        bool staysFull = loaded.Spread <= Confined * empty.Spread && loaded.Mean >= -loaded.Spread;
        return empty.RisesClearly && (loaded.RisesClearly || staysFull);
    }
}
