using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo;

/// <summary>A scheduler for a network, over a vector of replicas. Implement it on a struct.</summary>
public interface INetworkPolicy
{
    /// <summary>
    /// Sets <paramref name="send"/>, which has a mask for each node and starts as all no.
    /// The engine silences a node that cannot send.
    /// </summary>
    void Decide(in NetworkWide slot, Span<Mask> send);

    /// <summary>Told after each slot who sent and who got through. A policy with no state leaves it empty.</summary>
    void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered);
}

/// <summary>
/// A policy that itself chooses only nodes that can send, which spares the slot loop from silencing any.
/// </summary>
internal interface IChoosesAble;

/// <summary>A network's state at the start of a slot, with a replica in each lane. Nodes are numbered from 0.</summary>
public readonly ref struct NetworkWide
{
    private readonly ReadOnlySpan<NodeWide> _nodes;
    private readonly ReadOnlySpan<BufferWide> _buffers;
    private readonly ReadOnlySpan<FollowingWide> _following;
    private readonly ref Vector<int> _draws;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal NetworkWide(
        ReadOnlySpan<NodeWide> nodes,
        ref BufferWide buffers,
        ref FollowingWide following,
        ref Vector<int> draws
    )
    {
        _nodes = nodes;
        _buffers = MemoryMarshal.CreateSpan(ref buffers, nodes.Length);
        _following = MemoryMarshal.CreateSpan(ref following, nodes.Length);
        _draws = ref draws;
    }

    /// <summary>The number of nodes.</summary>
    public int Count => _nodes.Length;

    /// <summary>A data node's queue or a sensor's battery. It is 1 on mains power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Store(int node) => _nodes[node].Store;

    /// <summary>A sensor's age. It is 0 for a data node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Age(int node) => _nodes[node].Age;

    /// <summary>
    /// A data node's packets, or the updates that a sensor holds. It is 0 for one that samples at will.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Queue(int node) => _nodes[node].IsSensor ? _buffers[node].Queue : _nodes[node].Store;

    /// <summary>The slots that the update which a sensor would send has waited. It is 0 with none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Wait(int node) => _buffers[node].Wait;

    /// <summary>This slot's probability of success when no other node sends. It may follow the state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> SuccessAlone(int node) => _following[node].Success;

    /// <summary>Where the node's store is not empty, it has something to send, and any <c>ready</c> holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Mask CanSend(int node) => new(_nodes[node].Able);

    /// <summary>This slot's toss of a coin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Mask Toss(Coin coin) => new(coin.Row.At(ref _draws));

    /// <summary>This slot's value of a uniform number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Draw(Uniform uniform) => Vector.AsVectorSingle(uniform.Row.At(ref _draws));

    /// <summary>This slot's δ, for a sensor whose δ follows the state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Vector<float> Harvest(int node) => _following[node].Harvest;
}

/// <summary>The point for which a network policy is being created.</summary>
public sealed class NetworkSetup : PolicySetup
{
    internal NetworkSetup(NetworkModel model, DrawBuffer draws)
        : base(draws) => Model = model;

    /// <summary>The nodes, in the order of the scenario.</summary>
    public IReadOnlyList<NetworkNode> Nodes => Model.Nodes;

    /// <summary>
    /// How many senders can succeed in one slot of the collision channel, where no limit counts as all nodes. It is
    /// null on any other channel.
    /// </summary>
    public int? ChannelCapacity => Model.Capacity;

    internal NetworkModel Model { get; }

    /// <summary>
    /// The probability that <paramref name="node"/> succeeds when it sends along with <paramref name="senders"/>.
    /// </summary>
    /// <exception cref="ExperimentException">Its <c>p</c> follows the state.</exception>
    public double Success(int node, params ReadOnlySpan<int> senders) =>
        Model.Success(node, senders, Nodes[node].SuccessAlone);
}
