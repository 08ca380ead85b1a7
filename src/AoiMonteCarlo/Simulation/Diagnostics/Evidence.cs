using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>All that a check may look at.</summary>
/// <param name="Measurement">Each replica's totals, over the measured slots and over their head.</param>
/// <param name="Pilot">Null where none was run, as often under a numeric warm-up.</param>
/// <param name="Controls">The control variates that the estimates used.</param>
/// <param name="Findings">A row for each metric, with the reasons that earlier checks gave.</param>
internal sealed record Evidence(
    Measurement Measurement,
    RunRules Rules,
    PilotResult? Pilot,
    List<Control> Controls,
    Finding[] Findings
)
{
    public PointPlan Plan => Measurement.Plan;

    /// <summary>
    /// The pilot, where it has a say in the built-in metrics. Beside a numeric warm-up, a policy that theory knows gets
    /// one only for the sake of formulas.
    /// </summary>
    public PilotResult? PilotOfNodes => Plan.Scheduler.IsUnderstood && !Rules.WarmupIsAutomatic ? null : Pilot;

    public bool WarmupConverged => Pilot?.WarmupConverged(Rules) == true;

    public string LongerWarmup => Remedies.LongerWarmup(Measurement.Size.Warmup, Rules.WarmupIsAutomatic);

    /// <inheritdoc cref="Remedies.OrSolve"/>
    public string OrSolve(string advice) => Remedies.OrSolve(advice, Plan.MayBeSolved);

    /// <summary>The rows that chance has a say in. No doubt about convergence touches the others.</summary>
    public IEnumerable<Finding> Unforced => Findings.Where(finding => !finding.IsForced);

    /// <summary>The nodes whose queues were found to grow without bound.</summary>
    public IEnumerable<int> UnstableQueues =>
        from finding in Findings
        where finding is { Metric: { Kind: MetricKind.Queue, Members: [] }, Status: Status.Unstable }
        select finding.Metric.Node;

    /// <summary>
    /// The rows that rest on formulas which are in doubt. Where nothing is left to chance every row counts as forced,
    /// and may still change with the policy.
    /// </summary>
    public IEnumerable<Finding> RestingOn(Func<Dependencies, bool> isInDoubt)
    {
        SlotProgram program = Plan.Formulas!.Program;
        bool policyIs = isInDoubt(program.Policy);
        bool hasNoChance = Plan.HasNoChance;
        HashSet<TypedMetric> metrics = [.. program.Metrics.Where(metric => isInDoubt(metric.Dependencies))];
        return Findings.Where(finding =>
            (finding.Metric.Typed is TypedMetric typed && metrics.Contains(typed))
            || (policyIs && (hasNoChance || !finding.IsForced))
        );
    }
}
