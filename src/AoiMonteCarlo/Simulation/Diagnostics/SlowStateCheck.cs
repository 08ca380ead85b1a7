using AoiMonteCarlo.Input;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Looks for a state in which replicas lingered for long and very unequal times on their way from empty. What chance
/// alone gets a replica out of, chance can put it back in. Such a stay may be too rare for a run to see, and yet
/// weigh more than the run's whole interval.
/// </summary>
internal sealed class SlowStateCheck : Check
{
    // A pilot that ended sooner met no stay long enough to matter.
    private const long LongPilot = 1 << 17;

    // In a steady state the totals since slot 0 spread only two or three times as much as those of the last window.
    private const double Unusual = 20;

    // Batteries that gain this many standard errors in a window grow for ever.
    private const double ErrorsCharging = 5;

    // One stay in a slow state may move a metric by this share of its half-width. Past it, the run saw too few.
    private const double ExcursionAllowed = 0.5;

    private static readonly Reason SlowState = new("slow_state", Status.NotConverged, found =>
        "replicas lingered in a slow state on their way from empty, and one rare return to it would "
        + $"move an estimate by {found.RoughValue} half-widths, where {Numbers.Rounded(found.Limit)} "
        + "is allowed. Use many more slots, or solve."
    );

    /// <summary>A slow state shows most in one metric, and moves the others with it.</summary>
    public override IEnumerable<Flag> Run(Evidence evidence) => FlagAll(evidence.Unforced, FindSlowState(evidence));

    private static Diagnosis? FindSlowState(Evidence evidence)
    {
        Sample measured = evidence.Measurement.Whole;
        if (
            evidence.PilotOfNodes is not PilotResult pilot
            || Excursions(evidence.Plan, pilot, measured) is not double[] sizes
        )
            return null;

        foreach ((Finding finding, double size) in evidence.Findings.Zip(sizes))
        {
            if (size == 0 || finding.HalfWidth is not (> 0 and double halfWidth))
                continue;

            double shift = size / measured.Sum(new Term(finding.Metric.Denominator));
            if (shift > ExcursionAllowed * halfWidth)
                return new(SlowState, shift / halfWidth, ExcursionAllowed);
        }

        return null;
    }

    /// <summary>
    /// For each metric, the size of one stay in its totals, or 0. Null if the pilot was too short to hold such a state,
    /// or if a battery that now grows for ever has closed the way back.
    /// </summary>
    private static double[]? Excursions(PointPlan plan, PilotResult pilot, Sample measured)
    {
        if (pilot.SinceEmpty is not { Slots: >= LongPilot } path)
            return null;
        Estimate charging = pilot.Empty.Mean(plan.Charging);
        if (charging.Mean > ErrorsCharging * charging.StdError)
            return null;

        // The measured slots show the steady spread. It grows with a window's length no faster than this.
        double length = (double)pilot.Empty.Slots / measured.Slots;
        double scale = Math.Max(length, Math.Sqrt(length));
        return Array.ConvertAll(plan.Metrics, Stay);

        double Stay(Metric metric)
        {
            // A pilot keeps a formula's totals for one window only.
            if (metric.Typed is not null)
                return 0;

            double spread = Spread(path, metric);
            double steady = Math.Max(scale * Spread(measured, metric), 1);
            return spread > Unusual * steady ? spread : 0;
        }
    }

    /// <summary>The standard deviation of a replica's total about what the common ratio expects of it.</summary>
    private static double Spread(Sample sample, Metric metric)
    {
        double value = sample.Value(metric);
        if (double.IsNaN(value))
            return 0;
        Estimate residual = sample.Mean([.. metric.Numerator, new(metric.Denominator, -value)]);
        return residual.StdError * Math.Sqrt(sample.Replicas);
    }
}
