using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>What the chains that are tuned to the built-in two-node policies find at a point.</summary>
internal static class TwoNodeSolver
{
    private static readonly Metric ServiceRate = new Metric(
        MetricKind.ServiceRate,
        TwoNodeModel.DataName,
        TwoNodeModel.Data
    )
    {
        Numerator = [new(TwoNodeModel.Data, NodeTotal.Deliveries)],
    }.Per(NodeTotal.Nonempty);

    private static readonly Metric MaxStableLambda = new(
        MetricKind.MaxStableLambda,
        TwoNodeModel.DataName,
        TwoNodeModel.Data
    );

    private static readonly Metric MprStrength = Metric.OfSystem(MetricKind.MprStrength);

    /// <summary>The metrics that only <c>solve</c> has. A null policy is one that has no tuned chain.</summary>
    public static Metric[] Analysis(ISolvable? policy, PointFacts facts) =>
        policy is not null ? [ServiceRate, MaxStableLambda, MprStrength]
        : facts is TwoNodeFacts ? [ServiceRate, MprStrength]
        : [];

    /// <summary>Null for each metric that is left to the general chains.</summary>
    public static Finding?[] For(Metric[] metrics, ISolvable? policy, PointFacts facts, SolverThreads threads)
    {
        TwoNodeSolution? solution = policy is null ? null : new(policy, threads);
        return Array.ConvertAll(metrics, metric => metric == MprStrength
                ? Finding.Exact(metric, ((TwoNodeFacts)facts).Model.Channel.MprStrength)
            : solution is null || metric.Typed is not null ? null
            : Find(metric, solution));
    }

    private static Finding? Find(Metric metric, TwoNodeSolution solution)
    {
        try
        {
            double? value = solution.Value(metric.Kind, metric.Level);
            return value == double.PositiveInfinity ? Finding.Growing(metric) : Finding.Exact(metric, value);
        }
        catch (ChainTooLargeException)
        {
            return null;
        }
    }
}
