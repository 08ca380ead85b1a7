using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Theory;

/// <summary>What is known of a two-node point without running it.</summary>
internal sealed class TwoNodeFacts
{
    private readonly TwoNodeModel _model;
    private readonly PolicySettings _policy;
    private readonly TwoNodeAnalysis _analysis;

    public TwoNodeFacts(TwoNodeModel model, PolicySettings policy)
    {
        (_model, _policy, _analysis) = (model, policy, new(model));
        Channel channel = model.Channel;
        bool random = policy.Kind == PolicyKind.RandomAccess;
        AttemptRate = random ? policy.Q2 * ChargedShare(model.Delta, policy.Q2, model.BatteryCapacity) : double.NaN;
        MaxServiceRate = random ? _analysis.ServiceRate(policy.Q1, AttemptRate) : channel.P1Alone;
        QueueIsUnstable = model.QueueCapacity is null && !_analysis.Serves(MaxServiceRate);
        SensorIsSilent =
            model.Delta == 0
            || policy.Kind switch
            {
                PolicyKind.RandomAccess => policy.Q2 == 0,
                PolicyKind.DppPeakAge => policy.AlphaMax == 0 || channel.P2Alone == 0,
                _ => policy.IsDpp && (policy.V == 0 || channel.P2Alone == 0),
            };
        bool alwaysBacklogged = QueueIsUnstable || model.Lambda == 1;
        NeverUpdates =
            SensorIsSilent
            || channel.P2Alone == 0
            || (random && alwaysBacklogged && policy.Q1 == 1 && channel.P2Together == 0);
        bool queueOutbidsSensor =
            policy.IsDpp
            && QueueIsUnstable
            && channel.P1Alone > 0
            && (channel.Interference > 0 || channel.P2Together == 0);
        AgeIsUnstable = NeverUpdates || queueOutbidsSensor;
    }

    /// <summary>Under random access, the sensor's sends per slot.</summary>
    public double AttemptRate { get; }

    /// <summary>The rate at which a long queue is served.</summary>
    public double MaxServiceRate { get; }

    public bool QueueIsUnstable { get; }

    public bool SensorIsSilent { get; }

    public bool NeverUpdates { get; }

    public bool AgeIsUnstable { get; }

    public bool IsUnstable(MetricKind metric) =>
        metric switch
        {
            MetricKind.Queue or MetricKind.Delay or MetricKind.QueueQuantile => QueueIsUnstable,
            MetricKind.Aoi or MetricKind.PeakAoi or MetricKind.AoiQuantile => AgeIsUnstable,
            _ => false,
        };

    public KnownValues Values(MetricKind metric) =>
        QueueIsUnstable ? default : new(ClosedForm(metric), LowerBound(metric), UpperBound(metric));

