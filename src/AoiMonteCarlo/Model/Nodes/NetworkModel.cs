namespace AoiMonteCarlo.Model;

/// <summary>Any mix of data nodes and sensors, and the channel that they share.</summary>
internal sealed record NetworkModel(IReadOnlyList<NetworkNode> Nodes, bool IsFading)
{
    /// <summary>How many senders a policy chooses by default, on a channel that has no capacity.</summary>
    public const int UsualSharing = 2;

    /// <summary>On the collision channel, the most senders that do not all fail. It is null on any other.</summary>
    public int? Capacity { get; init; } = IsFading ? null : 1;

    /// <summary>The two-node model's channel, where one data node and one sensor have that.</summary>
    public Channel? Pair { get; init; }

    /// <summary>Whether a draw has a say in what the keys that follow the state do.</summary>
    public bool KeysHaveChance { get; init; }

    /// <summary>Whether no sender can ever lower another's success.</summary>
    public bool LeavesAllUndisturbed => Nodes.Count <= (Capacity ?? 1);

    /// <inheritdoc cref="UpdateQueues.After"/>
    public IReadOnlyList<NetworkNode> NodesAndQueues => field ??= UpdateQueues.After(Nodes);

    /// <inheritdoc cref="UpdateQueues.Places"/>
    public Dictionary<int, int> Queues => field ??= UpdateQueues.Places(NodesAndQueues);

    /// <summary>
    /// The chance that <paramref name="node"/> succeeds when just <paramref name="senders"/> send. For a <c>p</c> that
    /// follows the state, it is the factor on that.
    /// </summary>
    public double Success(int node, ReadOnlySpan<int> senders) => Success(node, senders, Nodes[node].KnownSuccess ?? 1);

    /// <summary>The same from the node's <paramref name="success"/> when alone.</summary>
    public double Success(int node, ReadOnlySpan<int> senders, double success)
    {
        int others = senders.Length - senders.Count(node);
        if (Capacity is int capacity)
            return others < capacity ? success : 0;

        if (Pair is Channel pair && others > 0)
            return Nodes[node].IsSensor ? pair.P2Together : pair.P1Together;

        foreach (int other in senders)
        {
            if (other != node)
                success *= Survives(node, other);
        }

        return success;
    }

    /// <summary>
    /// The factor by which one other sender lowers a node's success, under fading or a capacity of 1.
    /// </summary>
    public double Survives(int node, int other) => IsFading ? Nodes[node].Link.Survives(Nodes[other].Link) : 0;
}
