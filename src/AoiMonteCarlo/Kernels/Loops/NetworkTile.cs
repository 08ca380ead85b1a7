using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>The slots in which a data node, a sensor and both kinds sent.</summary>
internal struct SendCounts
{
    public Vector<int> Data;
    public Vector<int> Sensor;
    public Vector<int> Both;

    /// <summary>Takes a slot's number of senders of each kind.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add<TWidth>(Vector<int> data, Vector<int> sensors)
        where TWidth : struct, ILaneWidth
    {
        data = TWidth.GreaterThan(data, Vector<int>.Zero);
        sensors = TWidth.GreaterThan(sensors, Vector<int>.Zero);
        Data = TWidth.Subtract(Data, data);
        Sensor = TWidth.Subtract(Sensor, sensors);
        Both = TWidth.Subtract(Both, data & sensors);
    }
}

/// <summary>The part of the network kernel that is the same for every policy: a block's totals.</summary>
internal abstract class NetworkTile : Tile
{
    private readonly (int Sensor, int Queue)[] _queues;

    // By vector of replicas, and then by sensor's queue.
    private readonly Vector<int>[][] _queuesAtStart;
    private Vector<int>[]? _record;

    protected NetworkTile(NetworkModel model, TileSetup setup)
        : base(setup)
    {
        Model = model;
        Halves = [new(model, setup), new(model, setup)];
        _queues = [.. model.Queues.Select(queue => (queue.Key, queue.Value))];
        _queuesAtStart = Array.ConvertAll(Halves, lanes =>
            Array.ConvertAll(_queues, queue => lanes.Buffers[queue.Sensor].Queue)
        );
    }

    /// <summary>Null where the model, the policy or the formulas have no narrow form.</summary>
    public NarrowNetwork? Narrow { get; set; }

    protected NetworkModel Model { get; }

    protected NetworkLanes[] Halves { get; }

