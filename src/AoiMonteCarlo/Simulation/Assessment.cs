using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>Gives each metric of a measurement its estimate and status. The first check it fails names a row.</summary>
internal sealed class Assessment
{
    public static IEnumerable<Reason> AllReasons =>
        Reasons.All.Concat(
            new Check[]
            {
                new UnstableNeighbourCheck(),
                new InitialTransientCheck(),
                new CriticalLoadCheck(),
                new HeavyTailCheck(),
                new TypedMetricCheck(),
                new VariableCheck(),
                new RareCoinCheck(),
                new GrowingLevelCheck(),
                new HeavyTailedLevelCheck(),
                new ArrivalTimesCheck(),
                new MetastabilityCheck(),
                new WarmupLimitCheck(),
                new SlowStateCheck(),
                new StoreBalanceCheck(),
            }.SelectMany(check => check.OwnReasons)
        );

    private readonly Evidence _evidence;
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
        _plan = measurement.Plan;
        _rules = rules;

        // Beside a numeric warm-up, a policy that theory knows gets a pilot only for the sake of formulas.
        _pilot = _plan.Scheduler.IsUnderstood && rules.Warmup is not null ? null : pilot;

        // Controls leave little but the window's edge effects, which have mean zero only in a steady state.
        _estimator = new(measurement, rules, useControls: rules.UsesControls && !WarmupFellShort);
        Faults faults = new(measurement, describe);
        Findings = Array.ConvertAll(_plan.Metrics, metric => faults.Invalid(metric) ?? _estimator.Estimate(metric));
        _evidence = new(measurement, rules, pilot, _estimator.UsedControls, Findings);

        Apply(new StabilityCheck());
        Apply(new HeavyTailCheck());
        Apply(new TypedMetricCheck());
        Apply(new ArrivalTimesCheck());
        Apply(new MetastabilityCheck());
        Apply(new VariableCheck());
        Apply(new RareCoinCheck());

        Apply(new UnstableNeighbourCheck());
        Apply(new WarmupLimitCheck());
        Apply(new SlowStateCheck());
        Apply(new InitialTransientCheck());
        Apply(new StoreBalanceCheck());
        Apply(new GrowingLevelCheck());
        Apply(new HeavyTailedLevelCheck());
        Apply(new CriticalLoadCheck());
        Apply(new TailMeasureCheck());
    }

    public Finding[] Findings { get; }

    /// <summary>Whether the pilot chose the warm-up, and reached its limit first.</summary>
    private bool WarmupFellShort => _rules.Warmup is null && _pilot?.Coupling == Coupling.Unsettled;

    public double[][] ReplicaValues() =>
        Array.ConvertAll(Findings, finding =>
            finding.Status == Status.Invalid ? [] : _estimator.ReplicaValues(finding.Metric)
        );

    private void Apply(Check check)
    {
        foreach ((Finding finding, Diagnosis diagnosis) in check.Run(_evidence).ToArray())
        {
            if (
                finding.Status == Status.Ok
                || (diagnosis.Status == Status.Unstable && finding.Status != Status.Invalid)
            )
                finding.Diagnosis = diagnosis;
            if (finding.Status == Status.Unstable && _rules.WarmupIsAutomatic)
                finding.DropEstimate();
        }
    }
}