    /// <summary>Whether chance has no say in a metric. It is asked only where all replicas gave the same value.</summary>
    public bool IsForced(MetricKind metric, double? level)
    {
        (double lambda, double delta, Channel channel) = (_model.Lambda, _model.Delta, _model.Channel);
        bool known = _policy.Kind != PolicyKind.Other,
            random = _policy.Kind == PolicyKind.RandomAccess;
        bool sensorKeen = known && delta == 1 && _policy.Q2 == 1,
            dataKeen = known && lambda == 1 && _policy.Q1 == 1;
        bool dataUndisturbed = SensorIsSilent || channel.Interference == 0;
        bool sensorFixed = sensorKeen && (random || lambda == 0 || channel.Interference == 0);
        bool dataFixed = lambda == 0 || (known && _policy.Q1 == 0) || channel.P1Alone == 0;
        bool dataSure =
            known
            && _policy.Q1 == 1
            && channel.P1Alone == 1
            && dataUndisturbed
            && (random || SensorIsSilent || channel.P2Together == channel.P2Alone);
        if (
            known
            && new[]
            {
                lambda,
                delta,
                channel.P1Alone,
                channel.P1Together,
                channel.P2Alone,
                channel.P2Together,
                _policy.Q1,
                _policy.Q2,
            }.All(p => p is 0 or 1)
        )
            return true;
        return metric switch
        {
            MetricKind.AoiViolation when level < 1 => true,
            MetricKind.QueueViolation when level >= _model.QueueCapacity => true,
            MetricKind.Aoi or MetricKind.PeakAoi or MetricKind.UpdateRate or MetricKind.AoiViolation => NeverUpdates
                || (sensorFixed && channel.P2Alone == 1 && (lambda == 0 || channel.P2Together == 1)),
            MetricKind.BatteryNonempty => delta is 0 or 1 || SensorIsSilent,
            MetricKind.DropProbability => _model.QueueCapacity is null || dataFixed || dataSure,
            MetricKind.QueueNonempty => dataFixed || lambda == 1,
            MetricKind.Queue or MetricKind.Throughput => dataFixed || (dataSure && lambda == 1),
            MetricKind.Delay or MetricKind.QueueViolation => dataFixed || dataSure,
            MetricKind.ShareIdle => sensorFixed || dataKeen || (lambda == 0 && SensorIsSilent),
            MetricKind.ShareData => lambda == 0
                || (known && _policy.Q1 == 0)
                || (random && sensorKeen)
                || (dataKeen && SensorIsSilent),
            MetricKind.ShareSensor => SensorIsSilent || (random && dataKeen) || (lambda == 0 && sensorKeen),
            MetricKind.ShareBoth => lambda == 0
                || (known && _policy.Q1 == 0)
                || SensorIsSilent
                || (random && dataKeen && sensorKeen),
            _ => false,
        };
    }

    /// <summary>P[B > 0] of the birth-and-death chain that the battery is under random access.</summary>
    private static double ChargedShare(double delta, double q2, int? capacity)
    {
        if (delta == 0 || delta == 1 || q2 == 0)
            return delta == 0 ? 0 : 1;
        if (capacity is not int units)
            return Math.Min(delta / q2, 1);
        double ratio = delta * (1 - q2) / (q2 * (1 - delta));
        double charged =
            delta
            / (q2 * (1 - delta))
            * (Math.Abs(ratio - 1) < 1e-12 ? units : (1 - Math.Pow(ratio, units)) / (1 - ratio));
        return 1 - 1 / (1 + charged);
    }

    private double? ClosedForm(MetricKind metric)
    {
        if (_policy.Kind != PolicyKind.RandomAccess || !_model.IsUnlimited)
            return null;
        (double lambda, double mu, Channel channel) = (_model.Lambda, MaxServiceRate, _model.Channel);
        double busy = lambda > 0 ? lambda / mu : 0;
        double updates = AttemptRate * (channel.P2Alone - (channel.P2Alone - channel.P2Together) * busy * _policy.Q1);
        return metric switch
        {
            MetricKind.Aoi or MetricKind.PeakAoi => double.IsFinite(1 / updates) ? 1 / updates : null,
            MetricKind.UpdateRate => updates,
            MetricKind.BatteryNonempty => ChargedShare(_model.Delta, _policy.Q2, null),
            MetricKind.Queue => lambda > 0 ? lambda * (1 - lambda) / (mu - lambda) : 0,
            MetricKind.QueueNonempty => busy,
            MetricKind.Throughput => lambda,
            MetricKind.Delay => lambda > 0 ? (1 - lambda) / (mu - lambda) : null,
            _ => null,
        };
    }

    // A finite queue may drop packets to make room for the sensor, and so get below the bound.
    private double? LowerBound(MetricKind metric) =>
        _model.QueueCapacity is not null
            ? null
            : metric switch
            {
                MetricKind.Aoi => _analysis.LeastAoi,
                MetricKind.PeakAoi => _analysis.LeastPeakAoi,
                _ => null,
            };

    private double? UpperBound(MetricKind metric) =>
        metric != MetricKind.Queue || !_model.IsUnlimited
            ? null
            : _policy.Kind switch
            {
                PolicyKind.DppAge => _analysis.DppAoiQueueBound(_policy.V),
                PolicyKind.DppPeakAge => _analysis.DppPeakAoiQueueBound(_policy.V, _policy.AlphaMax),
                _ => null,
            };
}
