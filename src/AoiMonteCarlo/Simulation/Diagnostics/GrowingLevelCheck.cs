using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A formula that reads a growing age, queue or battery may change at a level that the run never reached.
/// </summary>
internal sealed class GrowingLevelCheck : Check
{
    // A battery that gains this many standard errors over the measured slots is growing.
    private const double ErrorsCharging = 5;

    // The checkpoints may miss the top of a cycle or its bottom.
    private const double FallsPerSwing = 2;

    // A level that grows has passed this share of its mean over the head by the time that most slots are measured.
    private const double PassedShare = 0.5;

    private static readonly Reason ReadsGrowingLevel = new("reads_growing_level", Status.NotConverged, found =>
        $"the policy or the metric reads {found.Subject}, which is still growing, so it may "
        + "change at a level that the run never reached. "
        + (found.Detail ?? Advice(Remedies.AnyLongerWarmup))
    );

    public override IEnumerable<Flag> Run(Evidence evidence)
    {
        if (evidence.Plan.Formulas is not ProgramPoint point)
            return [];

        Measurement run = evidence.Measurement;
        IEnumerable<Growth> growing = evidence
            .Findings.SelectMany(finding => GrowthOf(finding, run))
            .Concat(run.Plan.NodesOf(NodeKind.Sensor).Select(node => Charging(node, run)).OfType<Growth>());
        return from growth in growing
                .OrderBy(growth => growth.Passed)
                .DistinctBy(growth => (growth.Level, growth.Table))
            let name = $"{point.Program.Outline.Tables[growth.Table].Name}.{growth.Level}".ToLowerInvariant()
            from finding in evidence.RestingOn(formulas => RangeAnalysis.Matters(growth, formulas, point))
            select new Flag(finding, new(ReadsGrowingLevel, Subject: name) { Detail = Advice(evidence.LongerWarmup) });
    }

    private static string Advice(string longerWarmup) =>
        $"Keep it from growing, or let the warm-up pass the level that matters. {longerWarmup}";

    private static Growth[] GrowthOf(Finding finding, Measurement run)
    {
        Metric metric = finding.Metric;
        if (metric.Kind is not (MetricKind.Aoi or MetricKind.Queue))
            return [];

        double head = run.Head.Value(metric);
        Reason? reason = finding.Diagnosis?.Reason;
        bool moves = reason == InitialTransientCheck.InitialTransient || reason == WarmupLimitCheck.WarmupLimit;
        bool rises = moves && run.Whole.Value(metric) > head;
        if (!rises && finding.Status != Status.Unstable)
            return [];

        NetworkNode node = run.Plan.Nodes[metric.Node];
        NodeInput level = metric.Kind == MetricKind.Aoi ? NodeInput.Age : NodeInput.Queue;
        Growth growth = new(level, run.Plan.Formulas!.Locate(node.Owner ?? metric.Node).Table, PassedShare * head);

        // An update that nothing replaces or expires waits as long as the age grows.
        bool waitGrows = node.Buffer is { Kind: BufferKind.Fcfs, Deadline: null };
        return waitGrows ? [growth, growth with { Level = NodeInput.Wait }] : [growth];
    }

    private static Growth? Charging(int node, Measurement run)
    {
        RunSize size = run.Size;
        StoreChange change = StoreChange.Of(run.Whole, node);
        double passed = change.Mean / size.Slots * (size.Warmup + PassedShare * size.Head);
        double noise = ErrorsCharging * change.Spread / Math.Sqrt(size.Replicas);
        return change.Mean > noise && change.Mean > noise + FallsPerSwing * LargestFall(node, run)
            ? new(NodeInput.Battery, run.Plan.Formulas!.Locate(node).Table, Math.Max(passed, 1))
            : null;
    }

    /// <summary>A battery that follows a cycle, such as day and night, can gain as much as it loses in one.</summary>
    private static double LargestFall(int node, Measurement run)
    {
        (double highest, double fall) = (0, 0);
        foreach (double level in run.Checkpoints.Select(checkpoint => StoreChange.Of(checkpoint, node).Mean))
        {
            highest = Math.Max(highest, level);
            fall = Math.Max(fall, highest - level);
        }

        return fall;
    }
}
