namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A policy that looks at a store may change course at a level that the run never reached. Until then a metric can
/// follow the arrivals exactly, and the controls remove all of its variance. How far the stores wander tells how many
/// events one excursion to such a level would hold, and so how small an error can be believed.
/// </summary>
internal sealed class UnseenExcursions(Measurement measurement)
{
    // Intervals were seen to miss from where the error is about one spread's worth of events, and this leaves a margin.
    private const double SpreadsAllowedFor = 2;

    private double? _spread;

    /// <summary>
    /// That of the store that wanders most. One that grows for ever has left every such level behind.
    /// </summary>
    private double Spread => _spread ??= Enumerable.Range(0, measurement.Plan.Layout.Kinds.Count)
        .Select(node => Change.Of(measurement.Whole, node))
        .Max(change => change.RisesClearly ? 0 : change.Spread);

    /// <summary>A standard error under this rests on there being no such excursion.</summary>
    public double LeastCredibleError(Metric metric, double mean, double denominator) =>
        IsExposed(metric) ? SpreadsAllowedFor * Spread * PerEvent(metric, mean, denominator) : 0;

    /// <summary>
    /// What one excursion of a slow store would add. A random walk takes the square of a distance to cover it.
    /// </summary>
    public double SlowExcursion(Metric metric, double mean, double denominator) =>
        IsExposed(metric) ? Spread * Spread * PerEvent(metric, mean, denominator) : 0;

    private static double PerEvent(Metric metric, double mean, double denominator) =>
        (metric.IsPerSlot ? 1 : mean) / denominator;

    private bool IsExposed(Metric metric) =>
        measurement.Plan.QueueSteersPolicy && !measurement.Plan.IsConserved(metric);
}
