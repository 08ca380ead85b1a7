namespace AoiMonteCarlo.Model;

/// <summary>A sensor's mean age and mean peak age.</summary>
internal readonly record struct SensorAges(double Mean, double Peak)
{
    /// <summary>For a sensor that succeeds with the same chance in every slot.</summary>
    public static SensorAges Memoryless(double success) => new(1 / success, 1 / success);
}

/// <summary>What theory needs to be told about a policy in a network.</summary>
internal interface INetworkTheory
{
    /// <summary>Whether the policy is known to leave nothing to chance.</summary>
    bool IsDeterministic { get; }

    /// <summary>The most slots, as a share, in which a node sends and can get through.</summary>
    double MostShare(int node);

    /// <summary>Whether chance has no say in a node's metrics, whatever happens to the other nodes.</summary>
    bool Fixes(NetworkNode node);

    /// <summary>
    /// Where a sensor that can send gets through with the same chance in every slot, whatever the state, that chance
    /// over its <c>p</c>.
    /// </summary>
    double? SteadyShare(int node);

    /// <summary>
    /// Each node's ages, where a formula is known. Asked only where all can always send, at a fixed <c>p</c>.
    /// </summary>
    SensorAges[]? AgesOnMains();
}

/// <summary>What is known of a network without running it.</summary>
internal sealed class NetworkFacts(NetworkModel model, INetworkTheory policy) : PointFacts(model.NodesAndQueues)
{
    private readonly SensorAges[]? _ages = model.Nodes.All(node =>
        node is { OnMains: true, NeedsOnlyStore: true, KnownSuccess: not null }
    )
        ? policy.AgesOnMains()
        : null;

    private readonly bool _hasNoChance =
        !model.IsFading
        && policy.IsDeterministic
        && !model.KeysHaveChance
        && model.Pair?.Successes.All(success => success is 0 or 1) != false
        && model.NodesAndQueues.All(node => node is { KnownRate: null or 0 or 1, KnownSuccess: null or 0 or 1 });

    public override KnownValues Values(MetricKind metric, int node) =>
        metric switch
        {
            MetricKind.WeightedAoi => new(Finite(WeightedAoi()), Finite(LeastWeightedAoi())),
            _ when node < 0 => default,
            _ when FormulasOf(node) is BufferFormulas formulas => new(Finite(formulas.Value(metric))),
            MetricKind.Aoi => new(Finite(_ages?[node].Mean)),
            MetricKind.PeakAoi => new(Finite(_ages?[node].Peak)),
            MetricKind.UpdateRate => new(Finite(1 / _ages?[node].Peak)),
            _ => default,
        };

    protected override bool GrowsForEver(int node)
    {
        NetworkNode own = Nodes[node];
        double mostServed = (own.KnownSuccess ?? 1) * policy.MostShare(own.Owner ?? node);
        if (own.IsSensor)
            return NeverSends(own) || mostServed == 0;
        if (own is not { Capacity: null, KnownRate: > 0 and double rate })
            return false;
        if (own.Owner is not int sensor)
            return rate >= mostServed;

        // Each try takes a unit of energy. An update in every slot that leaves in every slot makes no queue.
        mostServed = Math.Min(mostServed, (own.KnownSuccess ?? 1) * (Nodes[sensor].KnownRate ?? 1));
        return mostServed < 1 && !TwoNodeFacts.Serves(rate, mostServed);
    }

    protected override bool IsForcedByPolicy(MetricKind metric, int node) =>
        _hasNoChance
        || metric switch
        {
            MetricKind.ShareData => IsIdle(NodeKind.Data),
            MetricKind.ShareSensor => IsIdle(NodeKind.Sensor),
            MetricKind.ShareBoth => IsIdle(NodeKind.Data) || IsIdle(NodeKind.Sensor),
            _ when node >= 0 && Nodes[node].Owner is int sensor => IsForcedByBuffer(metric, sensor),
            MetricKind.BatteryNonempty or MetricKind.QueueNonempty or MetricKind.DropProbability => false,
            _ => node >= 0 && IsFixed(node),
        };

    private static double? Finite(double? value) => value is double number && double.IsFinite(number) ? number : null;

    private static bool NeverSends(NetworkNode node) => node.KnownRate == 0 || node.Buffer?.Rate == 0;

    private bool IsIdle(NodeKind kind) => model.Nodes.All(node => node.Kind != kind || NeverSends(node));

    private bool IsFixed(int node) =>
        NeverSends(Nodes[node]) || (Nodes[node].IsSensor && GrowsForEver(node)) || policy.Fixes(Nodes[node]);

    private bool IsForcedByBuffer(MetricKind metric, int sensor)
    {
        UpdateBuffer buffer = Nodes[sensor].Buffer!;
        bool leavesAtOnce = SteadyChance(sensor) == 1;
        return buffer.Rate == 0
            || metric switch
            {
                MetricKind.Delay => leavesAtOnce
                    || buffer.Lifetime == 1
                    || buffer is { Kind: BufferKind.Latest, Rate: 1 },
                MetricKind.DropProbability => leavesAtOnce,
                MetricKind.Throughput => GrowsForEver(sensor),
                _ => buffer is { Rate: 1, Capacity: not null },
            };
    }

    private double? SteadyChance(int sensor) =>
        Nodes[sensor] is { OnMains: true, HasReady: false } own ? own.KnownSuccess * policy.SteadyShare(sensor) : null;

    /// <summary>For a sensor or its queue.</summary>
    private BufferFormulas? FormulasOf(int node)
    {
        int sensor = Nodes[node].Owner ?? node;
        return Nodes[sensor].Buffer is UpdateBuffer buffer ? BufferFormulas.Of(buffer, SteadyChance(sensor)) : null;
    }

    private double? WeightedAoi()
    {
        double?[] ages =
        [
            .. Nodes
                .Index()
                .Where(node => node.Item.IsSensor)
                .Select(sensor => sensor.Item.Weight * Values(MetricKind.Aoi, sensor.Index).Theory),
        ];
        return ages.Contains(null) ? null : ages.Average();
    }

    /// <summary>
    /// Kadota et al.'s bound, ((Σ √(w/p))² + Σ w) / 2N. It rests on at most one success a slot, each at a fixed chance.
    /// Waiting for updates only adds to an age.
    /// </summary>
    private double? LeastWeightedAoi()
    {
        NetworkNode[] sensors = [.. Nodes.Where(node => node.IsSensor)];
        if (model.Capacity != 1 || sensors.Any(node => node.KnownSuccess is null))
            return null;

        double roots = sensors.Sum(node => Math.Sqrt(node.Weight / node.SuccessAlone));
        return (roots * roots + sensors.Sum(node => node.Weight)) / (2 * sensors.Length);
    }
}
