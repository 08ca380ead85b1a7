namespace AoiMonteCarlo.Model;

/// <summary>The closed form and the bounds on a metric, where they exist.</summary>
internal readonly record struct KnownValues(double? Theory, double? LowerBound = null, double? UpperBound = null);

/// <summary>What is known of a point without running it. A metric of the whole system has a negative node.</summary>
internal abstract class PointFacts(IReadOnlyList<NetworkNode> nodes)
{
    /// <inheritdoc cref="UpdateQueues.After"/>
    public IReadOnlyList<NetworkNode> Nodes => nodes;

    /// <inheritdoc cref="UpdateQueues.Places"/>
    public Dictionary<int, int> Queues => field ??= UpdateQueues.Places(nodes);

    /// <summary>Whether the metric provably has no long-run value.</summary>
    public bool IsUnstable(MetricKind metric, int node) => FollowsGrowth(metric, node, GrowsForEver);

    /// <summary>
    /// Whether the metric grows with the queues or ages of the nodes that <paramref name="grows"/> picks.
    /// </summary>
    public bool FollowsGrowth(MetricKind metric, int node, Func<int, bool> grows) =>
        metric == MetricKind.WeightedAoi
            ? Enumerable
                .Range(0, nodes.Count)
                .Any(other => nodes[other].IsSensor && FollowsGrowth(MetricKind.Aoi, other, grows))
            : (metric.IsAge() || metric.IsBacklog())
                && (grows(node) || (Queues.TryGetValue(node, out int queue) && grows(queue)));

    /// <summary>Whether chance has no say in a metric. It is asked only where all replicas gave one value.</summary>
    public bool IsForced(MetricKind metric, int node, double? level) =>
        metric switch
        {
            MetricKind.AoiViolation when level < 1 => true,
            MetricKind.QueueViolation when level >= nodes[node].Capacity => true,
            MetricKind.DropProbability when nodes[node].Capacity is null => true,
            MetricKind.BatteryNonempty when nodes[node].KnownRate is 0 or 1 => true,
            MetricKind.QueueNonempty when nodes[node].KnownRate is 0 or 1 => true,
            _ => IsForcedByPolicy(metric, node),
        };

    /// <summary>Whether the metric differs from the arrivals only by the change in a queue, under any policy.</summary>
    public bool IsConserved(MetricKind metric, int node) =>
        metric switch
        {
            MetricKind.Throughput => nodes[node].Capacity is null,
            MetricKind.UpdateRate => nodes[node].Buffer is { Capacity: null },
            _ => false,
        };

    public abstract KnownValues Values(MetricKind metric, int node);

    /// <summary>Whether a node's queue, or its age, provably grows without bound.</summary>
    protected abstract bool GrowsForEver(int node);

    protected abstract bool IsForcedByPolicy(MetricKind metric, int node);
}
