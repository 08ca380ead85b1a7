namespace AoiMonteCarlo.Model;

/// <summary>Any mix of data nodes and sensors, on the collision channel or under Rayleigh fading.</summary>
internal sealed record NetworkModel(IReadOnlyList<NetworkNode> Nodes, bool IsFading)
{
    /// <summary>How many senders a policy chooses by default, on a channel that has no capacity.</summary>
    public const int UsualSharing = 2;

    /// <summary>On the collision channel, the most senders that do not all fail. It is null on any other.</summary>
    public int? Capacity { get; init; } = IsFading ? null : 1;

    /// <summary>The chance that <paramref name="node"/> succeeds when just <paramref name="senders"/> send.</summary>
    public double Success(int node, ReadOnlySpan<int> senders)
    {
        double success = Nodes[node].SuccessAlone;
        if (Capacity is int capacity)
            return senders.Length - senders.Count(node) < capacity ? success : 0;

        foreach (int other in senders)
        {
            if (other != node)
                success *= Survives(node, other);
        }

        return success;
    }

    /// <summary>
    /// The factor by which one other sender lowers a node's success, where the capacity is not above 1.
    /// </summary>
    public double Survives(int node, int other) => IsFading ? Nodes[node].Link.Survives(Nodes[other].Link) : 0;
}
