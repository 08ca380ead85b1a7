using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Numerics;
using static System.Runtime.InteropServices.MemoryMarshal;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// The network slot loop in wide lanes, compiled for each policy. It branches on a node's kind, not its state.
/// </summary>
internal sealed class NetworkLoop<TPolicy, TSteps> : NetworkTile
    where TPolicy : struct, INetworkPolicy
    where TSteps : struct, INetworkSteps
{
    private readonly TPolicy[] _policies;
    private readonly AlignedArray<Mask> _sent;
    private readonly AlignedArray<Mask> _delivered;
    private readonly Interference[] _interference;
    private readonly int _tooManySenders;
    private readonly bool _hasLines;

    public NetworkLoop(NetworkSetup point, Func<NetworkSetup, TPolicy> create, TileSetup setup)
        : base(point.Model, setup)
    {
        _tooManySenders = (Model.Capacity ?? 1) + 1;
        _hasLines = Model.Nodes.Any(node => node.Buffer?.Replaces == false);
        _policies = point.CreateForHalves(create);
        _interference = [.. Model.Nodes.Select((_, node) => new Interference(Model, node, Draws))];
        _sent = new(Model.Nodes.Count);
        _delivered = new(Model.Nodes.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void RunWide(int half, int slots, bool record)
    {
        if (Model.IsFading)
            Run<Fading>(half, slots, record);
        else if (Model.Pair is not null)
            Run<OfTwoNodes>(half, slots, record);
        else
            Run<Collision>(half, slots, record);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Run<TChannel>(int half, int slots, bool record)
        where TChannel : struct, IChannelKind
    {
        if (_hasLines)
            Run<TChannel, On, On>(half, slots, record);
        else if (HasBuffers)
            Run<TChannel, On, Off>(half, slots, record);
        else
            Run<TChannel, Off, Off>(half, slots, record);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Run<TChannel, TBuffers, TLines>(int half, int slots, bool record)
        where TChannel : struct, IChannelKind
        where TBuffers : struct, ISwitch
        where TLines : struct, ISwitch
    {
        NetworkLanes lanes = Halves[half];
        Span<NodeWide> nodes = lanes.Nodes.Items;
        Span<BufferWide> buffers = lanes.Buffers.Items[..nodes.Length];
        Span<Mask> sent = _sent.Items[..nodes.Length];
        Span<Mask> delivered = _delivered.Items[..nodes.Length];
        ref Interference interference = ref _interference[0];
        ref FollowingWide following = ref lanes.Following[0];
        ref TPolicy policy = ref _policies[half];
        ref Vector<int> draws = ref Unsafe.Add(ref Draws.Origin, half);
        ref byte memory = ref MemoryOf<TSteps>(half);
        SendCounts counts = default;
        for (int slot = 0; slot < slots; slot++, draws = ref Unsafe.Add(ref draws, 2))
        {
            if (record)
                Record(half, slot);

            default(TSteps).Prepare(
                ref GetReference(nodes),
                ref GetReference(buffers),
                ref following,
                ref draws,
                ref memory
            );
            sent.Clear();
            policy.Decide(new NetworkWide(nodes, ref GetReference(buffers), ref following, ref draws), sent);
            default(TSteps).Begin(
                ref GetReference(nodes),
                ref GetReference(buffers),
                ref GetReference(sent),
                ref draws,
                ref memory
            );

            Vector<int> data = default;
            Vector<int> sensors = default;
            Vector<float> power = Vector<float>.One;
            for (int i = 0; i < nodes.Length; i++)
            {
                ref NodeWide node = ref nodes[i];
                Vector<int> sends = default(TPolicy) is IChoosesAble ? sent[i].Bits : node.Permit(ref sent[i]);
                if (node.IsSensor)
                    sensors -= sends;
                else
                    data -= sends;
                if (typeof(TChannel) == typeof(Fading))
                    power += sent[i].Keep(Unsafe.Add(ref interference, i).Power(node, ref draws));
            }

            Vector<int> undisturbed = Vector.GreaterThan(new Vector<int>(_tooManySenders), data + sensors);
            for (int i = 0; i < nodes.Length; i++)
            {
                ref NodeWide node = ref nodes[i];
                Vector<int> sends = sent[i].Bits;
                Vector<int> through = TChannel.Delivers(
                    ref node,
                    Unsafe.Add(ref interference, i),
                    sends,
                    undisturbed,
                    power,
                    ref draws
                );
                delivered[i] = new(through);
                node.Update<TBuffers, TLines>(
                    sends,
                    through,
                    ref Unsafe.Add(ref GetReference(buffers), i),
                    lanes.Lines,
                    ref draws
                );
            }

            policy.Observe(sent, delivered);
            default(TSteps).End(
                ref GetReference(nodes),
                ref GetReference(buffers),
                ref GetReference(sent),
                ref GetReference(delivered),
                ref draws,
                ref memory
            );
            counts.Add<WideLanes>(data, sensors);
        }

        AddSends(half, slots, counts.Data, counts.Sensor, counts.Both);
    }
}
