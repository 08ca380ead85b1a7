using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AoiMonteCarlo.Kernels;

/// <summary>The network slot loop, compiled for each policy. It branches on a node's kind, never its state.</summary>
internal sealed class NetworkLoop<TPolicy, TSteps> : NetworkTile
    where TPolicy : struct, INetworkPolicy
    where TSteps : struct, INetworkSteps
{
    private readonly TPolicy[] _policies;
    private readonly Mask[] _sent;
    private readonly Mask[] _delivered;
    private readonly int _tooManySenders;

    public NetworkLoop(NetworkSetup point, Func<NetworkSetup, TPolicy> create, TileSetup setup)
        : base(point.Model, setup)
    {
        _tooManySenders = (Model.Capacity ?? 1) + 1;
        _policies = [point.Create(create), point.Create(create)];
        _sent = new Mask[Model.Nodes.Count];
        _delivered = new Mask[Model.Nodes.Count];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Advance(int slots)
    {
        for (int half = 0; half < 2; half++)
        {
            bool record = MustRecord(half);
            if (Model.IsFading)
                Run<Fading>(half, slots, record);
            else if (Model.Pair is not null)
                Run<OfTwoNodes>(half, slots, record);
            else
                Run<Collision>(half, slots, record);

            EndBlock(half, slots, record);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T First<T>(Span<T> items) => ref MemoryMarshal.GetReference(items);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Run<TChannel>(int half, int slots, bool record)
        where TChannel : struct, IChannelKind
    {
        if (HasBuffers)
            Run<TChannel, On>(half, slots, record);
        else
            Run<TChannel, Off>(half, slots, record);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Run<TChannel, TBuffers>(int half, int slots, bool record)
        where TChannel : struct, IChannelKind
        where TBuffers : struct, ISwitch
    {
        NetworkLanes lanes = Halves[half];
        Span<NodeWide> nodes = lanes.Nodes;
        Span<BufferWide> buffers = lanes.Buffers.AsSpan(0, nodes.Length);
        Span<Mask> sent = _sent.AsSpan(0, nodes.Length);
        Span<Mask> delivered = _delivered.AsSpan(0, nodes.Length);
        ref FollowingWide following = ref lanes.Following[0];
        ref TPolicy policy = ref _policies[half];
        ref Vector<int> draws = ref Unsafe.Add(ref Draws.Origin, half);
        ref byte memory = ref MemoryOf<TSteps>(half);
        Vector<int> dataSends = default;
        Vector<int> sensorSends = default;
        Vector<int> bothSend = default;
        for (int slot = 0; slot < slots; slot++, draws = ref Unsafe.Add(ref draws, 2))
        {
            if (record)
                Record(half, slot);

            default(TSteps).Prepare(ref First(nodes), ref First(buffers), ref following, ref draws, ref memory);
            sent.Clear();
            policy.Decide(new NetworkWide(nodes, lanes, ref draws), sent);
            default(TSteps).Begin(ref First(nodes), ref First(buffers), ref First(sent), ref draws, ref memory);

            Vector<int> data = default;
            Vector<int> sensors = default;
            Vector<float> power = Vector<float>.One;
            for (int i = 0; i < nodes.Length; i++)
            {
                ref NodeWide node = ref nodes[i];
                Vector<int> sends = node.Permit(ref sent[i]);
                if (node.IsSensor)
                    sensors -= sends;
                else
                    data -= sends;
                if (typeof(TChannel) == typeof(Fading))
                    power += sent[i].Keep(node.Gain(ref draws) * node.Snr);
            }

            Vector<int> undisturbed = Vector.GreaterThan(new Vector<int>(_tooManySenders), data + sensors);
            for (int i = 0; i < nodes.Length; i++)
            {
                ref NodeWide node = ref nodes[i];
                Vector<int> sends = sent[i].Bits;
                Vector<int> through = TChannel.Delivers(ref node, sends, undisturbed, power, ref draws);
                delivered[i] = new(through);
                if (TBuffers.IsOn && node.HasBuffer)
                    node.Update(sends, through, ref buffers[i], ref draws);
                else
                    node.Update(sends, through, ref draws);
            }

            policy.Observe(sent, delivered);
            default(TSteps).End(
                ref First(nodes),
                ref First(buffers),
                ref First(sent),
                ref First(delivered),
                ref draws,
                ref memory
            );
            data = Vector.Min(data, Vector<int>.One);
            sensors = Vector.Min(sensors, Vector<int>.One);
            dataSends += data;
            sensorSends += sensors;
            bothSend += data & sensors;
        }

        AddSends(half, slots, dataSends, sensorSends, bothSend);
    }
}
