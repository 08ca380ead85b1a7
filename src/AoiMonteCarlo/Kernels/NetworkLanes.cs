using System.Numerics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Randomness;

namespace AoiMonteCarlo.Kernels;

/// <summary>A network's state in one vector of replicas. Each array has an item for each node.</summary>
internal sealed class NetworkLanes
{
    public NetworkLanes(NetworkModel model, TileSetup setup)
    {
        Nodes = [.. model.Nodes.Select((_, node) => NodeWide.Create(model, node, setup))];
        Buffers = new BufferWide[Nodes.Length];
        Following =
        [
            .. model.Nodes.Select(node => new FollowingWide { Success = new((float)(node.KnownSuccess ?? 0)) }),
        ];
        int lines = model.Nodes.Count(node => node.Buffer?.Kind == BufferKind.Fcfs);
        ArrivalTimes[] times = [.. Enumerable.Range(0, Vector<int>.Count).Select(_ => new ArrivalTimes(lines))];
        foreach ((int sensor, int queue) in model.Queues)
        {
            UpdateBuffer buffer = model.Nodes[sensor].Buffer!;
            DrawRow arrivals = NodeRows.Updates(model.Nodes[sensor], sensor, setup.Draws);
            Buffers[sensor] = BufferWide.Create(buffer, arrivals, held: setup.Start[queue].Store, times);
            Nodes[sensor].Able &= Vector.GreaterThan(Buffers[sensor].Queue, Vector<int>.Zero);
        }
    }

    public NodeWide[] Nodes { get; }

    /// <summary>That of a node with no buffer stays empty.</summary>
    public BufferWide[] Buffers { get; }

    public FollowingWide[] Following { get; }
}
