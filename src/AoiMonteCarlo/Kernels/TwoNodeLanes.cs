using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// A block's sums for one vector of replicas. They live in memory, which leaves the registers to the state:
/// nothing waits for a sum, while every slot waits for the state. Counts are negative, as they sum masks.
/// </summary>
internal struct TwoNodeSums
{
    public Vector<int> Queue;
    public Vector<int> Age;
    public Vector<int> QueueNonempty;
    public Vector<int> BatteryNonempty;
    public Vector<int> DataSends;
    public Vector<int> BothSend;
    public Vector<int> Updates;

    // With unlimited stores these follow from the arrivals and the change in the store.
    public Vector<int> Deliveries;
    public Vector<int> SensorSends;

    public Vector<int> AgeWhileSending;
    public Vector<int> AgeWhileBothSend;
}

/// <summary>The state of one vector of replicas of the two-node model, and the slot itself.</summary>
internal struct TwoNodeLanes
{
    public Vector<int> Queue;
    public Vector<int> Battery;
    public Vector<int> Age;

    /// <summary>A mask is −1 where true, so subtracting it adds one and adding it takes one away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Step<TPolicy, TSteps, TFinite, TControls>(
        ref TPolicy policy,
        in TwoNodeEvents events,
        ref Vector<int> draws,
        ref TwoNodeSums sums,
        ref byte memory
    )
        where TPolicy : struct, ITwoNodePolicy
        where TSteps : struct, ITwoNodeSteps
        where TFinite : struct, ISwitch
        where TControls : struct, ISwitch
    {
        TwoNodeWide slot = new(Queue, Battery, Age, ref draws);
        sums.Queue = Queue + sums.Queue;
        sums.Age = Age + sums.Age;
        sums.QueueNonempty = slot.HasPacket.Bits + sums.QueueNonempty;
        sums.BatteryNonempty = slot.HasEnergy.Bits + sums.BatteryNonempty;

        MaskPair wish = default(TSteps).Begin(in slot, policy.Decide(in slot), ref draws, ref memory);
        Vector<int> u1 = wish.Data.Bits & slot.HasPacket.Bits;
        Vector<int> u2 = wish.Sensor.Bits & slot.HasEnergy.Bits;
        Vector<int> b1 = u1 & events.DataSucceeds(sensorSends: u2, ref draws);
        Vector<int> b2 = u2 & events.SensorSucceeds(dataSends: u1, ref draws);
        MaskPair sent = new(new(u1), new(u2));
        MaskPair delivered = new(new(b1), new(b2));
        policy.Observe(sent, delivered);

        Vector<int> both = u1 & u2;
        sums.DataSends = u1 + sums.DataSends;
        sums.BothSend = both + sums.BothSend;
        sums.Updates = b2 + sums.Updates;
        if (TControls.IsOn)
        {
            sums.AgeWhileSending = (Age & u2) + sums.AgeWhileSending;
            sums.AgeWhileBothSend = (Age & both) + sums.AgeWhileBothSend;
        }

        Age = Vector.ConditionalSelect(b2, Vector<int>.One, Age + Vector<int>.One);
        Queue = Queue - events.Packet.At(ref draws) + b1;
        Battery = Battery - events.Energy.At(ref draws) + u2;
        if (TFinite.IsOn)
        {
            sums.Deliveries = b1 + sums.Deliveries;
            sums.SensorSends = u2 + sums.SensorSends;
            Queue = Vector.Min(Queue, events.QueueCapacity);
            Battery = Vector.Min(Battery, events.BatteryCapacity);
        }

        if (typeof(TSteps) != typeof(NoSteps))
            default(TSteps).End(new(Queue, Battery, Age, ref draws), sent, delivered, ref draws, ref memory);
    }
}
