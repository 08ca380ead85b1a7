using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Statistics;

namespace AoiMonteCarlo.Simulation;

/// <summary>Turns a measurement's totals into an estimate and an interval for each metric. It does not judge convergence.</summary>
internal sealed class MetricEstimator
{
    // Regression on a skewed control is biased, so a control must stand for at least this many events a replica.
    private const double LeastControlEvents = 30,
        LeastRatioEvents = 100;
    private const int LeastBursts = 5;

    private readonly Measurement _measurement;
    private readonly RunRules _rules;
    private readonly Sample _sample;
    private readonly ReplicaRegression _plain,
        _controlled;
    private readonly double[] _numerators,
        _denominators,
        _residuals;
    private readonly UnseenExcursions _unseen;
    private ReplicaRegression? _diagnostic;

    public MetricEstimator(Measurement measurement, RunRules rules, bool useControls)
    {
        (_measurement, _rules, _sample) = (measurement, rules, measurement.Whole);
        int replicas = _sample.Replicas;
        (_numerators, _denominators, _residuals) = (new double[replicas], new double[replicas], new double[replicas]);
        _plain = new(replicas);
        _controlled = useControls ? Regression(UsedControls) : _plain;
        _unseen = new(measurement);
    }

    public List<Control> UsedControls { get; } = [];

    public Finding Estimate(Metric metric)
    {
        if (metric.Kind.IsQuantile())
            return Quantile(metric);
        _sample.Evaluate(metric.Numerator, _numerators);
        _sample.Evaluate([new(metric.Denominator)], _denominators);
        int replicas = _sample.Replicas,
            aboveMin = 0,
            belowMax = 0;
        double denominator = 0;
        bool alike = true;
        for (int i = 0; i < replicas; i++)
        {
            denominator += _denominators[i];
            aboveMin += _numerators[i] != metric.Min * _denominators[i] ? 1 : 0;
            belowMax += _numerators[i] != metric.Max * _denominators[i] ? 1 : 0;
            alike &= _numerators[i] == _numerators[0] && _denominators[i] == _denominators[0];
        }

        if (denominator == 0)
            return new(metric, Method.Plain) { Status = Status.NoEvents, Diagnosis = new(Check.Undefined) };
        if (aboveMin == 0 || belowMax == 0)
            return Constant(metric, aboveMin == 0 ? metric.Min : metric.Max, atExtreme: true);
        if (replicas == 1)
            return new(metric, Method.Plain)
            {
                Mean = _numerators[0] / denominator,
                Status = Status.NotConverged,
                Diagnosis = new(Check.OneReplica),
            };
        if (alike && _measurement.Plan.IsForced(metric))
            return Constant(metric, _numerators[0] / _denominators[0], atExtreme: false);

        bool rare = Intervals.IsRare(Math.Min(aboveMin, belowMax), replicas);
        bool controlled = _controlled.Controls > 0 && !rare && denominator >= LeastRatioEvents * replicas;
        Finding finding = Student(metric, controlled ? _controlled : _plain, denominator);
        if (controlled && !finding.IsCredible(finding.StdError!.Value, _residuals))
            finding = Student(metric, _plain, denominator);
        double excursion = _unseen.SlowExcursion(metric, finding.Mean!.Value, denominator);
        bool isOutweighed = !rare && finding.Method == Method.Plain && finding.StdError < excursion;
        if (isOutweighed && FollowsFromControls(metric, denominator))
            finding = Student(metric, _plain, denominator, leastError: excursion);
        if (!rare)
            return finding;

        // Events come in bursts, and a handful of them say too little about how long a burst can be.
        int seen = Math.Min(aboveMin, belowMax),
            enough = Math.Min(LeastBursts, replicas / 4);
        if (seen < enough && !metric.Kind.IsTail())
            return new(metric, Method.Plain)
            {
                Mean = finding.Mean,
                Status = Status.NoEvents,
                Diagnosis = new(Check.NeverSeen),
            };
        double luck = seen < enough ? 1 : Intervals.AllowingForLuck(seen, Math.Max(enough, 1), _rules.Confidence);
        WidenForRareEvents(finding, aboveMin <= belowMax ? metric.Min : metric.Max, denominator, luck);
        if (seen < enough)
            finding.Flag(Status.NotConverged, new(Check.SeldomSeen, seen, enough));
        return finding;
    }

    /// <summary>Each replica's own value. NaN stands for null.</summary>
    public double[] ReplicaValues(Metric metric) =>
        metric.Kind.IsQuantile()
            ? []
            :
            [
                .. _sample
                    .Evaluate(metric.Numerator)
                    .Zip(_sample.Evaluate(new Term(metric.Denominator)), (top, bottom) =>
                        bottom > 0 ? top / bottom : double.NaN
                    ),
            ];

    /// <summary>Counts are whole, so a quarter of an event per replica is the least spread that is believed.</summary>
    public static double Resolution(double denominator, int replicas) => 0.25 * Math.Sqrt(replicas) / denominator;

