using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Markov;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>What <c>solve</c> finds at a point.</summary>
internal static class ExactFindings
{
    private static readonly Metric[] Analysis =
    [
        new(MetricKind.ServiceRate, TwoNodeModel.DataName, TwoNodeModel.Data),
        new(MetricKind.MaxStableLambda, TwoNodeModel.DataName, TwoNodeModel.Data),
        Metric.OfSystem(MetricKind.MprStrength),
    ];

    /// <summary>A null policy is one that has no chain.</summary>
    public static Finding[] For(Metric[] metrics, ISolvable? policy, CancellationToken cancellation)
    {
        if (policy is null)
            return Array.ConvertAll(metrics, metric => Unsupported(metric, Check.NoChain));
        ExactSolution solution = new(policy, Effort.Alone(cancellation));
        return [.. metrics.Concat(Analysis).Select(metric => Find(metric, solution))];
    }

    private static Finding Find(Metric metric, ExactSolution solution)
    {
        if (metric.Typed is not null)
            return Unsupported(metric, Check.NoChain);

        try
        {
            Check growth = metric.Kind.IsAge() ? Check.AgeGrows : Check.QueueGrows;
            return solution.Value(metric.Kind, metric.Level) switch
            {
                null => Finding.Failed(metric, Method.Exact, Status.NoEvents, Check.Undefined),
                double.PositiveInfinity => Finding.Failed(metric, Method.Exact, Status.Unstable, growth),
                double value => new(metric, Method.Exact)
                {
                    Mean = value,
                    StdError = 0,
                    Low = value,
                    High = value,
                },
            };
        }
        catch (ChainTooLargeException)
        {
            return Unsupported(metric, Check.ChainTooLarge);
        }
    }

    private static Finding Unsupported(Metric metric, Check why) =>
        Finding.Failed(metric, Method.Exact, Status.Unsupported, why);
}
