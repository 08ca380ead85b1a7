using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Metrics;

namespace AoiMonteCarlo.Simulation;

/// <summary>A metric on which all replicas agree. That is exact only where the parameters force it.</summary>
internal static class ConstantMetric
{
    // Two ways to the same ratio of whole numbers differ by no more than this share.
    private const double Rounding = 1e-14;

    /// <summary>A system with no chance in it cycles. This bounds what a cut cycle adds to a replica's total.</summary>
    public static double CutCycle(double value, PointPlan plan) => Math.Max(value, 1) * plan.Nodes.Count;

    /// <summary>For a metric that stayed at an end of its range.</summary>
    public static Finding AtExtreme(Metric metric, double value, PointPlan plan) =>
        plan.IsForced(metric)
            ? Within(metric, value, edge: 0)
            : Finding.Failed(metric, Method.Plain, Status.NoEvents, Check.NeverSeen, value);

    /// <summary>For a metric that is forced, and whose window may have ended within a cycle.</summary>
    public static Finding Cycling(Metric metric, double value, Measurement measurement)
    {
        PointPlan plan = measurement.Plan;
        double expected = plan.Known(metric).Theory ?? measurement.Head.Value(metric);
        bool cutsNoCycle = Math.Abs(value - expected) <= Rounding * value;
        return Within(metric, value, cutsNoCycle ? 0 : CutCycle(value, plan) / measurement.Whole.Slots);
    }

    private static Finding Within(Metric metric, double value, double edge) =>
        new(metric, Method.Plain)
        {
            Mean = value,
            StdError = 0,
            Low = Math.Max(value - edge, Math.Min(metric.Min, value)),
            High = Math.Min(value + edge, metric.Max),
            Freedom = int.MaxValue,
            Resolution = edge,
            Influence = [],
        };
}
