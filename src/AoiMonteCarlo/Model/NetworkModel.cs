namespace AoiMonteCarlo.Model;

/// <summary>Any mix of data nodes and sensors, on the collision channel or under Rayleigh fading.</summary>
internal sealed record NetworkModel(IReadOnlyList<NetworkNode> Nodes, bool IsFading)
{
    /// <summary>The probability that <paramref name="node"/> succeeds when exactly <paramref name="senders"/> send.</summary>
    public double Success(int node, ReadOnlySpan<int> senders)
    {
        double success = Nodes[node].SuccessAlone;
        foreach (int other in senders)
        {
            if (other != node)
                success *= IsFading ? Nodes[node].Link.Survives(Nodes[other].Link) : 0;
        }

        return success;
    }
}
