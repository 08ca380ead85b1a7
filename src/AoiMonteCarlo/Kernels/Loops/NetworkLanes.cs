using System.Numerics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// What formulas tell the slot loop of one node's keys that follow the state, in one vector of replicas.
/// </summary>
internal struct FollowingWide
{
    /// <summary>This slot's <c>p</c>. A fixed one stays as it was set.</summary>
    public Vector<float> Success;

    /// <summary>This slot's <c>delta</c>.</summary>
    public Vector<float> Harvest;

    /// <summary>The block's packets, or units of energy.</summary>
    public Vector<int> Arrivals;

    /// <summary>The block's updates.</summary>
    public Vector<int> Updates;
}

/// <summary>A network's state in one vector of replicas. Each array has an item for each node.</summary>
internal sealed class NetworkLanes
{
    public NetworkLanes(NetworkModel model, TileSetup setup)
    {
        int count = model.Nodes.Count;
        (Nodes, Buffers, Following) = (new(count), new(count), new(count));
        Lines = new(count, lines: model.Nodes.Count(node => node.Buffer?.Kind == BufferKind.Fcfs));
        foreach ((int index, NetworkNode node) in model.Nodes.Index())
        {
            Nodes[index] = NodeWide.Create<WideLanes>(model, index, setup.Draws, setup.Start[index]);
            Following[index].Success = new((float)(node.KnownSuccess ?? 0));
        }

        foreach ((int sensor, int queue) in model.Queues)
        {
            DrawRow arrivals = NodeRows.Updates(model.Nodes[sensor], sensor, setup.Draws);
            Buffers[sensor] = new(model.Nodes[sensor].Buffer!, sensor, arrivals);
            Nodes[sensor].Able &= Buffers[sensor].Load(setup.Start[queue].Store, Lines);
        }
    }

    public AlignedArray<NodeWide> Nodes { get; }

    /// <summary>That of a node with no buffer stays empty.</summary>
    public AlignedArray<BufferWide> Buffers { get; }

    public AlignedArray<FollowingWide> Following { get; }

    public LongLines Lines { get; }
}