    protected bool HasBuffers => _queues.Length > 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ChooseWidth(int slots)
    {
        if (Narrow is null)
            return;
        (Vector<int> queues, Vector<int> batteries, Vector<int> ages) = (default, default, default);
        foreach (NetworkLanes lanes in Halves)
        {
            foreach (ref readonly NodeWide node in lanes.Nodes.Items)
            {
                ages = Vector.Max(ages, node.Age);
                if (node.IsSensor)
                    batteries = Vector.Max(batteries, node.Store);
                else
                    queues = Vector.Max(queues, node.Store);
            }
        }

        IsNarrow = Narrow.Limits.Hold(slots, queues, batteries, ages);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void Advance(int slots)
    {
        if (IsNarrow)
        {
            RunNarrow(Narrow!, slots);
            return;
        }

        for (int half = 0; half < 2; half++)
        {
            bool record = MustRecord(half);
            RunWide(half, slots, record);
            EndBlock(half, slots, record);
        }
    }

    protected abstract void RunWide(int half, int slots, bool record);

    /// <summary>A sensor's queue and wait never exceed its age, so they need no look.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MustRecord(int half)
    {
        Vector<int> highest = default;
        foreach (ref readonly NodeWide node in Halves[half].Nodes.Items)
            highest = Vector.Max(highest, node.IsSensor ? node.Age : node.Store);
        return MustRecord(highest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    protected void Record(int half, int slot)
    {
        ReadOnlySpan<NodeWide> nodes = Halves[half].Nodes.Items;
        _record ??= new Vector<int>[Layout.Kinds.Count * Draws.BlockLength];
        for (int i = 0; i < nodes.Length; i++)
            _record[i * Draws.BlockLength + slot] = nodes[i].IsSensor ? nodes[i].Age : nodes[i].Store;
        foreach ((int sensor, int queue) in _queues)
        {
            _record[queue * Draws.BlockLength + slot] = Halves[half].Buffers[sensor].Queue;
            AddWaits(sensor, queue, half);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EndBlock(int half, int slots, bool recorded)
    {
        for (int i = 0; i < _queues.Length; i++)
            EndQueuesBlock(i, half, slots, recorded);

        Span<NodeWide> nodes = Halves[half].Nodes.Items;
        for (int i = 0; i < nodes.Length; i++)
        {
            ref NodeWide node = ref nodes[i];
            NodeBlock block = new()
            {
                Nonempty = node.OnMains ? new(slots) : node.Nonempty,
                Deliveries = node.Deliveries,
                Arrivals = node.RateFollows
                    ? Take(ref Halves[half].Following[i].Arrivals)
                    : Draws.ArrivalCount(IsNarrow ? Narrow!.Nodes[i].ArrivalRow : node.ArrivalRow, half),
                StoreChange = node.Store - node.StoreAtStart,
            };
            AddLevels(i, half, slots, recorded, node.LevelSum);
            if (node.IsSensor)
                AddSensor(i, half, block, slots, ageChange: node.Age - node.AgeAtStart);
            else
                AddDataNode(i, half, block);

            Add(i, NodeTotal.LoneSends, half, node.LoneSends);
            node.BeginBlock();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunNarrow(NarrowNetwork narrow, int slots)
    {
        Span<NodeWide> first = Halves[0].Nodes.Items;
        Span<NodeWide> second = Halves[1].Nodes.Items;
        SendCounts sends = narrow.Run(first, second, slots, CountsLevels);
        for (int i = 0; CountsLevels && i < first.Length; i++)
        {
            // An age is never lowered.
            if (first[i].IsSensor)
                CountNarrowLevels(i, narrow.Records[i], slots, Vector<int>.Zero, Vector<int>.Zero);
            else
                CountNarrowLevels(i, narrow.Records[i], slots, first[i].StoreAtStart, second[i].StoreAtStart);
        }

        for (int half = 0; half < 2; half++)
        {
            Vector<int> data = NarrowLanes.Unsigned(sends.Data, half);
            Vector<int> sensor = NarrowLanes.Unsigned(sends.Sensor, half);
            AddSends(half, slots, data, sensor, NarrowLanes.Unsigned(sends.Both, half));
            EndBlock(half, slots, recorded: false);
        }
    }

    /// <summary>A block's count, which starts again from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Take(ref Vector<int> count)
    {
        Vector<int> taken = count;
        count = default;
        return taken;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EndQueuesBlock(int number, int half, int slots, bool recorded)
    {
        (int sensor, int queue) = _queues[number];
        ref BufferWide buffer = ref Halves[half].Buffers[sensor];
        NodeBlock block = new()
        {
            Nonempty = buffer.HasLine ? Take(ref Halves[half].Lines.Ends[sensor].Nonempty) : buffer.QueueSum,
            Deliveries = Halves[half].Nodes[sensor].Deliveries,
            Arrivals = buffer.RateFollows
                ? Take(ref Halves[half].Following[sensor].Updates)
                : Draws.ArrivalCount(buffer.ArrivalRow, half),
            StoreChange = buffer.Queue - _queuesAtStart[half][number],
        };
        AddLevels(queue, half, slots, recorded, Take(ref buffer.QueueSum));
        AddDataNode(queue, half, block);
        AddWaits(sensor, queue, half);
        Add(queue, NodeTotal.Delays, half, block.Deliveries);
        _queuesAtStart[half][number] = buffer.Queue;
        if (buffer.HasLine)
            Add(queue, NodeTotal.LostTimes, half, Halves[half].Lines.LostTimes(sensor));
    }

    /// <summary>A delivery takes a peak less the update's wait from the age.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddWaits(int sensor, int queue, int half)
    {
        Vector<int> waits = Take(ref Halves[half].Buffers[sensor].WaitSum);
        Add(sensor, NodeTotal.Peaks, half, waits);
        Add(queue, NodeTotal.Delays, half, waits);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddLevels(int node, int half, int slots, bool recorded, Vector<int> sum)
    {
        if (recorded)
            CountLevels(node, half, _record.AsSpan(node * Draws.BlockLength, slots));
        else
            Add(node, NodeTotal.Level, half, sum);
    }
}
