namespace AoiMonteCarlo.Model;

/// <summary>Any mix of data nodes and sensors, on the collision channel or under Rayleigh fading.</summary>
internal sealed record NetworkModel(IReadOnlyList<NetworkNode> Nodes, bool IsFading)
{
    /// <summary>The chance that <paramref name="node"/> succeeds when just <paramref name="senders"/> send.</summary>
    public double Success(int node, ReadOnlySpan<int> senders)
    {
        double success = Nodes[node].SuccessAlone;
        foreach (int other in senders)
        {
            if (other != node)
                success *= Survives(node, other);
        }

        return success;
    }

    /// <summary>The factor by which one other sender lowers a node's success.</summary>
    public double Survives(int node, int other) => IsFading ? Nodes[node].Link.Survives(Nodes[other].Link) : 0;
}