    private Finding Student(Metric metric, ReplicaRegression regression, double denominator, double leastError = 0)
    {
        Estimate estimate = regression.Ratio(_numerators, _denominators, _residuals);
        double resolution = Resolution(denominator, _sample.Replicas) * Math.Abs(metric.Numerator[0].Factor);
        double error = Math.Max(estimate.StdError, Math.Max(resolution, leastError));
        (double below, double above) = Intervals.Reach(_residuals, _rules.Confidence, estimate.Freedom);
        (double stretchBelow, double stretchAbove) = Stretch(metric, estimate.Mean, error);
        double t = Intervals.Student(_rules.Confidence, estimate.Freedom);
        (below, above) = (Math.Max(below, stretchBelow * t), Math.Max(above, stretchAbove * t));

        // Little's law holds only in the long run, so a short window's delay may be below 1.
        double least = metric.Kind == MetricKind.Delay && estimate.Mean < 1 ? 0 : metric.Min,
            mean = Math.Clamp(estimate.Mean, least, metric.Max);
        double scale =
            _rules.NeedsPairs && estimate.StdError > 0
                ? estimate.StdError / Math.Sqrt(ReplicaRegression.Dot(_residuals, _residuals))
                : 0;
        return new(metric, regression.Controls > 0 ? Method.Control : Method.Plain)
        {
            Mean = mean,
            StdError = error,
            Low = Math.Max(mean - below * error, least),
            High = Math.Min(mean + above * error, metric.Max),
            Freedom = estimate.Freedom,
            Resolution = resolution,
            LeastCredibleError = Math.Max(resolution, _unseen.LeastCredibleError(metric, mean, denominator)),
            Influence = _rules.NeedsPairs ? Scaled(_residuals, scale) : null,
        };
    }

    /// <summary>Whether the controls explain all of a metric but what is too little to believe.</summary>
    private bool FollowsFromControls(Metric metric, double denominator)
    {
        // Under the plain estimator some of the controls' sums are not kept, and the others serve for this test.
        _diagnostic ??= UsedControls.Count > 0 ? _controlled : Regression([]);
        return _diagnostic.Controls > 0
            && Student(metric, _diagnostic, denominator) is var trial
            && !trial.IsCredible(trial.StdError!.Value, _residuals);
    }

    /// <summary>
    /// A regression on the controls that stand for enough events. It adds them to <paramref name="used"/>.
    /// </summary>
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

    /// <summary>
    /// How many times longer the side away from the metric's nearer bound must be than Student's t says.
    /// </summary>
    private (double Below, double Above) Stretch(Metric metric, double mean, double error)
    {
        bool nearerMin = mean - metric.Min <= metric.Max - mean;
        double stretch = Skew.OfBursts(
            error,
            Math.Abs(nearerMin ? mean - metric.Min : metric.Max - mean),
            _sample.Replicas
        );
        if (metric.Kind is MetricKind.Queue or MetricKind.Delay)
            stretch = Math.Max(stretch, Skew.OfQueue(error, mean, _sample.Replicas));
        return nearerMin ? (1, stretch) : (stretch, 1);
    }

    private static double[] Scaled(double[] values, double scale) => Array.ConvertAll(values, value => value * scale);

    private void WidenForRareEvents(Finding finding, double extreme, double denominator, double luck)
    {
        double[] amounts = [.. _numerators.Zip(_denominators, (top, bottom) => Math.Abs(top - extreme * bottom))];
        (double low, double high) = Intervals.RareSum(
            amounts.Sum(),
            ReplicaRegression.Dot(amounts, amounts),
            amounts.Max(),
            _rules.Confidence
        );
        low *= luck;
        (finding.Low, finding.High) =
            finding.Mean >= extreme
                ? (
                    Math.Min(extreme + low / denominator, finding.Mean!.Value),
                    Math.Min(extreme + high / denominator, finding.Metric.Max)
                )
                : (
                    Math.Max(extreme - high / denominator, 0),
                    Math.Max(extreme - low / denominator, finding.Mean!.Value)
                );
        finding.IsRare = true;
    }

    /// <summary>All replicas agree. That is exact only where the parameters force it.</summary>
    private Finding Constant(Metric metric, double value, bool atExtreme)
    {
        PointPlan plan = _measurement.Plan;
        if (!plan.IsForced(metric))
            return new(metric, Method.Plain)
            {
                Mean = value,
                Status = Status.NoEvents,
                Diagnosis = new(Check.NeverSeen),
            };

        // A system with no chance in it cycles, and the window may end within a cycle.
        double? theory = atExtreme ? null : plan.Known(metric).Theory;
        bool exact = atExtreme || Math.Abs(value - (theory ?? _measurement.Head.Value(metric))) <= 1e-14 * value;
        double edge = exact ? 0 : Math.Max(value, 1) * plan.Layout.Kinds.Count / _sample.Slots;
        return new(metric, Method.Plain)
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

    private Finding Quantile(Metric metric)
    {
        if (_measurement.Tails is null)
            return new(metric, Method.Plain) { Status = Status.NoEvents };
        (long quantile, (long Low, long High)? interval) = _measurement
            .Tails[metric.Node]
            .Quantile(metric.Level!.Value, _rules.Confidence);
        Finding finding = new(metric, Method.Plain)
        {
            Mean = quantile,
            Low = interval?.Low,
            High = interval?.High,
        };
        if (interval is null)
            finding.Flag(
                _sample.Replicas == 1 ? Status.NotConverged : Status.NoEvents,
                new(_sample.Replicas == 1 ? Check.OneReplica : Check.NeverSeen)
            );
        return finding;
    }
}
