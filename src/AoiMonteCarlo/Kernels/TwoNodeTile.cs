using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Kernels;

/// <summary>The part of the two-node kernel that is the same for every policy.</summary>
internal abstract class TwoNodeTile : Tile
{
    protected const int Data = TwoNodeModel.Data;
    protected const int Sensor = TwoNodeModel.Sensor;

    private protected readonly TwoNodeEvents Events;
    private protected readonly TwoNodeLanes[] Lanes = new TwoNodeLanes[2];
    private protected readonly TwoNodeLanes[] Ends = new TwoNodeLanes[2];
    private readonly Vector<int>[] _weights = new Vector<int>[2];

    protected TwoNodeTile(TwoNodeModel model, TileSetup setup)
        : base(setup)
    {
        Events = new(model, setup.Draws);
        IsFinite = !model.IsUnlimited;
        SumsForControls = setup.SumsForControls;
        Lanes[0] = Lanes[1] = new()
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

    protected Span<TwoNodeSums> Sums => Draws.Scratch<TwoNodeSums>(2);

    protected bool IsFinite { get; }

    protected bool SumsForControls { get; }

    /// <summary>Widens a block's sums into the totals and keeps the state that the block ended in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void EndBlock(int half, int slots, bool countedDepartures)
    {
        ref TwoNodeLanes start = ref Lanes[half];
        ref TwoNodeLanes end = ref Ends[half];
        ref TwoNodeSums sums = ref Sums[half];
        NodeBlock data = new()
        {
            Nonempty = -sums.QueueNonempty,
            Arrivals = Draws.ArrivalCount(Events.Packet, half),
            StoreChange = end.Queue - start.Queue,
        };
        data.Deliveries = countedDepartures ? -sums.Deliveries : data.Arrivals - data.StoreChange;
        NodeBlock sensor = new()
        {
            Nonempty = -sums.BatteryNonempty,
            Deliveries = -sums.Updates,
            Arrivals = Draws.ArrivalCount(Events.Energy, half),
            StoreChange = end.Battery - start.Battery,
        };
        Vector<int> sensorSends = countedDepartures ? -sums.SensorSends : sensor.Arrivals - sensor.StoreChange;
        if (SumsForControls)
        {
            // A slow queue weights a block nearly as well as each slot's own would, and costs the slot nothing.
            if (SlotsCounted % LongestBlock == 0)
                _weights[half] = Vector.Min(start.Queue, new Vector<int>(SafeLevel));
            Add((int)Total.QueueTimesSlots, half, _weights[half] * slots);
            Add((int)Total.QueueTimesGrowth, half, _weights[half] * (data.Arrivals - data.Deliveries));
            Add((int)Total.QueueTimesDataSends, half, _weights[half] * -sums.DataSends);
            Add((int)Total.QueueTimesBothSend, half, _weights[half] * -sums.BothSend);
        }

        AddSends(half, slots, -sums.DataSends, sensorSends, -sums.BothSend);
        AddDataNode(Data, half, data);
        AddSensor(Sensor, half, sensor, slots, ageChange: end.Age - start.Age);
        Add(Data, NodeTotal.Level, half, sums.Queue);
        Add(Sensor, NodeTotal.Level, half, sums.Age);
        Add((int)Total.AgeWhileSending, half, sums.AgeWhileSending);
        Add((int)Total.AgeWhileBothSend, half, sums.AgeWhileBothSend);
        start = end;
        sums = default;
    }
}
