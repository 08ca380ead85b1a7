using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A test for initialisation bias. In a steady state, D = (total over the head) − (head's share)·(total over all slots)
/// has mean 0 in every replica, and the score is |mean(D)| over its standard error. It uses the estimator's own
/// controls, so it sees whatever bias that estimator is fine enough to suffer.
/// </summary>
internal sealed class DriftTest
{
    // With no chance involved, a cut cycle counts as this many errors, which alone is never taken for drift.
    private const double ErrorsOfCutCycle = 4;

    private readonly Measurement _measurement;
    private readonly double _headShare;
    private readonly ReplicaRegression _plain;
    private readonly ReplicaRegression _controlled;
    private readonly double[] _contrast;
    private readonly double[] _scratch;

    public DriftTest(Measurement measurement, List<Control> controls)
    {
        int replicas = measurement.Size.Replicas;
        _measurement = measurement;
        _headShare = (double)measurement.Size.Head / measurement.Size.Slots;
        _plain = new(replicas);
        _controlled = new(replicas);
        _contrast = new double[replicas];
        _scratch = new double[replicas];
        foreach (Control control in controls)
        {
            double[] contrast = new double[replicas];
            AddContrast(control.Terms, 1, contrast);
            _controlled.TryAdd(contrast, leastVariance: 0);
        }
    }

    /// <summary>The difference in standard errors, or in the least error that whole counts or a cycle allow.</summary>
    public double Score(Finding finding)
    {
        Metric metric = finding.Metric;
        Array.Clear(_contrast);
        AddContrast(metric.Numerator, 1, _contrast);
        if (!metric.IsPerSlot)
            AddContrast(metric.Divisor(), -finding.Mean!.Value, _contrast);
        Estimate drift = (finding.Method == Method.Control ? _controlled : _plain).Mean(_contrast);
        return Math.Abs(drift.Mean) / Math.Max(drift.StdError, Math.Max(LeastError(finding), finding.SystematicError));
    }

    private double LeastError(Finding finding) =>
        finding.StdError == 0
            ? ConstantMetric.CutCycle(finding.Metric, finding.Mean!.Value, _measurement) / ErrorsOfCutCycle
            : MetricEstimator.Resolution(finding.Metric, denominator: _contrast.Length, _measurement);

    private void AddContrast(ReadOnlySpan<Term> terms, double factor, double[] into)
    {
        _measurement.Head.Evaluate(terms, _scratch);
        for (int i = 0; i < into.Length; i++)
            into[i] += factor * _scratch[i];
        _measurement.Whole.Evaluate(terms, _scratch);
        for (int i = 0; i < into.Length; i++)
            into[i] -= factor * _headShare * _scratch[i];
    }
}
