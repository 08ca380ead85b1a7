using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>
/// The first stages of a point: its policy with its values, and for <c>optimal</c> the best decisions.
/// </summary>
internal sealed class Planner(SolverThreads threads)
{
    /// <summary>
    /// Neighbouring points run the same optimum, or are compared with it. Each may take hundreds of megabytes.
    /// </summary>
    private const int OptimaKept = 4;

    private readonly OrderedDictionary<(Grid, string Point), Lazy<Optimum>> _recent = [];

    public SolverThreads Threads => threads;

    /// <summary>Whether its plans are for exact values, and not for runs.</summary>
    public bool Solves { get; init; }

    /// <summary>An optimal policy is worked out here, which may take long.</summary>
    public PointPlan Plan(Point point)
    {
        PointPlan plan = PointPlan.Of(point.Schedule(threads.Options.CancellationToken), point.MetricSet);
        return plan.Scheduler is IOptimizing policy
            ? PointPlan.Of(policy.Following(Remembered(point, () => FindOptimum(plan, policy))), plan.MetricSet)
            : plan;
    }

    /// <summary>The plan with what the point says of its run.</summary>
    public PlannedPoint PlanRun(Point point, Effort effort) =>
        new(
            Plan(point),
            point.StartsLoaded,
            effort.Rules,
            effort.Slots,
            CountsAsProgress: point.Index != Point.OffGrid
        );

    private Optimum FindOptimum(PointPlan plan, IOptimizing policy)
    {
        TypedMetric? typed = plan.Formulas?.Program.Objective;
        Metric objective = plan.Metrics.First(metric =>
            typed is null ? metric.Kind == MetricKind.WeightedAoi : metric.Typed == typed
        );
        if (plan.IsUnstable(objective))
            return Optimum.Unbounded;

        using ChainBudget budget = new(threads);
        ChainModel model = new(plan.Scheduler.Network, plan.MetricSet, Starts.Empty(plan));
        IEnumerable<int> overloaded = plan.NodesOf(NodeKind.Data)
            .Where(node => plan.Facts.IsUnstable(MetricKind.Queue, node));
        return Optimum.Find(
            model,
            objective,
            overloaded,
            policy.Senders,
            findsMetrics: Solves && !GeometricDraws.AreIn(model),
            budget
        );
    }

    private Optimum Remembered(Point point, Func<Optimum> find)
    {
        Lazy<Optimum> optimum;
        lock (_recent)
        {
            optimum = _recent.Remove((point.Grid, point.Id), out Lazy<Optimum>? known) ? known : new(find);
            _recent.Add((point.Grid, point.Id), optimum);
            if (_recent.Count > OptimaKept)
                _recent.RemoveAt(0);
        }

        return optimum.Value;
    }
}
