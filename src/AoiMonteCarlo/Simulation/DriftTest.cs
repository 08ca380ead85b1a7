using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Statistics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Compares the head of the measured slots with the whole. In a steady state their difference has mean zero in every
/// replica. It uses the estimator's own controls, so it sees whatever bias that estimator is fine enough to suffer from.
/// </summary>
internal sealed class DriftTest
{
    private readonly Measurement _measurement;
    private readonly double _headShare;
    private readonly ReplicaRegression _plain,
        _controlled;
    private readonly double[] _contrast,
        _scratch;

    public DriftTest(Measurement measurement, List<Control> controls)
    {
        int replicas = measurement.Size.Replicas;
        (_measurement, _headShare) = (measurement, (double)measurement.Size.Head / measurement.Size.Slots);
        (_plain, _controlled, _contrast, _scratch) = (
            new(replicas),
            new(replicas),
            new double[replicas],
            new double[replicas]
        );
        foreach (Control control in controls)
        {
            double[] contrast = new double[replicas];
            AddContrast(control.Terms, 1, contrast);
            _controlled.TryAdd(contrast, leastVariance: 0);
        }
    }

    /// <summary>The difference in standard errors.</summary>
    public double Score(Finding finding)
    {
        Metric metric = finding.Metric;
        Array.Clear(_contrast);
        AddContrast(metric.Numerator, 1, _contrast);
        if (!metric.IsPerSlot)
            AddContrast([new(metric.Denominator)], -finding.Mean!.Value, _contrast);
        Estimate drift = (finding.Method == Method.Control ? _controlled : _plain).Mean(_contrast);

        // Where no chance is involved, the allowance is for a cut cycle instead.
        double least =
            finding.StdError == 0
                ? Math.Max(finding.Mean!.Value, 1) * _measurement.Plan.Layout.Kinds.Count / 4
                : MetricEstimator.Resolution(_contrast.Length, _contrast.Length) * Math.Abs(metric.Numerator[0].Factor);
        return Math.Abs(drift.Mean) / Math.Max(drift.StdError, least);
    }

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
