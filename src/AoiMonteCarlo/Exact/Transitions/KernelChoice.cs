using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>Asks a policy's own vector kernel what it does in a state, so that even its rounding is the same.</summary>
internal sealed class KernelChoice(Slot slot, INetworkPolicy kernel)
{
    private readonly NodeWide[] _nodes = new NodeWide[slot.Nodes.Length];
    private readonly BufferWide[] _buffers = new BufferWide[slot.Nodes.Length];
    private readonly FollowingWide[] _following = new FollowingWide[slot.Nodes.Length];
    private readonly Mask[] _send = new Mask[slot.Nodes.Length];

    /// <summary>The kernel must draw nothing, and read no buffer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Decide()
    {
        for (int index = 0; index < _nodes.Length; index++)
        {
            NodeStep node = slot.Nodes[index];
            _nodes[index].Age = new((int)node.Read(NodeInput.Age));
            _nodes[index].Store = new((int)node.Read(node.Node.IsSensor ? NodeInput.Battery : NodeInput.Queue));
            _nodes[index].Able = slot.Able.Has(index) ? Vector<int>.AllBitsSet : default;
            _following[index].Success = new((float)node.Success);
            _following[index].Harvest = new((float)node.Rate);
        }

        Array.Clear(_send);
        kernel.Decide(new(_nodes, ref _buffers[0], ref _following[0], ref Unsafe.NullRef<Vector<int>>()), _send);
        ulong wishes = 0;
        for (int index = 0; index < _send.Length; index++)
            wishes |= _send[index].Bits[0] != 0 ? NodeSet.Of(index) : 0;
        return wishes;
    }
}
