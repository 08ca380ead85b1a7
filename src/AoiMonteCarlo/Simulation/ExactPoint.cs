using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>What is exactly known of a point: its rows, and its optimal policy.</summary>
internal sealed class ExactPoint(PointPlan plan, SolverThreads threads)
{
    /// <summary>For a plan whose scheduler is <see cref="IOptimizing"/>.</summary>
    public Optimum FindOptimum()
    {
        TypedMetric? typed = plan.Formulas?.Program.Objective;
        Metric objective = plan.Metrics.First(metric =>
            typed is null ? metric.Kind == MetricKind.WeightedAoi : metric.Typed == typed
        );
        if (plan.IsUnstable(objective) || (typed is not null && RisesWithEndlessQueue(typed)))
            return Optimum.Unbounded;

        using ChainBudget budget = new(threads);
        return Optimum.Find(Model(loaded: false), objective, ((IOptimizing)plan.Scheduler).Senders, budget);
    }

    /// <summary>A finding for each metric of a run, and then for those that only <c>solve</c> has.</summary>
    public Finding[] Solve(bool loaded, Func<Metric, bool> isWanted)
    {
        Metric[] metrics = [.. plan.Metrics, .. TwoNodeSolver.Analysis(plan.Scheduler as ISolvable, plan.Facts)];
        bool needsAges = metrics.Any(metric => metric.Kind == MetricKind.WeightedAoi && isWanted(metric));
        metrics = Array.FindAll(metrics, metric => isWanted(metric) || (needsAges && metric.Kind == MetricKind.Aoi));

        Finding?[] findings = TwoNodeSolver.For(metrics, plan.Scheduler as ISolvable, plan.Facts, threads);
        Metric[] open = [.. metrics.Where((_, place) => findings[place] is null)];
        Queue<Finding> rest = new(FromChains(open, loaded));
        return Array.ConvertAll(findings, finding => finding ?? rest.Dequeue());
    }

    /// <summary>The chain of just the parts that the policy reads.</summary>
    /// <exception cref="ExperimentException">There is none.</exception>
    public TruncatedChain PolicysChain(bool loaded)
    {
        if (plan.Scheduler.InChain is not ChainPolicy policy)
            throw NoChain(plan.MissingOptimum ?? new(Reasons.CSharpPolicy));
        Metric idle = plan.Metrics.First(metric => metric.Kind == MetricKind.ShareIdle);
        using ChainBudget budget = new(threads);
        try
        {
            StateSpace space = new(Model(loaded), policy, [idle]);
            SuccessiveTruncation truncation = new(space, cutoffs => new(space, cutoffs, budget));
            return truncation.Run()[0] is { Diagnosis: Diagnosis failure } ? throw NoChain(failure) : truncation.Chain!;
        }
        catch (ChainTooLargeException problem)
        {
            throw NoChain(new(Reasons.UnsolvedChain, Subject: problem.Message));
        }

        static ExperimentException NoChain(Diagnosis why) => new("the decisions cannot be listed: " + why.Explanation);
    }

    private ChainModel Model(bool loaded) => new(plan.Scheduler.Network, plan.MetricSet, Starts.Of(plan, loaded));

    private bool RisesWithEndlessQueue(TypedMetric objective) =>
        plan
            .Senders.Index()
            .Where(node => !node.Item.IsSensor && plan.Facts.IsUnstable(MetricKind.Queue, node.Index))
            .Select(node => new Growth(NodeInput.Queue, plan.Formulas!.Locate(node.Index).Table, Cutoffs.Far))
            .Any(growth => RangeAnalysis.RangeOf(objective, growth, plan.Formulas!).Low >= Math.Sqrt(Cutoffs.Far));

    private IEnumerable<Finding> FromChains(Metric[] metrics, bool loaded)
    {
        if (plan.MissingOptimum is Diagnosis missing)
            return metrics.Select(metric => Finding.Failed(metric, Method.Exact, missing));
        if (metrics.Length == 0 || plan.Scheduler.InChain is not ChainPolicy policy)
            return metrics.Select(metric => Finding.Failed(metric, Method.Exact, new(Reasons.CSharpPolicy)));
        using ChainBudget budget = new(threads);
        Finding[] findings = new ChainSolver(Model(loaded), policy, budget).For(metrics);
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
            plan.IsUnstable(metric) || plan.Facts.FollowsGrowth(metric.Kind, metric.Node, growing.Contains);
    }
}
