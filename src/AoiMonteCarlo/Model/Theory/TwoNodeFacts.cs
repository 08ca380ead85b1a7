namespace AoiMonteCarlo.Model;

/// <summary>The chance that each node of the two-node model wants to send when it can.</summary>
/// <param name="NeverYield">Whether a node that wants to send does so even where it stands in the other's way.</param>
internal readonly record struct SendChances(double Data, double Sensor, bool NeverYield);

/// <summary>What theory needs to be told about a policy at a two-node point.</summary>
internal interface ITwoNodeTheory
{
    /// <summary>The most at which a long queue is served.</summary>
    double MaxServiceRate { get; }

    /// <summary>Whether the sensor never sends, however much energy it has.</summary>
    bool SilencesSensor { get; }

    /// <summary>Whether a queue that grows for ever leaves the sensor ever fewer slots.</summary>
    bool LongQueueCrowdsOutSensor { get; }

    /// <summary>Null where the policy is not that simple, or is not known to be.</summary>
    SendChances? Chances { get; }

    /// <summary>Asked only for unlimited stores and a stable queue.</summary>
    double? ClosedForm(MetricKind metric);

    /// <summary>Asked only for unlimited stores and a stable queue.</summary>
    double? UpperBound(MetricKind metric);
}

/// <summary>What is known of a two-node point without running it.</summary>
internal sealed class TwoNodeFacts : PointFacts
{
    // Keeps rounding from calling a queue stable when λ equals its service rate.
    private const double StabilityMargin = 1e-12;

    private readonly ITwoNodeTheory _policy;

    public TwoNodeFacts(TwoNodeModel model, ITwoNodeTheory policy)
        : base(model.ListNodes())
    {
        Model = model;
        _policy = policy;
        QueueIsUnstable = model.QueueCapacity is null && !Serves(model.Lambda, policy.MaxServiceRate);
        SensorIsSilent = model.Delta == 0 || policy.SilencesSensor;

        bool alwaysBacklogged = QueueIsUnstable || model.Lambda == 1;
        bool dataAlwaysSends = alwaysBacklogged && policy.Chances is { NeverYield: true, Data: 1 };
        bool sensorIsJammed = dataAlwaysSends && model.Channel.P2Together == 0;
        NeverUpdates = SensorIsSilent || model.Channel.P2Alone == 0 || sensorIsJammed;
        AgeIsUnstable = NeverUpdates || (QueueIsUnstable && policy.LongQueueCrowdsOutSensor);
    }

    public TwoNodeModel Model { get; }

    /// <inheritdoc cref="ITwoNodeTheory.MaxServiceRate"/>
    public double MaxServiceRate => _policy.MaxServiceRate;

    public bool QueueIsUnstable { get; }

    public bool SensorIsSilent { get; }

    public bool NeverUpdates { get; }

    public bool AgeIsUnstable { get; }

    /// <summary>Whether an unlimited queue is stable at these rates.</summary>
    public static bool Serves(double lambda, double serviceRate) =>
        lambda == 0 || lambda < serviceRate - StabilityMargin;

    public override KnownValues Values(MetricKind metric, int node)
    {
        // A finite queue may drop packets to make room for the sensor, and so get below any bound.
        if (QueueIsUnstable || Model.QueueCapacity is not null)
            return default;
        double? least = metric switch
        {
            MetricKind.Aoi => LeastAge.Mean(Model),
            MetricKind.PeakAoi => LeastAge.Peak(Model),
            _ => null,
        };
        return Model.IsUnlimited
            ? new(_policy.ClosedForm(metric), least, _policy.UpperBound(metric))
            : new(null, least);
    }

    protected override bool GrowsForEver(int node) => node == TwoNodeModel.Data ? QueueIsUnstable : AgeIsUnstable;

    protected override bool IsForcedByPolicy(MetricKind metric, int node) =>
        new TwoNodeCertainties(this, _policy.Chances).Force(metric);
}
