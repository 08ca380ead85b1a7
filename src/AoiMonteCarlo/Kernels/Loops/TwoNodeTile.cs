using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// The part of the two-node kernel that is the same for every policy: the choice of loop, and the totals.
/// </summary>
internal abstract class TwoNodeTile : Tile
{
    protected const int Data = TwoNodeModel.Data;
    protected const int Sensor = TwoNodeModel.Sensor;

    // Sums of levels that fit narrow lanes fit 32 bits for this long, so they need not be widened after each block.
    private const int MostPendingSlots = 1 << 15;

    private protected readonly TwoNodeEvents Events;
    private protected readonly Capacities Capacities;
    private protected readonly AlignedArray<TwoNodeLanes> Lanes = new(2);

    /// <summary>Those of the slots that are not yet in the totals.</summary>
    private protected readonly AlignedArray<TwoNodeSums> Sums = new(2);

    // The state before those slots.
    private readonly TwoNodeLanes[] _counted = new TwoNodeLanes[2];
    private readonly Vector<int>[] _weights = new Vector<int>[2];
    private readonly bool _wantsControls;
    private int _pendingSlots;

    protected TwoNodeTile(TwoNodeModel model, TileSetup setup)
        : base(setup)
    {
        Events = new(model, setup.Draws, narrow: false);
        Capacities = new(new(model.QueueCapacity ?? int.MaxValue), new(model.BatteryCapacity ?? int.MaxValue));
        IsFinite = !model.IsUnlimited;
        _wantsControls = setup.SumsForControls;
        Lanes[0] =
            Lanes[1] =
            _counted[0] =
            _counted[1] =
                new()
                {
                    Queue = new(setup.Start[Data].Store),
                    Battery = new(setup.Start[Sensor].Store),
                    Age = new(setup.Start[Sensor].Age),
                };
    }

    /// <summary>The first lane's state, for a trace.</summary>
    public (int Queue, int Battery, int Age) FirstLane => (Lanes[0].Queue[0], Lanes[0].Battery[0], Lanes[0].Age[0]);

    /// <summary>The first lane's virtual queue, where the policy has one.</summary>
    public abstract double? VirtualQueue { get; }

    /// <summary>Null where the policy or the formulas have no narrow form.</summary>
    public NarrowTwoNodes? Narrow { get; set; }

    protected bool IsFinite { get; }

    /// <summary>A warm-up has no use for them.</summary>
    protected bool SumsForControls => _wantsControls && IsMeasuring;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ChooseWidth(int slots)
    {
        Span<TwoNodeLanes> lanes = Lanes.Items;
        IsNarrow =
            Narrow is not null
            && Narrow.Limits.Hold(
                slots,
                Vector.Max(lanes[0].Queue, lanes[1].Queue),
                Vector.Max(lanes[0].Battery, lanes[1].Battery),
                Vector.Max(lanes[0].Age, lanes[1].Age)
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void Advance(int slots)
    {
        Span<TwoNodeLanes> lanes = Lanes.Items;
        Vector<int> queues = Vector.Max(lanes[0].Queue, lanes[1].Queue);
        bool mayWait = IsNarrow && !SumsForControls && Vector.LessThanAll(queues, new(NarrowLevels.Ceiling));
        if (!mayWait)
            Settle();
        if (IsNarrow)
            RunNarrow(slots);
        else
            RunWide(slots);

        ref readonly TwoNodeEvents events = ref IsNarrow ? ref Narrow!.Events : ref Events;
        Span<TwoNodeSums> sums = Sums.Items;
        for (int half = 0; half < sums.Length; half++)
        {
            sums[half].Packets += Draws.ArrivalCount(events.Packet, half);
            sums[half].Energy += Draws.ArrivalCount(events.Energy, half);
        }

        _pendingSlots += slots;
        if (!mayWait || _pendingSlots >= MostPendingSlots)
            Settle();
    }

    /// <summary>Moves <see cref="Lanes"/> on, and adds to <see cref="Sums"/>.</summary>
    protected abstract void RunWide(int slots);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected sealed override void Settle()
    {
        for (int half = 0; half < 2 && _pendingSlots > 0; half++)
            AddPending(half, _pendingSlots);
        _pendingSlots = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RunNarrow(int slots)
    {
        (Vector<int> first, Vector<int> second) = (Lanes[0].Queue, Lanes[1].Queue);
        Narrow!.Run(Lanes.Items, Sums.Items, slots, new(IsFinite, SumsForControls, CountsLevels));
        if (!CountsLevels)
            return;

        // An age is never lowered.
        CountNarrowLevels(Data, Narrow.Queues, slots, first, second);
        CountNarrowLevels(Sensor, Narrow.Ages, slots, Vector<int>.Zero, Vector<int>.Zero);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPending(int half, int slots)
    {
        ref TwoNodeLanes start = ref _counted[half];
        ref TwoNodeLanes end = ref Lanes[half];
        ref TwoNodeSums pending = ref Sums[half];
        ref UsualSums sums = ref pending.Usual;
        NodeBlock data = new()
        {
            Nonempty = -sums.QueueNonempty,
            Arrivals = pending.Packets,
            StoreChange = end.Queue - start.Queue,
        };
        data.Deliveries = IsFinite ? -pending.Optional.Deliveries : data.Arrivals - data.StoreChange;
        NodeBlock sensor = new()
        {
            Nonempty = -sums.BatteryNonempty,
            Deliveries = -sums.Updates,
            Arrivals = pending.Energy,
            StoreChange = end.Battery - start.Battery,
        };
        Vector<int> sensorSends = IsFinite ? -pending.Optional.SensorSends : sensor.Arrivals - sensor.StoreChange;
        if (SumsForControls)
        {
            // A slow queue weights a block nearly as well as each slot's own would, and costs the slot nothing.
            if (SlotsCounted % LongestBlock == 0)
                _weights[half] = Vector.Min(start.Queue, new Vector<int>(SafeLevel));
            Add((int)Total.QueueTimesSlots, half, _weights[half] * slots);
            Add((int)Total.QueueTimesGrowth, half, _weights[half] * (data.Arrivals - data.Deliveries));
            Add((int)Total.QueueTimesDataSends, half, _weights[half] * -sums.DataSends);
            Add((int)Total.QueueTimesBothSend, half, _weights[half] * -sums.BothSend);
            Add((int)Total.AgeWhileSending, half, pending.Optional.AgeWhileSending);
            Add((int)Total.AgeWhileBothSend, half, pending.Optional.AgeWhileBothSend);
        }

        AddSends(half, slots, -sums.DataSends, sensorSends, -sums.BothSend);
        AddDataNode(Data, half, data);
        AddSensor(Sensor, half, sensor, slots, ageChange: end.Age - start.Age);
        Add(Data, NodeTotal.Level, half, sums.Queue);
        Add(Sensor, NodeTotal.Level, half, sums.Age);
        start = end;
        pending = default;
    }
}
