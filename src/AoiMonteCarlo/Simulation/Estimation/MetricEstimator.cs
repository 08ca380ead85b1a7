using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// The method of independent replications. Each metric is a ratio of totals over all replicas, and its interval comes
/// from their spread, through <see cref="ReplicaRegression"/>. It judges no bias.
/// </summary>
internal sealed class MetricEstimator
{
    // Regression on a skewed control is biased, so a control must stand for at least this many events a replica.
    private const double LeastControlEvents = 30;

    // A ratio of totals is near enough to linear for a regression only with this many events a replica below the line.
    private const double LeastRatioEvents = 100;

    // Counts are whole, so this part of an event in each replica is the least spread that is believed.
    private const double LeastSpread = 0.25;

    private readonly Measurement _measurement;
    private readonly RunRules _rules;
    private readonly bool _isSteady;
    private readonly Sample _sample;
    private readonly ReplicaRatios _ratios;
    private readonly double[] _residuals;
    private readonly ReplicaRegression _plain;
    private readonly ReplicaRegression _controlled;
    private readonly UnseenExcursions _unseen;
    private readonly Periodicity _periodicity;
    private readonly List<Control> _usedControls = [];
    private ReplicaRegression? _diagnostic;

    // For the metric at hand: how far a cycle and rounding can move every replica's total alike.
    private CutError _cut;
    private double _rounding;

    // The latest finding's standard error, with only what is beyond doubt.
    private double _sureError;

    private MetricEstimator(Measurement measurement, RunRules rules, bool useControls, bool isSteady)
    {
        _isSteady = isSteady;
        _measurement = measurement;
        _rules = rules;
        _sample = measurement.Whole;
        _ratios = new(_sample);
        _residuals = new double[_sample.Replicas];
        _plain = new(_sample.Replicas);
        _controlled = useControls ? Regression(_usedControls) : _plain;
        _unseen = new(measurement);
        _periodicity = new(measurement);
    }

    /// <summary>The systematic error that may excuse a drift. Only a pilot can rule out a transient.</summary>
    private double NotTransient => (_isSteady ? _cut.Whole : _cut.TwoSided) + _rounding;

    /// <summary>A finding for each metric, and the control variates that were used.</summary>
    public static (Finding[] Findings, List<Control> Controls) EstimateAll(
        Measurement measurement,
        RunRules rules,
        PilotResult? pilot,
        Faults faults
    )
    {
        // Controls leave little but the window's edge effects, which have mean zero only in a steady state.
        bool warmupFellShort = rules.WarmupIsAutomatic && pilot?.Coupling is Coupling.Unsettled or Coupling.Capped;
        bool useControls = rules.UsesControls && !warmupFellShort;
        MetricEstimator estimator = new(measurement, rules, useControls, pilot?.WarmupConverged(rules) == true);
        Finding[] findings = Array.ConvertAll(measurement.Plan.MetricSet.Estimated, metric =>
            faults.Invalid(metric) ?? estimator.Estimate(metric)
        );
        return (findings, estimator._usedControls);
    }

    /// <summary>The least standard error that counts of whole events can support.</summary>
    public static double Resolution(Metric metric, double denominator, Measurement measurement) =>
        LeastSpread * Math.Sqrt(measurement.Size.Replicas) / denominator * measurement.Unit(metric);

    private Finding Estimate(Metric metric)
    {
        if (metric.Kind.IsQuantile())
            return Quantile(metric);
        _ratios.Load(metric);
        if (_ratios.Denominator == 0)
            return Finding.Failed(metric, Method.Plain, new(Reasons.ZeroDenominator));
        if (metric.Min == metric.Max)
            return ConstantMetric.Fixed(metric);

        (_cut, _rounding) = (_periodicity.Of(metric), Rounding(metric));
        if (metric.Typed is not null && _cut.Whole == 0 && !_measurement.Plan.IsForced(metric))
            _ratios.FindUsualValue(metric, _measurement.Plan.MetricSet);

        if (_ratios.Seen == 0)
            return ConstantMetric.AtExtreme(metric, _ratios.Extreme, _measurement.Plan);

        double first = _ratios.Numerators[0] / _ratios.Denominators[0];
        if (_sample.Replicas == 1)
            return Finding.Failed(metric, Method.Plain, new(Reasons.OneReplica), first);
        if (_ratios.AreAlike && _measurement.Plan.IsForced(metric))
            return ConstantMetric.Cycling(metric, first, _measurement, _cut.Whole + _rounding) with
            {
                SystematicError = NotTransient,
            };
        if (Intervals.IsRare(_ratios.Seen, _sample.Replicas))
            return RareEvents.Judge(Student(metric, _plain), _ratios, _rules.Confidence);
        return WithControls(metric) ?? WithoutControls(metric);
    }

    /// <summary>
    /// How far rounding can move a replica's total. A sum of whole numbers is exact while it is small.
    /// </summary>
    private double Rounding(Metric metric)
    {
        if (metric.Typed is null)
            return 0;

        double lastBit = Math.Abs(_sample.Evaluate(metric.Numerator[0])[0]) * Sample.RoundingOfSum;
        double ofSum = metric.IsCount && lastBit < 1 ? 0 : lastBit * _sample.Slots;
        return ofSum * metric.AtNodes.Length
            + Math.Abs(metric.Offset) * _ratios.Denominators[0] * Sample.RoundingOfOffset;
    }

