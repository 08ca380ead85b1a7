using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Theory;

/// <summary>What is known of a network without running it.</summary>
internal sealed class NetworkFacts(NetworkModel model, INetworkTheory policy) : PointFacts(model.Nodes)
{
    private readonly SensorAges[]? _ages = model.Nodes.All(node => node.OnMains) ? policy.AgesOnMains() : null;

    private readonly bool _hasNoChance =
        !model.IsFading
        && policy.IsDeterministic
        && model.Pair?.Successes.All(success => success is 0 or 1) != false
        && model.Nodes.All(node => node is { Rate: 0 or 1, SuccessAlone: 0 or 1 });

    public override KnownValues Values(MetricKind metric, int node) =>
        metric switch
        {
            MetricKind.WeightedAoi => new(Finite(WeightedAoi()), Finite(LeastWeightedAoi())),
            MetricKind.Aoi => new(Finite(_ages?[node].Mean)),
            MetricKind.PeakAoi => new(Finite(_ages?[node].Peak)),
            MetricKind.UpdateRate => new(Finite(1 / _ages?[node].Peak)),
            _ => default,
        };

    protected override bool GrowsForEver(int node)
    {
        NetworkNode own = Nodes[node];
        double mostServed = own.SuccessAlone * policy.MostShare(node);
        if (own.IsSensor)
            return own.Rate == 0 || mostServed == 0;
        return own.Capacity is null && own.Rate > 0 && own.Rate >= mostServed;
    }

    protected override bool IsForcedByPolicy(MetricKind metric, int node) =>
        _hasNoChance
        || metric switch
        {
            MetricKind.ShareData => IsIdle(NodeKind.Data),
            MetricKind.ShareSensor => IsIdle(NodeKind.Sensor),
            MetricKind.ShareBoth => IsIdle(NodeKind.Data) || IsIdle(NodeKind.Sensor),
            MetricKind.BatteryNonempty or MetricKind.QueueNonempty or MetricKind.DropProbability => false,
            _ => node >= 0 && IsFixed(node),
        };

    private static double? Finite(double? value) => value is double number && double.IsFinite(number) ? number : null;

    private bool IsIdle(NodeKind kind) => Nodes.All(node => node.Kind != kind || node.Rate == 0);

    private bool IsFixed(int node) =>
        Nodes[node].Rate == 0 || (Nodes[node].IsSensor && GrowsForEver(node)) || policy.Fixes(Nodes[node]);

    private double? WeightedAoi() => _ages?.Select((ages, node) => Nodes[node].Weight * ages.Mean).Average();

    /// <summary>
    /// Kadota et al.'s bound. It rests on at most one success a slot, so it holds on no other channel.
    /// </summary>
    private double? LeastWeightedAoi()
    {
        if (model.Capacity != 1)
            return null;
        NetworkNode[] sensors = [.. Nodes.Where(node => node.IsSensor)];
        double roots = sensors.Sum(node => Math.Sqrt(node.Weight / node.SuccessAlone));
        return (roots * roots + sensors.Sum(node => node.Weight)) / (2 * sensors.Length);
    }
}
