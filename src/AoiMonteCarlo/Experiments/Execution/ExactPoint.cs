using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>
/// The stage that takes the place of a run under <c>solve</c>. A tuned chain is tried first, and then the general ones.
/// </summary>
internal sealed class ExactPoint(Point point, Planner planner)
{
    private readonly PointPlan _plan = planner.Plan(point);

    private ChainModel Model => new(_plan.Scheduler.Network, _plan.MetricSet, Starts.Of(_plan, point.SolvesLoaded));

    private Finding[] Known =>
        _plan.Scheduler is IOptimizing { Optimum: Optimum optimum } && !point.SolvesLoaded ? optimum.Findings : [];

    /// <summary>Every point has it, and it needs no more of the state than the policy does.</summary>
    private Metric Idle => _plan.Metrics.First(metric => metric.Kind == MetricKind.ShareIdle);

    /// <summary>
    /// A finding for each metric of a run, and then for those that only <c>solve</c> has. It has at least one.
    /// </summary>
    public PointOutcome Solve(Func<Metric, bool> isWanted)
    {
        Metric[] metrics = [.. _plan.Metrics, .. TwoNodeSolver.Analysis(_plan.Scheduler as ISolvable, _plan.Facts)];
        bool needsAges = metrics.Any(metric => metric.Kind == MetricKind.WeightedAoi && isWanted(metric));
        metrics = Array.FindAll(metrics, metric => isWanted(metric) || (needsAges && metric.Kind == MetricKind.Aoi));
        if (metrics.Length == 0)
            metrics = [Idle];

        Finding?[] findings = TwoNodeSolver.For(metrics, _plan.Scheduler as ISolvable, _plan.Facts, planner.Threads);
        Metric[] open = [.. metrics.Where((_, place) => findings[place] is null)];
        Queue<Finding> rest = new(FromChains(open, Known));
        return new(_plan, Pooled(Array.ConvertAll(findings, finding => finding ?? rest.Dequeue())));
    }

    /// <summary>The chain of just the parts that the policy reads.</summary>
    /// <exception cref="ExperimentException">There is none.</exception>
    public TruncatedChain PolicysChain()
    {
        if (_plan.Scheduler.InChain is not ChainPolicy policy)
            throw NoChain(_plan.Scheduler.Obstacle ?? new(Reasons.CSharpPolicy));
        using ChainBudget budget = new(planner.Threads);
        try
        {
            PolicyTruncations chains = new(new(Model, policy, [Idle]), budget, sumsTail: false);
            TruncationResult result = new SuccessiveTruncation(chains).Run();
            return result.Found[0].Finding.Diagnosis is Diagnosis failure ? throw NoChain(failure) : result.Chain!;
        }
        catch (ChainTooLargeException problem)
        {
            throw NoChain(new(Reasons.UnsolvedChain, Subject: problem.Message));
        }

        static ExperimentException NoChain(Diagnosis why) => new("the decisions cannot be listed: " + why.Explanation);
    }

    private Finding[] Pooled(Finding[] findings)
    {
        if (!findings.Any(finding => finding.Metric.IsMember))
            return findings;

        Dictionary<(string?, string, double?), Finding> found = findings.ToDictionary(finding => KeyOf(finding.Metric));
        ExactPools pools = new(metrics => [.. FromChains(metrics, known: [])]);
        return
        [
            .. from row in _plan.MetricSet.Rows
            where found.ContainsKey(KeyOf(row.AtNodes[0]))
            let atNodes = Array.ConvertAll(row.AtNodes, each => found[KeyOf(each)])
            select row.Members.Length > 0 ? pools.Of(row, atNodes) : atNodes[0],
            .. findings.Where(finding => finding.Metric.Kind.IsOnlySolved()),
        ];

        static (string?, string, double?) KeyOf(Metric metric) => (metric.NodeName, metric.Name, metric.Level);
    }

    private IEnumerable<Finding> FromChains(Metric[] metrics, Finding[] known)
    {
        if (_plan.Scheduler.Obstacle is Diagnosis missing)
            return metrics.Select(metric => Finding.Failed(metric, Method.Exact, missing));
        if (metrics.Length == 0 || _plan.Scheduler.InChain is not ChainPolicy policy)
            return metrics.Select(metric => Finding.Failed(metric, Method.Exact, new(Reasons.CSharpPolicy)));
        using ChainBudget budget = new(planner.Threads);
        Finding[] findings = GeometricDraws.Solve(Model, model =>
            new ChainSolver(model, policy, budget).For(metrics, known)
        );
        HashSet<int> growing =
        [
            .. from finding in findings
            where finding is { Status: Status.Unstable, Metric.Kind: MetricKind.Queue }
            select finding.Metric.Node,
        ];
        return findings.Select(finding =>
            finding.Status == Status.Unsupported && Grows(finding.Metric) ? Finding.Growing(finding.Metric) : finding
        );

        bool Grows(Metric metric) =>
            _plan.IsUnstable(metric) || _plan.Facts.FollowsGrowth(metric.Kind, metric.Node, growing.Contains);
    }
}
