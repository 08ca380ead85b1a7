using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>The most that each lane's stores hold.</summary>
internal readonly record struct Capacities(Vector<int> Queue, Vector<int> Battery);

/// <summary>The state of one vector of replicas of the two-node model, and the slot itself.</summary>
internal struct TwoNodeLanes
{
    public Vector<int> Queue;
    public Vector<int> Battery;
    public Vector<int> Age;

    /// <summary>A mask is −1 where true, so subtracting it adds one and adding it takes one away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Step<TWidth, TPolicy, TSteps, TFinite, TControls>(
        ref TPolicy policy,
        in TwoNodeEvents events,
        in Capacities capacities,
        ref Vector<int> draws,
        ref UsualSums sums,
        ref OptionalSums optional,
        ref byte memory
    )
        where TWidth : struct, ILaneWidth
        where TPolicy : struct, ITwoNodePolicy
        where TSteps : struct, ITwoNodeSteps
        where TFinite : struct, ISwitch
        where TControls : struct, ISwitch
    {
        TwoNodeWide slot = View<TWidth>(ref draws);
        sums.Queue = TWidth.Add(Queue, sums.Queue);
        sums.Age = TWidth.Add(Age, sums.Age);
        sums.QueueNonempty = TWidth.Add(slot.HasPacket.Bits, sums.QueueNonempty);
        sums.BatteryNonempty = TWidth.Add(slot.HasEnergy.Bits, sums.BatteryNonempty);

        MaskPair wish = default(TSteps).Begin(in slot, policy.Decide(in slot), ref draws, ref memory);
        Vector<int> u1 = default(TPolicy) is IChoosesAble ? wish.Data.Bits : wish.Data.Bits & slot.HasPacket.Bits;
        Vector<int> u2 = default(TPolicy) is IChoosesAble ? wish.Sensor.Bits : wish.Sensor.Bits & slot.HasEnergy.Bits;
        Vector<int> b1 = u1 & events.DataSucceeds<TWidth>(sensorSends: u2, ref draws);
        Queue = TWidth.Add(TWidth.Subtract(Queue, events.Packet.At(ref draws)), b1);
        Battery = TWidth.Add(TWidth.Subtract(Battery, events.Energy.At(ref draws)), u2);
        if (TFinite.IsOn)
        {
            Queue = TWidth.Min(Queue, capacities.Queue);
            Battery = TWidth.Min(Battery, capacities.Battery);
            optional.Deliveries = TWidth.Add(b1, optional.Deliveries);
            optional.SensorSends = TWidth.Add(u2, optional.SensorSends);
        }

        Vector<int> b2 = u2 & events.SensorSucceeds<TWidth>(dataSends: u1, ref draws);
        MaskPair sent = new(new(u1), new(u2));
        MaskPair delivered = new(new(b1), new(b2));
        policy.Observe(sent, delivered);

        Vector<int> both = u1 & u2;
        sums.DataSends = TWidth.Add(u1, sums.DataSends);
        sums.BothSend = TWidth.Add(both, sums.BothSend);
        sums.Updates = TWidth.Add(b2, sums.Updates);
        if (TControls.IsOn)
        {
            optional.AgeWhileSending = TWidth.Add(Age & u2, optional.AgeWhileSending);
            optional.AgeWhileBothSend = TWidth.Add(Age & both, optional.AgeWhileBothSend);
        }

        Age = TWidth.Subtract(Vector.AndNot(Age, b2), Vector<int>.AllBitsSet);
        if (typeof(TSteps) != typeof(NoSteps))
            default(TSteps).End(View<TWidth>(ref draws), sent, delivered, ref draws, ref memory);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly TwoNodeWide View<TWidth>(ref Vector<int> draws)
        where TWidth : struct, ILaneWidth =>
        new(
            Queue,
            Battery,
            Age,
            hasPacket: new(TWidth.GreaterThan(Queue, Vector<int>.Zero)),
            hasEnergy: new(TWidth.GreaterThan(Battery, Vector<int>.Zero)),
            ref draws
        );
}

/// <summary>Some slots' sums for one vector of replicas. Counts are negative, as they sum masks.</summary>
internal struct TwoNodeSums
{
    public UsualSums Usual;
    public OptionalSums Optional;

    // The draws count the arrivals, and these two are not negative.
    public Vector<int> Packets;
    public Vector<int> Energy;
}

/// <summary>The sums that every run needs. With the state of one narrow vector they just fit the registers.</summary>
internal struct UsualSums
{
    public Vector<int> Queue;
    public Vector<int> Age;
    public Vector<int> QueueNonempty;
    public Vector<int> BatteryNonempty;
    public Vector<int> DataSends;
    public Vector<int> BothSend;
    public Vector<int> Updates;
}

internal struct OptionalSums
{
    // With unlimited stores these follow from the arrivals and the change in the store.
    public Vector<int> Deliveries;
    public Vector<int> SensorSends;

    // Only control variates need these.
    public Vector<int> AgeWhileSending;
    public Vector<int> AgeWhileBothSend;
}
