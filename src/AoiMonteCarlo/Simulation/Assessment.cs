using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Statistics;

namespace AoiMonteCarlo.Simulation;

/// <summary>Gives each metric of a measurement its estimate and its status. The first check that a row fails names it.</summary>
internal sealed class Assessment
{
    /// <summary>A bias of this share of the half-width costs a 95% interval about three points of coverage, and the gap overstates it.</summary>
    private const double BiasAllowed = 0.25;

    private readonly Measurement _measurement;
    private readonly PointPlan _plan;
    private readonly RunRules _rules;
    private readonly PilotVerdict? _pilot;
    private readonly MetricEstimator _estimator;

    public Assessment(Measurement measurement, RunRules rules, PilotVerdict? pilot)
    {
        (_measurement, _plan, _rules, _pilot) = (measurement, measurement.Plan, rules, pilot);

        // Controls leave little but the window's edge effects, which have mean zero only in a steady state.
        _estimator = new(
            measurement,
            rules,
            useControls: rules.UsesControls && !(rules.Warmup is null && pilot?.Settling == Settling.Unsettled)
        );
        Findings = Array.ConvertAll(_plan.Metrics, _estimator.Estimate);
        CheckStability();
        CheckModes();
        if (rules.Warmup is null && pilot?.Settling == Settling.Unsettled)
            CheckGaps(pilot);
        if (pilot is not null && SlowStates.Excursions(_plan, pilot, measurement.Whole) is double[] excursions)
            CheckExcursions(excursions);
        CheckDrift();
        CheckStores();
        PassOnToTails();
    }

    public Finding[] Findings { get; }

    public double[][] ReplicaValues() => Array.ConvertAll(_plan.Metrics, _estimator.ReplicaValues);

    private static bool IsExact(Finding finding) => finding is { StdError: 0, Resolution: 0 };

    private void CheckStability()
    {
        foreach (Finding finding in Findings)
        {
            Metric metric = finding.Metric;
            bool seenGrowing =
                _pilot is { Growing.Count: > 0 }
                && _plan.Facts.FollowsGrowth(metric.Kind, metric.Node, _pilot.Growing.Contains);
            if (
                !(seenGrowing || _plan.IsUnstable(metric))
                || (metric.Kind == MetricKind.PeakAoi && finding.Mean is null)
            )
                continue;
            (finding.Status, finding.Diagnosis) = (
                Status.Unstable,
                new(metric.Kind.IsAge() ? Check.AgeGrows : Check.QueueGrows)
            );

            // A window that the user chose has an average. One that the engine chose would only mislead.
            if (_rules.Warmup is null)
                (finding.Mean, finding.StdError, finding.Low, finding.High, finding.Influence) = (
                    null,
                    null,
                    null,
                    null,
                    null
                );
        }
    }

    private void CheckModes()
    {
        Diagnosis? modes =
            _pilot?.Settling == Settling.TwoModes
                ? new(Check.TwoModes, HeadlineAge(_pilot.Empty), HeadlineAge(_pilot.Loaded))
                : _plan.CheckMode(_measurement, startsAgreed: _pilot?.Settling == Settling.Agreed);
        if (modes is not Diagnosis diagnosis)
            return;
        foreach (Finding finding in Findings.Where(finding => !IsExact(finding) || _pilot?.Gap(finding.Metric) > 0))
            finding.Flag(diagnosis.Check == Check.TwoModes ? Status.Metastable : Status.NotConverged, diagnosis);
    }

    private double HeadlineAge(Sample sample) => sample.Value(_plan.Metrics[0]);

    private void CheckGaps(PilotVerdict pilot)
    {
        foreach (
            Finding finding in Findings.Where(finding => finding.Status == Status.Ok && !finding.Metric.Kind.IsTail())
        )
        {
            double gap = pilot.Gap(finding.Metric),
                allowed = BiasAllowed * finding.HalfWidth!.Value;
            if (!(gap <= allowed))
                finding.Flag(
                    Status.NotConverged,
                    new(Check.WarmupBound, double.IsNaN(gap) ? finding.Mean!.Value : gap, allowed)
                );
        }
    }

