using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>Judges the rows that rest on formulas, of which no theory is known.</summary>
internal sealed class FormulaChecks(Measurement measurement, PilotResult? pilot, Finding[] findings)
{
    // A battery that gains this many standard errors over the measured slots is growing.
    private const double ErrorsCharging = 5;

    // A level that grows has passed this share of its mean over the head by the time that most slots are measured.
    private const double PassedShare = 0.5;

    private readonly PointPlan _plan = measurement.Plan;

    private ProgramPoint Formulas => _plan.Formulas!;

    /// <summary>The typed metrics whose estimate no check has yet taken away.</summary>
    private IEnumerable<Finding> Typed =>
        findings.Where(finding => finding is { Metric.Typed: not null, Status: not Status.Invalid });

    /// <summary>A pilot that only checked a numeric warm-up is too short to tell growth from a slow rise.</summary>
    public void CheckMetrics(bool pilotChoseWarmup)
    {
        foreach (Finding finding in Typed)
        {
            Metric metric = finding.Metric;
            if (pilot?.GrowingMetrics.Contains(metric) == true && pilotChoseWarmup)
            {
                finding.Diagnosis = new(Reasons.GrowingMetric);
                finding.DropEstimate();
            }
            else if (pilot?.GrowingMetrics.Contains(metric) == true)
            {
                finding.Flag(Status.NotConverged, new(Reasons.GrowingMetric));
            }
            else if (pilot?.SplitMetrics.Contains(metric) == true)
            {
                Diagnosis modes = new(Reasons.MetricModes, pilot.Empty.Value(metric), pilot.Loaded.Value(metric));
                finding.Flag(Status.Metastable, modes);
            }
        }
    }

    public void CheckVariables()
    {
        foreach (IGrouping<Watch, WatchedVariable> atNodes in _plan.Variables.GroupBy(variable => variable.Watch))
        {
            IEnumerable<Diagnosis?> doubts = atNodes.Select(variable =>
                VariableCheck.Doubt(variable, measurement, pilot)
            );
            if (doubts.FirstOrDefault(doubt => doubt is not null) is Diagnosis first)
                FlagWhatRestsOn(dependencies => dependencies.Watches.Contains(atNodes.Key), first);
        }

        foreach (Finding finding in Typed)
        {
            Metric metric = finding.Metric;
            double slots = Formulas.SlotsPerRareToss(
                metric.Typed!.Dependencies.Ops,
                metric.Typed.Sum.Table,
                metric.Place
            );
            if (VariableCheck.TooFewTosses(slots, measurement.Size, "it") is Diagnosis tooFew)
                finding.Flag(Status.NotConverged, tooFew);
        }
    }

    /// <summary>A formula that reads a level which is growing may change at one that the run never reached.</summary>
    public void CheckLevels()
    {
        Growth[] growing =
        [
            .. findings.SelectMany(GrowthOf).Concat(_plan.NodesOf(NodeKind.Sensor).Select(Charging).OfType<Growth>()),
        ];
        foreach (
            Growth growth in growing.OrderBy(growth => growth.Passed).DistinctBy(growth => (growth.Level, growth.Table))
        )
        {
            string name = $"{Formulas.Program.Outline.Tables[growth.Table].Name}.{growth.Level}".ToLowerInvariant();
            FlagWhatRestsOn(
                dependencies => RangeAnalysis.Matters(growth, dependencies, Formulas),
                new(Reasons.ReadsGrowingLevel, Subject: name)
            );
        }
    }

    /// <summary>Ages and queues have light tails, unless the formulas can count how far one has got.</summary>
    public void CheckTails()
    {
        bool canCount = Formulas.Program.Policy.Ops.Any(op =>
            (op.Subject is NodeInput || op.Operation == Operation.Variable) && !Formulas.Ranges[op].IsTruth
        );
        foreach (
            Metric metric in canCount
                ? findings.Where(finding => finding.StdError > 0).Select(finding => finding.Metric)
                : []
        )
        {
            if (metric.Kind == MetricKind.Aoi && HeavyTail.RulesAge(metric, measurement.Whole))
                FlagRows(row => row == metric || row.Kind == MetricKind.WeightedAoi, Reasons.HeavyTailedAge);
            if (
                metric.Kind == MetricKind.Queue
                && _plan.Nodes[metric.Node].Capacity is null
                && HeavyTail.RulesQueue(metric, measurement.Whole)
            )
                FlagRows(row => _plan.QueuesBehind(row).Contains(metric.Node), Reasons.HeavyTailedQueue);
        }
    }

    private void FlagRows(Func<Metric, bool> isInDoubt, Reason doubt)
    {
        foreach (Finding finding in findings.Where(finding => isInDoubt(finding.Metric)))
            finding.Flag(Status.NotConverged, new(doubt));
    }

    /// <summary>
    /// Where nothing is left to chance every row counts as forced, and may still turn with the policy.
    /// </summary>
    private void FlagWhatRestsOn(Func<Dependencies, bool> isInDoubt, Diagnosis doubt)
    {
        bool policyIs = isInDoubt(Formulas.Program.Policy);
        bool hasNoChance = _plan.HasNoChance;
        HashSet<TypedMetric> metrics = [.. Formulas.Program.Metrics.Where(metric => isInDoubt(metric.Dependencies))];
        foreach (Finding finding in findings)
        {
            bool metricIs = finding.Metric.Typed is TypedMetric typed && metrics.Contains(typed);
            if (metricIs || (policyIs && (hasNoChance || !finding.IsForced)))
                finding.Flag(Status.NotConverged, doubt);
        }
    }

    private Growth[] GrowthOf(Finding finding)
    {
        Metric metric = finding.Metric;
        if (metric.Kind is not (MetricKind.Aoi or MetricKind.Queue))
            return [];

        double head = measurement.Head.Value(metric);
        bool rises =
            (
                finding.Diagnosis?.Reason == InitialTransientCheck.InitialTransient
                || finding.Diagnosis?.Reason == WarmupLimitCheck.WarmupLimit
            )
            && measurement.Whole.Value(metric) > head;
        if (!rises && finding.Status != Status.Unstable)
            return [];
        NodeInput level = metric.Kind == MetricKind.Aoi ? NodeInput.Age : NodeInput.Queue;
        Growth growth = new(
            level,
            Formulas.Locate(_plan.Nodes[metric.Node].Owner ?? metric.Node).Table,
            PassedShare * head
        );

        // An update that nothing replaces or expires waits as long as the age grows.
        bool waitGrows = _plan.Nodes[metric.Node].Buffer is { Kind: BufferKind.Fcfs, Deadline: null };
        return waitGrows ? [growth, growth with { Level = NodeInput.Wait }] : [growth];
    }

    private Growth? Charging(int node)
    {
        RunSize size = measurement.Size;
        StoreChange change = StoreChange.Of(measurement.Whole, node);
        double passed = change.Mean / size.Slots * (size.Warmup + PassedShare * size.Head);
        return change.Mean > ErrorsCharging * change.Spread / Math.Sqrt(size.Replicas)
            ? new(NodeInput.Battery, Formulas.Locate(node).Table, Math.Max(passed, 1))
            : null;
    }
}
