using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>Gives each metric of a measurement its estimate and status. The first check it fails names a row.</summary>
internal sealed class Assessment
{
    // A bias of this share of the half-width costs a 95% interval about 3 points of coverage. The gap overstates it.
    private const double GapAllowed = 0.25;

    // These shifts are reckoned on the high side, so they may be a larger share of the half-width than a gap.
    private const double StoreShiftAllowed = 0.5;

    // One stay in a slow state may move a metric by this share of its half-width. Past it, the run saw too few.
    private const double ExcursionAllowed = 0.5;

    private readonly Measurement _measurement;
    private readonly PointPlan _plan;
    private readonly RunRules _rules;
    private readonly PilotResult? _pilot;
    private readonly MetricEstimator _estimator;

    public Assessment(
        Measurement measurement,
        RunRules rules,
        PilotResult? pilot,
        Func<FaultOccurrence, Diagnosis>? describe = null
    )
    {
        _measurement = measurement;
        _plan = measurement.Plan;
        _rules = rules;

        // Beside a numeric warm-up, a policy that theory knows gets a pilot only for the sake of formulas.
        _pilot = _plan.Scheduler.IsUnderstood && rules.Warmup is not null ? null : pilot;

        // Controls leave little but the window's edge effects, which have mean zero only in a steady state.
        _estimator = new(measurement, rules, useControls: rules.UsesControls && !WarmupFellShort);
        Faults faults = new(measurement, describe);
        Findings = Array.ConvertAll(_plan.Metrics, metric => faults.Invalid(metric) ?? _estimator.Estimate(metric));
        FormulaChecks? formulas = _plan.Formulas is null ? null : new(measurement, pilot, Findings);
        CheckStability();
        formulas?.CheckMetrics(pilotChoseWarmup: rules.Warmup is null);
        CheckArrivalTimes();
        CheckModes();
        formulas?.CheckVariables();

        BesideGrowth besideGrowth = new(measurement, Findings);
        besideGrowth.CheckTurns();
        CheckGaps();
        CheckExcursions();
        DriftCheck.Apply(Findings, measurement, _estimator.UsedControls, WarmupIsVouchedFor);
        CheckStores();
        formulas?.CheckLevels();
        formulas?.CheckTails();
        besideGrowth.CheckEmptySlots(pilotChoseWarmup: rules.Warmup is null);
        PassOnToTails();
    }

    public Finding[] Findings { get; }

    /// <summary>Whether the pilot chose the warm-up, and saw the two starts meet.</summary>
    private bool WarmupIsVouchedFor => _rules.Warmup is null && _pilot?.Coupling == Coupling.Agreed;

    /// <summary>Whether the pilot chose the warm-up, and reached its limit first.</summary>
    private bool WarmupFellShort => _rules.Warmup is null && _pilot?.Coupling == Coupling.Unsettled;

    public double[][] ReplicaValues() =>
        Array.ConvertAll(Findings, finding =>
            finding.Status == Status.Invalid ? [] : _estimator.ReplicaValues(finding.Metric)
        );

    private void CheckStability()
    {
        foreach (Finding finding in Findings)
        {
            // With no update there is no peak, and the row says that instead.
            bool hasNoPeak = finding is { Metric.Kind: MetricKind.PeakAoi, Mean: null };
            if (hasNoPeak || finding.Status == Status.Invalid || !Grows(finding.Metric))
                continue;

            finding.Diagnosis = new(
                finding.Metric.Kind.IsAge() && !GrowsWithQueue(finding.Metric)
                    ? Reasons.GrowingAge
                    : Reasons.GrowingQueue
            );

            // A window that the user chose has an average. One that the engine chose would only mislead.
            if (_rules.Warmup is null)
                finding.DropEstimate();
        }
    }

    private bool GrowsWithQueue(Metric age) =>
        _plan.QueuesBehind(age).Any(queue => Grows(new(MetricKind.Queue, age.NodeName, queue)));

    private bool Grows(Metric metric)
    {
        bool wasSeenTo =
            _pilot is { Growing.Count: > 0 }
            && _plan.Facts.FollowsGrowth(metric.Kind, metric.Node, _pilot.Growing.Contains);
        return wasSeenTo || _plan.IsUnstable(metric);
    }

    /// <summary>A wrong wait gives a wrong age, which any policy may read.</summary>
    private void CheckArrivalTimes()
    {
        foreach (int queue in _plan.Facts.Queues.Values)
        {
            if (_measurement.Whole.Sum(new Term(queue, NodeTotal.LostTimes)) == 0)
                continue;
            foreach (Finding finding in Findings.Where(finding => !finding.IsForced))
                finding.Flag(Status.NotConverged, new(Reasons.LostArrivalTimes, Subject: _plan.Nodes[queue].Name));
            return;
        }
    }