    /// <summary>If one stay in a slow state would move a metric past its interval, the run saw too few to know.</summary>
    private void CheckExcursions(double[] excursions)
    {
        Diagnosis? found = null;
        foreach (
            (Finding finding, double size) in Findings
                .Zip(excursions)
                .Where(pair => pair.Second > 0 && pair.First.HalfWidth > 0)
        )
        {
            double shift = size / _measurement.Whole.Sum(new Term(finding.Metric.Denominator));
            if (shift > 0.5 * finding.HalfWidth)
                found ??= new(Check.SlowState, shift / finding.HalfWidth!.Value, 0.5);
        }

        // A slow state shows most in one metric, and moves the others with it.
        foreach (Finding finding in found is null ? [] : Findings.Where(finding => !IsExact(finding)))
            finding.Flag(Status.NotConverged, found!.Value);
    }

    private void CheckDrift()
    {
        RunSize size = _measurement.Size;
        bool vouchedFor = _rules.Warmup is null && _pilot?.Settling == Settling.Agreed;
        if (size.Replicas == 1 || (vouchedFor && size.Slots < 1000))
            return;

        DriftTest test = new(_measurement, _estimator.UsedControls);
        double[] scores = new double[Findings.Length];
        double highest = 0;
        for (int i = 0; i < scores.Length; i++)
        {
            if (Findings[i] is not { Status: Status.Ok, IsRare: false, StdError: not null } finding || IsExact(finding))
                continue;
            if (size.Slots == 1)
                finding.Flag(Status.NotConverged, new(Check.TooShort));
            else
                highest = Math.Max(highest, scores[i] = test.Score(finding));
        }

        // The limit keeps false alarms rare over all of a point's metrics. Once the run is known to drift, less is proof enough.
        int freedom = size.Replicas - 1 - _estimator.UsedControls.Count;
        double limit = vouchedFor
            ? Math.Max(6, Intervals.Student(1 - 1e-5, freedom))
            : Math.Max(4.5 + 0.1 * Math.Log2(Math.Max(scores.Length / 16.0, 1)), Intervals.Student(0.999, freedom));
        if (highest <= limit)
            return;

        // A policy that looks at the queue can hold one course, with no drift in any other metric, until a growing queue turns it.
        double steering = _plan.Scheduler.ReadsQueue
            ? scores.Where((_, i) => Findings[i].Metric.Kind == MetricKind.Queue).DefaultIfEmpty().Max()
            : 0;
        steering = steering > 2 * limit ? steering : 0;
        limit = Math.Min(limit, Intervals.Student(0.98, freedom));
        for (int i = 0; i < scores.Length; i++)
        {
            if (scores[i] > limit)
                Findings[i].Flag(Status.NotConverged, new(Check.Drift, scores[i], limit));
            else if (steering > 0 && !IsExact(Findings[i]))
                Findings[i].Flag(Status.NotConverged, new(Check.Drift, steering, limit));
        }
    }

    private void CheckStores()
    {
        // The shifts are on the high side, so they may be a larger share of the half-width than other biases.
        const double allowed = 0.5;
        bool pilotAgreed = _rules.Warmup is null && _pilot?.Settling == Settling.Agreed;
        // An unstable queue never balances, and the other metrics are judged on their own.
        IEnumerable<int> stableQueues = Findings
            .Where(finding => finding is { Metric.Kind: MetricKind.Queue, Status: not Status.Unstable })
            .Select(finding => finding.Metric.Node);
        StoreBalance balance = new(_measurement, stableQueues, pilotAgreed);
        if (balance.IsEven)
            return;
        foreach (Finding finding in Findings.Where(finding => finding.StdError > 0))
        {
            (double byBatteries, double byQueues) = balance.Shifts(finding.Metric, finding.Mean!.Value);
            // A bias may lie on the short side of a lopsided interval.
            double reach = Intervals.Student(_rules.Confidence, finding.Freedom) * finding.StdError!.Value;
            double shift = Math.Max(byBatteries, byQueues) / reach;
            Check cause = byBatteries > byQueues ? Check.BatteryDrifts : Check.QueueDrifts;
            if (shift > allowed)
                finding.Flag(Status.NotConverged, new(cause, shift, allowed));
        }
    }

    /// <summary>A tail is no better settled than the mean of the same age or queue.</summary>
    private void PassOnToTails()
    {
        Finding? level = null;
        foreach (Finding finding in Findings)
        {
            if (finding.Metric.Kind is MetricKind.Aoi or MetricKind.Queue)
                level = finding;
            else if (
                finding.Metric.Kind.IsTail()
                && !IsExact(finding)
                && level!.Status is Status.NotConverged or Status.Unstable
            )
                finding.Flag(Status.NotConverged, level.Diagnosis);
        }
    }
}
