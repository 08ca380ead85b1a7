using AoiMonteCarlo.Input;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Looks for a state in which the pilot's replicas lingered for long and very unequal times, on their way from either
/// start. What chance alone gets a replica out of, chance can put it back in. Such a stay may be too rare for a run to
/// see, and yet weigh more than the run's whole interval.
/// </summary>
internal sealed class SlowStateCheck : Check
{
    // Any start from empty is uneven at first. A pilot that ended sooner met no stay beyond that.
    private const long LongPilot = 1 << 17;

    // In a steady state the totals since slot 0 spread only two or three times as much as those of the last window.
    private const double Unusual = 20;

    // A wait for a chance event spreads by as much as its mean. A store that only drains spreads by far less.
    private const double LeastSpreadOfStay = 0.5;

    // Batteries that gain this many standard errors in a window grow for ever.
    private const double ErrorsCharging = 5;

    // One stay in a slow state may move a metric by this share of its half-width. Past it, the run saw too few.
    private const double ExcursionAllowed = 0.5;

    // An older format stored it with no subject and no advice.
    private static readonly Reason SlowState = new("slow_state", Status.NotConverged, found =>
        $"replicas lingered in a slow state on their way from {found.Subject ?? "empty"}, and one rare return to it "
        + $"would move an estimate by {found.RoughValue} half-widths, where {Numbers.Rounded(found.Limit)} "
        + $"is allowed. {found.Detail ?? "Use solve."}"
    );

    public override IEnumerable<Flag> Run(Evidence evidence) =>
        evidence.PilotOfNodes is PilotResult pilot
            ? FromEmpty(pilot, evidence).Concat(FromLoaded(pilot, evidence))
            : [];

    private static IEnumerable<Flag> FromEmpty(PilotResult pilot, Evidence evidence)
    {
        if (pilot is not { Coupling: Coupling.Agreed, Paths.Empty.Slots: >= LongPilot })
            return [];

        // A battery that now grows for ever has closed the way back.
        Estimate charging = pilot.Empty.Mean(evidence.Plan.Charging);
        return charging.Mean > ErrorsCharging * charging.StdError
            ? []
            : Flags("empty", pilot, evidence, metric => Spread(pilot.Paths.Empty, metric));
    }

    /// <summary>Where theory knows the policy's modes, it also knows that the loaded start only drains.</summary>
    private static IEnumerable<Flag> FromLoaded(PilotResult pilot, Evidence evidence)
    {
        return evidence.Plan.Scheduler.IsUnderstood ? [] : Flags("a loaded start", pilot, evidence, Stay);

        double Stay(Metric metric)
        {
            Term[] lead = evidence.Measurement.Lead(metric);
            (double[] loaded, double[] empty) = (pilot.Paths.Loaded.Evaluate(lead), pilot.Paths.Empty.Evaluate(lead));

            // Beside a queue that is always full, it is the empty start that strays.
            if (Math.Abs(loaded.Sum()) <= Math.Abs(empty.Sum()))
                return 0;

            double[] excesses = [.. loaded.Zip(empty, (one, other) => one - other)];
            Estimate excess = new ReplicaRegression(Pilot.Replicas).Mean(excesses);
            double spread = excess.StdError * Math.Sqrt(Pilot.Replicas);
            return pilot.IsLoadedStuck || spread > LeastSpreadOfStay * Math.Abs(excess.Mean)
                ? double.Hypot(spread, excess.Mean)
                : 0;
        }
    }

    /// <param name="stay">What one stay adds to a metric's total.</param>
    private static IEnumerable<Flag> Flags(
        string start,
        PilotResult pilot,
        Evidence evidence,
        Func<Metric, double> stay
    )
    {
        // The measured slots show the steady spread. It grows with a window's length no faster than this.
        Sample measured = evidence.Measurement.Whole;
        double length = (double)pilot.Empty.Slots / measured.Slots;
        double scale = Math.Max(length, Math.Sqrt(length));
        (Finding Finding, double Shift)[] stays =
        [
            .. from finding in evidence.Findings
            where finding is { StdError: > 0, HalfWidth: > 0 }
            let size = stay(finding.Metric)
            let usual = Math.Max(scale * Spread(measured, finding.Metric), evidence.Measurement.Unit(finding.Metric))
            where size > Unusual * usual
            select (finding, size / measured.Sum(finding.Metric.Divisor()) / finding.HalfWidth!.Value),
        ];

        // A slow state of the nodes shows most in one row, and moves the others with it. If no built-in row shows one,
        // a typed metric merely paid much for its start, unless it has variables of its own.
        return stays.Any(row => row.Finding.Metric.Typed is null)
            ? FlagAll(evidence.Unforced, Diagnose(stays.Max(row => row.Shift)))
            : stays
                .Where(row => row.Finding.Metric.Typed!.Dependencies.Watches.Length > 0)
                .SelectMany(row => FlagAll([row.Finding], Diagnose(row.Shift)));

        Diagnosis? Diagnose(double shift) =>
            shift > ExcursionAllowed
                ? new(SlowState, shift, ExcursionAllowed, start)
                {
                    Detail = Remedies.LongerRun(measured.Slots, shift / ExcursionAllowed, evidence.Plan.MayBeSolved),
                }
                : null;
    }

    /// <summary>The standard deviation of a replica's total about what the common ratio expects of it.</summary>
    private static double Spread(Sample sample, Metric metric)
    {
        double value = sample.Value(metric);
        if (double.IsNaN(value))
            return 0;

        Estimate residual = sample.Mean([.. metric.Numerator, .. metric.Divisor(-value)]);
        return residual.StdError * Math.Sqrt(sample.Replicas);
    }
}