    private void CheckModes()
    {
        if (FindWrongMode() is not Diagnosis diagnosis)
            return;
        Status status = diagnosis.Reason == Reasons.TwoModes ? Status.Metastable : Status.NotConverged;
        foreach (Finding finding in Findings.Where(finding => !finding.IsForced || _pilot?.Gap(finding.Metric) > 0))
            finding.Flag(status, diagnosis);
    }

    private Diagnosis? FindWrongMode()
    {
        if (_pilot?.Coupling != Coupling.TwoModes)
            return _plan.Scheduler.CheckMode(_measurement, startsAgreed: _pilot?.Coupling == Coupling.Agreed);
        Metric headlineAge = _plan.Metrics[0];
        return new(Reasons.TwoModes, _pilot.Empty.Value(headlineAge), _pilot.Loaded.Value(headlineAge));
    }

    /// <summary>Where the starts never met, the gap that is left between them bounds the bias.</summary>
    private void CheckGaps()
    {
        if (!WarmupFellShort)
            return;
        foreach (
            Finding finding in Findings.Where(finding => finding.Status == Status.Ok && !finding.Metric.Kind.IsTail())
        )
        {
            double gap = _pilot!.Gap(finding.Metric);
            double allowed = GapAllowed * finding.HalfWidth!.Value;
            if (gap <= allowed)
                continue;

            // A ratio with no value from one start is as far off as it is large.
            double shown = double.IsNaN(gap) ? finding.Mean!.Value : gap;
            finding.Flag(Status.NotConverged, new(Reasons.WarmupLimit, shown, allowed));
        }
    }

    /// <summary>A slow state shows most in one metric, and moves the others with it.</summary>
    private void CheckExcursions()
    {
        if (FindSlowState() is not Diagnosis diagnosis)
            return;
        foreach (Finding finding in Findings.Where(finding => !finding.IsForced))
            finding.Flag(Status.NotConverged, diagnosis);
    }

    private Diagnosis? FindSlowState()
    {
        if (_pilot is null || SlowStates.Excursions(_plan, _pilot, _measurement.Whole) is not double[] excursions)
            return null;
        foreach ((Finding finding, double size) in Findings.Zip(excursions))
        {
            if (size == 0 || finding.HalfWidth is not (> 0 and double halfWidth))
                continue;
            double shift = size / _measurement.Whole.Sum(new Term(finding.Metric.Denominator));
            if (shift > ExcursionAllowed * halfWidth)
                return new(Reasons.SlowState, shift / halfWidth, ExcursionAllowed);
        }

        return null;
    }

    private void CheckStores()
    {
        // An unstable queue never balances, and the other metrics are judged on their own.
        IEnumerable<int> stableQueues = Findings
            .Where(finding => finding is { Metric.Kind: MetricKind.Queue, Status: not Status.Unstable })
            .Select(finding => finding.Metric.Node);
        StoreBalance balance = new(_measurement, stableQueues, WarmupIsVouchedFor);
        if (balance.IsEven)
            return;
        foreach (Finding finding in Findings.Where(finding => finding.StdError > 0))
        {
            (double byBatteries, double byQueues) = balance.Shifts(finding.Metric, finding.Mean!.Value);

            // A bias may lie on the short side of a lopsided interval.
            double reach = Intervals.Student(_rules.Confidence, finding.DegreesOfFreedom) * finding.StdError!.Value;
            double shift = Math.Max(byBatteries, byQueues) / reach;
            Reason cause = byBatteries > byQueues ? Reasons.SlowBattery : Reasons.SlowQueue;
            if (shift > StoreShiftAllowed)
                finding.Flag(Status.NotConverged, new(cause, shift, StoreShiftAllowed));
        }
    }

    /// <summary>A tail is no better settled than the mean of the same age or queue, which comes before it.</summary>
    private void PassOnToTails()
    {
        Finding? mean = null;
        foreach (Finding finding in Findings)
        {
            if (finding.Metric.Kind is MetricKind.Aoi or MetricKind.Queue)
                mean = finding;
            bool meanIsUnsettled = mean?.Status is Status.NotConverged or Status.Unstable;
            if (meanIsUnsettled && finding.Metric.Kind.IsTail() && !finding.IsForced)
                finding.Flag(Status.NotConverged, mean!.Diagnosis!);
        }
    }
}