    /// <summary>Null where there are no controls, or where what they leave cannot be believed.</summary>
    private Finding? WithControls(Metric metric)
    {
        if (_controlled.Controls == 0 || _ratios.Denominator < LeastRatioEvents * _sample.Replicas)
            return null;
        Finding finding = Student(metric, _controlled);
        return IsCredible(finding) ? finding : null;
    }

    /// <summary>A metric that only follows the arrivals is no surer than one unseen excursion allows.</summary>
    private Finding WithoutControls(Metric metric)
    {
        Finding finding = Student(metric, _plain);
        double excursion = _unseen.SlowExcursion(metric, finding.Mean!.Value, _ratios.Denominator);
        bool isOutweighed = finding.StdError < excursion && FollowsFromControls(metric);
        return isOutweighed ? Student(metric, _plain, leastError: excursion) : finding;
    }

    /// <summary>Whether the controls explain all of a metric but what is too little to believe.</summary>
    private bool FollowsFromControls(Metric metric)
    {
        // Under the plain estimator some of the controls' sums are not kept, and the others serve for this test.
        _diagnostic ??= _usedControls.Count > 0 ? _controlled : Regression([]);
        return _diagnostic.Controls > 0 && !IsCredible(Student(metric, _diagnostic));
    }

    /// <summary>For the latest finding, whose residuals have not been overwritten.</summary>
    private bool IsCredible(Finding finding) => finding.IsCredible(_sureError, _residuals);

    private Finding Student(Metric metric, ReplicaRegression regression, double leastError = 0)
    {
        Estimate estimate = regression.Ratio(_ratios.Numerators, _ratios.Denominators, _residuals);
        double resolution = Resolution(metric, _ratios.Denominator, _measurement);
        double sampling = Math.Max(estimate.StdError, Math.Max(resolution, leastError));
        double shared = (_cut.Whole + _rounding) * _sample.Replicas / _ratios.Denominator;
        double error = double.Hypot(sampling, shared);
        _sureError = double.Hypot(sampling, _cut.Tested * _sample.Replicas / _ratios.Denominator);
        (double below, double above) = Reach(metric, estimate, error);

        // Little's law holds only in the long run, so a short window's delay may be below 1.
        double least = metric.Kind == MetricKind.Delay && estimate.Mean < 1 ? 0 : metric.Min;
        double mean = Math.Clamp(estimate.Mean, least, metric.Max);
        return new(metric, regression.Controls > 0 ? Method.Control : Method.Plain)
        {
            Mean = mean,
            StdError = error,
            Low = Math.Max(mean - below * error, least),
            High = Math.Min(mean + above * error, metric.Max),
            DegreesOfFreedom = estimate.DegreesOfFreedom,
            Resolution = Math.Max(resolution, shared),
            SystematicError = NotTransient,
            LeastCredibleError = Math.Max(resolution, _unseen.LeastCredibleError(metric, mean, _ratios.Denominator)),
            Influence = _rules.NeedsPairs ? Influence(estimate.StdError) : null,
        };
    }

    /// <summary>In standard errors: for the skew that the sample shows, or else that the metric must have.</summary>
    private (double Below, double Above) Reach(Metric metric, Estimate estimate, double error)
    {
        (double below, double above) = Intervals.Reach(_residuals, _rules.Confidence, estimate.DegreesOfFreedom);
        double toMin = estimate.Mean - metric.Min;
        double toMax = metric.Max - estimate.Mean;
        bool nearerMin = toMin <= toMax;
        double stretch = Skew.OfBursts(error, Math.Abs(nearerMin ? toMin : toMax), _sample.Replicas);
        if (metric.Kind.IsBacklog() || metric.FollowsQueue)
            stretch = Math.Max(stretch, Skew.OfQueue(error, estimate.Mean, _sample.Replicas));

        // The long tail points away from the nearer end of the range.
        double t = Intervals.Student(_rules.Confidence, estimate.DegreesOfFreedom);
        return (Math.Max(below, nearerMin ? t : stretch * t), Math.Max(above, nearerMin ? stretch * t : t));
    }

    private double[] Influence(double error)
    {
        double scale = error > 0 ? error / Math.Sqrt(ReplicaRegression.Dot(_residuals, _residuals)) : 0;
        return Array.ConvertAll(_residuals, residual => residual * scale);
    }

    /// <summary>A regression on the controls that stand for enough events, which it adds to the list.</summary>
    private ReplicaRegression Regression(List<Control> used)
    {
        ReplicaRegression regression = new(_sample.Replicas);
        foreach (Control control in _measurement.Plan.Controls())
        {
            double unit = control.Unit is Term level ? _sample.Sum(level) / _sample.Slots / _sample.Replicas : 1;
            if (regression.TryAdd(_sample.Evaluate(control.Terms), LeastControlEvents * unit * unit))
                used.Add(control);
        }

        return regression;
    }

    private Finding Quantile(Metric metric)
    {
        if (_measurement.Tails?[metric.Node].Sums is not PooledTails tails)
            return Finding.Failed(metric, Method.Plain, Reasons.UnseenLevel);
        (long quantile, (long Low, long High)? interval) = tails.Quantile(metric.Level!.Value, _rules.Confidence);
        if (interval is (long low, long high))
            return new(metric, Method.Plain)
            {
                Mean = quantile,
                Low = low,
                High = high,
            };
        Diagnosis why = _sample.Replicas == 1 ? new(Reasons.OneReplica) : Reasons.UnseenLevel;
        return Finding.Failed(metric, Method.Plain, why, quantile);
    }
}
