using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Theory;

/// <summary>What is known of a network without running it.</summary>
internal sealed class NetworkFacts
{
    private readonly NetworkModel _model;
    private readonly PolicyKind _policy;
    private readonly IReadOnlyList<NetworkNode> _nodes;
    private readonly (double Aoi, double Peak)[]? _ages;
    private readonly int _alwaysSending;
    private readonly bool _isDeterministic;

    public NetworkFacts(NetworkModel model, PolicyKind policy)
    {
        (_model, _policy, _nodes) = (model, policy, model.Nodes);
        _alwaysSending = _nodes.Count(AlwaysSends);
        _ages = _nodes.All(node => node.OnMains) ? Ages() : null;
        _isDeterministic =
            !model.IsFading
            && policy != PolicyKind.Other
            && _nodes.All(node =>
                node.Rate is 0 or 1
                && node.SuccessAlone is 0 or 1
                && node.SendProbability is 0 or 1
                && node.Share is 0 or 1
            );
    }

    /// <summary>Whether a node's queue, or its age, provably grows without bound.</summary>
    public bool IsUnstable(int index)
    {
        NetworkNode node = _nodes[index];
        double mostServed = MostServed(node);
        return node.IsSensor
            ? node.Rate == 0 || mostServed == 0
            : node.Capacity is null && node.Rate > 0 && node.Rate >= mostServed;
    }

    /// <summary>Whether chance has no say in a metric. It is asked only where all replicas gave the same value.</summary>
    public bool IsForced(MetricKind metric, int index, double? level)
    {
        NetworkNode? node = index >= 0 ? _nodes[index] : null;
        bool noData = _nodes.All(other => other.IsSensor || other.Rate == 0),
            noSamples = _nodes.All(other => !other.IsSensor || other.Rate == 0);
        return _isDeterministic
            || metric switch
            {
                MetricKind.ShareData => noData,
                MetricKind.ShareSensor => noSamples,
                MetricKind.ShareBoth => noData || noSamples,
                MetricKind.BatteryNonempty or MetricKind.QueueNonempty => node!.Rate is 0 or 1,
                MetricKind.DropProbability => node!.Capacity is null,
                MetricKind.AoiViolation when level < 1 => true,
                MetricKind.QueueViolation when level >= node!.Capacity => true,
                _ => node is not null
                    && (
                        node.Rate == 0
                        || (node.IsSensor && IsUnstable(index))
                        || (_policy == PolicyKind.RoundRobin && node is { OnMains: true, SuccessAlone: 1 })
                    ),
            };
    }

    public KnownValues Values(MetricKind metric, int index) =>
        metric switch
        {
            MetricKind.WeightedAoi => new(
                Finite(_ages?.Select((age, i) => _nodes[i].Weight * age.Aoi).Average()),
                LeastWeightedAoi()
            ),
            MetricKind.Aoi => new(Finite(_ages?[index].Aoi)),
            MetricKind.PeakAoi => new(Finite(_ages?[index].Peak)),
            MetricKind.UpdateRate => new(Finite(1 / _ages?[index].Peak)),
            _ => default,
        };

    private static double? Finite(double? value) => value is double number && double.IsFinite(number) ? number : null;

    private bool AlwaysSends(NetworkNode node) =>
        _policy == PolicyKind.RandomAccess && node is { Rate: 1, SendProbability: 1, AgeThreshold: 1 };

    private double MostServed(NetworkNode node) =>
        node.SuccessAlone
        * _policy switch
        {
            PolicyKind.RandomAccess => !_model.IsFading && _alwaysSending > (AlwaysSends(node) ? 1 : 0)
                ? 0
                : node.SendProbability,
            PolicyKind.RoundRobin => 1.0 / _nodes.Count,
            PolicyKind.Randomized => node.Share,
            _ => 1,
        };

    /// <summary>Kadota et al.'s bound. It rests on at most one success a slot, so it holds for the collision channel only.</summary>
    private double? LeastWeightedAoi()
    {
        NetworkNode[] sensors = [.. _nodes.Where(node => node.IsSensor)];
        double roots = sensors.Sum(node => Math.Sqrt(node.Weight / node.SuccessAlone));
        return _model.IsFading
            ? null
            : Finite((roots * roots + sensors.Sum(node => node.Weight)) / (2 * sensors.Length));
    }

    /// <summary>Renewal formulas for sensors on mains power.</summary>
    private (double Aoi, double Peak)[]? Ages()
    {
        static (double, double) Memoryless(double success) => (1 / success, 1 / success);
        int n = _nodes.Count;
        switch (_policy)
        {
            case PolicyKind.RandomAccess when _nodes.All(node => node.AgeThreshold == 1):
                return
                [
                    .. _nodes.Select(node =>
                        Memoryless(
                            _nodes.Aggregate(node.SuccessAlone, (success, other) => success * Factor(node, other))
                        )
                    ),
                ];
            case PolicyKind.Randomized:
                return [.. _nodes.Select(node => Memoryless(node.SuccessAlone * node.Share))];
            case PolicyKind.RoundRobin:
                return
                [
                    .. _nodes.Select(node =>
                        ((n * (2 - node.SuccessAlone) / node.SuccessAlone + 1) / 2, n / node.SuccessAlone)
                    ),
                ];
            case PolicyKind.MaxAge:
                double round = _nodes.Sum(node => 1 / node.SuccessAlone),
                    variance = _nodes.Sum(node => (1 - node.SuccessAlone) / (node.SuccessAlone * node.SuccessAlone));
                return [.. _nodes.Select(_ => ((round + 1 + variance / round) / 2, round))];
            default:
                return null;
        }

        double Factor(NetworkNode node, NetworkNode other) =>
            other == node
                ? node.SendProbability
                : 1 - other.SendProbability * (_model.IsFading ? 1 - node.Link.Survives(other.Link) : 1);
    }
}
