using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Exact;

/// <summary>What <c>solve</c> finds at a point.</summary>
internal static class ExactOutcome
{
    private static readonly Metric[] Analysis =
    [
        new(MetricKind.ServiceRate, "data", 0),
        new(MetricKind.MaxStableLambda, "data", 0),
        new(MetricKind.MprStrength, null, -1),
    ];

    public static PointOutcome For(Point point, CancellationToken cancellation)
    {
        PointPlan plan = point.Plan(cancellation);
        if (plan is not TwoNodePlan { Settings.Kind: not PolicyKind.Other } twoNodes)
            return new(plan, [.. plan.Metrics.Select(metric => Unsupported(metric, Check.NoChain))]);

        Lazy<ExactSolution> solution = new(() => new(twoNodes.Model, twoNodes.Settings, cancellation));
        return new(
            plan,
            [
                .. plan
                    .Metrics.Concat(Analysis)
                    .Select(metric =>
                    {
                        try
                        {
                            return Exact(
                                metric,
                                ExactSolution.WithoutChain(metric.Kind, twoNodes.Model, twoNodes.Settings)
                                    ?? solution.Value.Value(metric.Kind, metric.Level)
                            );
                        }
                        catch (ChainTooLargeException)
                        {
                            return Unsupported(metric, Check.ChainTooLarge);
                        }
                    }),
            ]
        );
    }

    private static Finding Unsupported(Metric metric, Check why) =>
        new(metric, Method.Exact) { Status = Status.Unsupported, Diagnosis = new(why) };

    private static Finding Exact(Metric metric, double? value) =>
        value switch
        {
            null => new(metric, Method.Exact) { Status = Status.NoEvents, Diagnosis = new(Check.Undefined) },
            double.PositiveInfinity => new(metric, Method.Exact)
            {
                Status = Status.Unstable,
                Diagnosis = new(metric.IsAboutAge ? Check.AgeGrows : Check.QueueGrows),
            },
            _ => new(metric, Method.Exact)
            {
                Mean = value,
                StdError = 0,
                Low = value,
                High = value,
            },
        };
}
