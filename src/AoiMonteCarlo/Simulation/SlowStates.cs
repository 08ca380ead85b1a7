using AoiMonteCarlo.Statistics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Looks for a state in which replicas lingered for long and very unequal times on their way from empty. What chance
/// alone gets a replica out of, chance can put it back in. Such a stay may be too rare for a run to see, and yet
/// weigh more than the run's whole interval.
/// </summary>
internal sealed class SlowStates(PointPlan plan)
{
    private const long LongWindow = 1 << 15;

    /// <summary>In a steady state the spread of a window's totals only grows with the window.</summary>
    private const double Unusual = 10;

    private static readonly ReplicaRegression Plain = new(Pilot.Replicas);

    private double[]? _widest;

    public void Watch(Sample window)
    {
        if (window.Slots < LongWindow)
            return;
        _widest ??= new double[plan.Metrics.Length];
        for (int i = 0; i < _widest.Length; i++)
            _widest[i] = Math.Max(_widest[i], Spread(window, plan.Metrics[i]));
    }

    /// <summary>Null if there was no such state, or if a battery that now grows for ever has closed the way back to it.</summary>
    public double[]? Excursions(Sample settled)
    {
        Estimate charge = Plain.Mean(settled.Evaluate(plan.Charging));
        if (_widest is null || charge.Mean > 5 * charge.StdError)
            return null;
        return [.. _widest.Select((widest, i) => widest > Unusual * Math.Max(Spread(settled, plan.Metrics[i]), 1) ? widest : 0)];
    }

    private static double Spread(Sample window, Metric metric)
    {
        double value = window.Value(metric);
        return double.IsNaN(value) ? 0 : Plain.Mean(window.Evaluate([.. metric.Numerator, new(metric.Denominator, -value)])).StdError * Math.Sqrt(Pilot.Replicas);
    }
}
