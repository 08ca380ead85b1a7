using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>A metric on which all replicas agree. That is exact only where the parameters force it.</summary>
internal static class ConstantMetric
{
    // Two ways to the same ratio of whole numbers differ by no more than this share.
    private const double Rounding = 1e-14;

    // A cycle's amplitude is seen at a few places of it, and may be this many times as large.
    private const double AmplitudesAllowedFor = 2;

    /// <summary>A system with no chance in it cycles. This bounds what a cut cycle adds to a replica's total.</summary>
    public static double CutCycle(Metric metric, double value, Measurement measurement) =>
        measurement.EventSize(metric, value) * measurement.Plan.Nodes.Count;

    /// <summary>For a metric whose range is one value.</summary>
    public static Finding Fixed(Metric metric) => Within(metric, metric.Min, edge: 0);

    /// <summary>For a metric that stayed at an end of its range.</summary>
    public static Finding AtExtreme(Metric metric, double value, PointPlan plan) =>
        plan.IsForced(metric)
            ? Within(metric, value, edge: 0)
            : Finding.Failed(
                metric,
                Method.Plain,
                metric.IsTail ? Reasons.UnseenLevel : new(Reasons.UnseenEvent),
                value
            );

    /// <summary>For a metric that is forced, and whose window may have ended within a cycle.</summary>
    public static Finding Cycling(Metric metric, double value, Measurement measurement, double systematicError)
    {
        PointPlan plan = measurement.Plan;
        double? theory = plan.Known(metric).Theory;
        bool cutsNoCycle = Math.Abs(value - (theory ?? measurement.Head.Value(metric))) <= Rounding * Math.Abs(value);
        if (cutsNoCycle && theory is not null)
            return Within(metric, value, edge: 0);

        double cut = cutsNoCycle ? 0 : CutCycle(metric, value, measurement) / measurement.Whole.Slots;
        double perReplica = measurement.Whole.Sum(metric.Divisor()) / measurement.Size.Replicas;
        return Within(metric, value, Math.Max(cut, AmplitudesAllowedFor * systematicError / perReplica));
    }

    private static Finding Within(Metric metric, double value, double edge) =>
        new(metric, Method.Plain)
        {
            Mean = value,
            StdError = 0,
            Low = Math.Max(value - edge, Math.Min(metric.Min, value)),
            High = Math.Min(value + edge, Math.Max(metric.Max, value)),
            DegreesOfFreedom = int.MaxValue,
            Resolution = edge,
            Influence = [],
        };
}
