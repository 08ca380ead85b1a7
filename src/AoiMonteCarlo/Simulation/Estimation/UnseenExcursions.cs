using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A policy that looks at a store may change course at a level that the run never reached. Until then a metric can
/// follow the arrivals exactly, and the controls remove all of its variance. How far the stores wander tells how many
/// events one excursion to such a level would hold, and so how small an error can be believed.
/// </summary>
internal sealed class UnseenExcursions(Measurement measurement)
{
    // Intervals were seen to miss from where the error is about one spread's worth of events. This leaves a margin.
    private const double SpreadsAllowedFor = 2;

    // A queue's tail is about exponential, and a level this many spreads up has a chance of about 10⁻¹².
    private const double OutOfReach = 20;

    private double? _queues;
    private double? _batteries;

    private double QueueSpread => _queues ??= WidestSpread(NodeKind.Data);

    private double BatterySpread => _batteries ??= WidestSpread(NodeKind.Sensor);

    /// <summary>A standard error under this rests on there being no such excursion.</summary>
    public double LeastCredibleError(Metric metric, double mean, double denominator) =>
        IsExposed(metric)
            ? SpreadsAllowedFor * Math.Max(QueueSpread, BatterySpread) * PerEvent(metric, mean, denominator)
            : 0;

    /// <summary>What one excursion of a slow queue would add. A walk takes a distance's square to cover it.</summary>
    public double SlowExcursion(Metric metric, double mean, double denominator) =>
        IsExposed(metric) ? QueueSpread * QueueSpread * PerEvent(metric, mean, denominator) : 0;

    private double PerEvent(Metric metric, double mean, double denominator) =>
        (
            metric.Typed is not null ? measurement.EventSize(metric, mean)
            : metric.IsPerSlot ? 1
            : mean
        ) / denominator;

    private bool IsExposed(Metric metric) => measurement.Plan.ReadsQueue && !measurement.Plan.IsConserved(metric);

    private double WidestSpread(NodeKind kind) =>
        measurement.Plan.NodesOf(kind).Select(node => Spread(node, kind)).DefaultIfEmpty().Max();

    /// <summary>It is 0 for a store that has left every such level behind, or that stays far below the first.</summary>
    private double Spread(int node, NodeKind kind)
    {
        Sample sample = measurement.Whole;
        StoreChange change = StoreChange.Of(sample, node);
        double level = sample.Sum(new Term(node, NodeTotal.Level)) / sample.Sum(new Term(Total.Slots));
        bool isIgnored =
            kind == NodeKind.Data && level + OutOfReach * change.Spread < measurement.Plan.Scheduler.QueueIgnoredBelow;
        return change.RisesClearly || isIgnored ? 0 : change.Spread;
    }
}
