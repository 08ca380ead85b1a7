using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Statistics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Looks for a state in which replicas lingered for long and very unequal times on their way from empty. What chance
/// alone gets a replica out of, chance can put it back in. Such a stay may be too rare for a run to see, and yet
/// weigh more than the run's whole interval.
/// </summary>
internal static class SlowStates
{
    private const long LongPilot = 1 << 17;

    /// <summary>In a steady state a pilot's totals since slot 0 spread only two or three times as much as those of its last window.</summary>
    private const double Unusual = 20;

    /// <summary>
    /// For each metric, the size of one stay in its totals, or 0. Null if the pilot was too short to hold such a state,
    /// or if a battery that now grows for ever has closed the way back.
    /// </summary>
    public static double[]? Excursions(PointPlan plan, PilotVerdict pilot, Sample measured)
    {
        if (
            pilot.SinceEmpty is not { Slots: >= LongPilot } path
            || new ReplicaRegression(Pilot.Replicas).Mean(pilot.Empty.Evaluate(plan.Charging)) is var charge
                && charge.Mean > 5 * charge.StdError
        )
            return null;

        // The measured slots show the steady spread. It grows with a window's length no faster than this.
        double length = (double)pilot.Empty.Slots / measured.Slots,
            scale = Math.Max(length, Math.Sqrt(length));
        return Array.ConvertAll(plan.Metrics, metric =>
            Spread(path, metric) is var stay && stay > Unusual * Math.Max(scale * Spread(measured, metric), 1)
                ? stay
                : 0
        );
    }

    private static double Spread(Sample sample, Metric metric)
    {
        double value = sample.Value(metric);
        return double.IsNaN(value)
            ? 0
            : new ReplicaRegression(sample.Replicas)
                .Mean(sample.Evaluate([.. metric.Numerator, new(metric.Denominator, -value)]))
                .StdError * Math.Sqrt(sample.Replicas);
    }
}
