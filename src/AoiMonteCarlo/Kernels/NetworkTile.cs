using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Kernels;

/// <summary>The network slot loop, compiled for each policy. It branches on a node's kind, never its state.</summary>
internal sealed class NetworkTile<TPolicy, TSteps> : Tile
    where TPolicy : struct, INetworkPolicy
    where TSteps : struct, INetworkSteps
{
    private readonly TPolicy[] _policies;
    private readonly NodeWide[][] _halves;
    private readonly Mask[] _sent;
    private readonly Mask[] _delivered;
    private readonly NetworkModel _model;
    private readonly int _tooManySenders;
    private Vector<int>[]? _record;

    public NetworkTile(NetworkSetup point, Func<NetworkSetup, TPolicy> create, TileSetup setup)
        : base(setup)
    {
        NetworkModel model = point.Model;
        NodeWide[] nodes = [.. model.Nodes.Select((_, i) => NodeWide.Create(model, i, setup))];
        _model = model;
        _tooManySenders = (model.Capacity ?? 1) + 1;
        _halves = [nodes, [.. nodes]];
        _policies = [point.Create(create), point.Create(create)];
        _sent = new Mask[nodes.Length];
        _delivered = new Mask[nodes.Length];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Advance(int slots)
    {
        for (int half = 0; half < 2; half++)
        {
            Vector<int> highest = default;
            foreach (ref readonly NodeWide node in _halves[half].AsSpan())
                highest = Vector.Max(highest, node.IsSensor ? node.Age : node.Store);
            bool record = MustRecord(highest);
            if (_model.IsFading)
                Run<Fading>(half, slots, record);
            else if (_model.Pair is not null)
                Run<OfTwoNodes>(half, slots, record);
            else
                Run<Collision>(half, slots, record);
            EndBlock(half, slots, record);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Run<TChannel>(int half, int slots, bool record)
        where TChannel : struct, IChannelKind
    {
        Span<NodeWide> nodes = _halves[half];
        Span<Mask> sent = _sent.AsSpan(0, nodes.Length);
        Span<Mask> delivered = _delivered.AsSpan(0, nodes.Length);
        ref TPolicy policy = ref _policies[half];
        ref Vector<int> draws = ref Unsafe.Add(ref Draws.Origin, half);
        ref byte memory = ref MemoryOf<TSteps>(half);
        Vector<int> dataSends = default;
        Vector<int> sensorSends = default;
        Vector<int> bothSend = default;
        for (int slot = 0; slot < slots; slot++, draws = ref Unsafe.Add(ref draws, 2))
        {
            if (record)
                Record(nodes, slot);
            sent.Clear();
            policy.Decide(new NetworkWide(nodes, ref draws), sent);
            default(TSteps).Begin(ref First(nodes), ref First(sent), ref draws, ref memory);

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
                node.Update(sends, through, ref draws);
            }

            policy.Observe(sent, delivered);
            default(TSteps).End(ref First(nodes), ref First(sent), ref First(delivered), ref draws, ref memory);
            data = Vector.Min(data, Vector<int>.One);
            sensors = Vector.Min(sensors, Vector<int>.One);
            dataSends += data;
            sensorSends += sensors;
            bothSend += data & sensors;
        }

        AddSends(half, slots, dataSends, sensorSends, bothSend);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T First<T>(Span<T> items) => ref MemoryMarshal.GetReference(items);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Record(ReadOnlySpan<NodeWide> nodes, int slot)
    {
        _record ??= new Vector<int>[nodes.Length * Draws.BlockLength];
        for (int i = 0; i < nodes.Length; i++)
            _record[i * Draws.BlockLength + slot] = nodes[i].IsSensor ? nodes[i].Age : nodes[i].Store;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EndBlock(int half, int slots, bool recorded)
    {
        Span<NodeWide> nodes = _halves[half];
        for (int i = 0; i < nodes.Length; i++)
        {
            ref NodeWide node = ref nodes[i];
            NodeBlock block = new()
            {
                Nonempty = node.OnMains ? new(slots) : node.Nonempty,
                Deliveries = node.Deliveries,
                Arrivals = Draws.ArrivalCount(node.ArrivalRow, half),
                StoreChange = node.Store - node.StoreAtStart,
            };
            if (recorded)
                CountLevels(i, half, _record.AsSpan(i * Draws.BlockLength, slots));
            else
                Add(i, NodeTotal.Level, half, node.LevelSum);
            if (node.IsSensor)
                AddSensor(i, half, block, slots, ageChange: node.Age - node.AgeAtStart);
            else
                AddDataNode(i, half, block);
            Add(i, NodeTotal.LoneSends, half, node.LoneSends);
            node.BeginBlock();
        }
    }
}
