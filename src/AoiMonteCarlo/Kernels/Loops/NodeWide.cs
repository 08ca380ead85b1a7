using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// One node of a network in one vector of replicas: its state, a block's sums, and its part of a slot. What every slot
/// touches comes first, and the size is a multiple of 32 bytes, which keeps the vectors in an array of them aligned.
/// </summary>
internal struct NodeWide
{
    public DrawRow ArrivalRow;

    /// <summary>The gains under fading, and otherwise the successes of a sender that is not disturbed.</summary>
    public DrawRow ChannelRow;
    public bool IsSensor;
    public bool OnMains;
    public bool HasBuffer;
    public bool RateFollows;
    private bool _isAlwaysAble;
    private int _capacity;

    public Vector<int> Age;

    /// <summary>Where it can send in the slot under way.</summary>
    public Vector<int> Able;
    public Vector<int> LevelSum;
    public Vector<int> Deliveries;
    public Vector<int> LoneSends;
    public Vector<int> Store;
    public Vector<int> Nonempty;
    public Vector<int> StoreAtStart;
    public Vector<int> AgeAtStart;

    public static NodeWide Create<TWidth>(NetworkModel model, int index, DrawBuffer draws, NodeStart start)
        where TWidth : struct, ILaneWidth
    {
        NetworkNode node = model.Nodes[index];
        NodeWide wide = new()
        {
            Store = TWidth.Of(node.OnMains ? 1 : start.Store),
            Age = TWidth.Of(node.IsSensor ? start.Age : 0),
            IsSensor = node.IsSensor,
            OnMains = node.OnMains,
            HasBuffer = node.Buffer is not null,
            RateFollows = node.KnownRate is null,
            _isAlwaysAble = node.OnMains && node.NeedsOnlyStore,
            ArrivalRow = NodeRows.Arrivals(node, index, draws, TWidth.IsNarrow),
            ChannelRow = NodeRows.Channel(model, index, draws, TWidth.IsNarrow).Alone,
            _capacity = TWidth.Bits(node.Capacity ?? int.MaxValue),
        };
        wide.Able = TWidth.GreaterThan(wide.Store, Vector<int>.Zero);
        wide.BeginBlock();
        return wide;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeginBlock()
    {
        LevelSum = Nonempty = Deliveries = LoneSends = default;
        StoreAtStart = Store;
        AgeAtStart = Age;
    }

    /// <summary>Silences the node where it cannot send.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Permit(ref Mask wish)
    {
        if (!_isAlwaysAble)
            wish = new(wish.Bits & Able);

        return wish.Bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> SucceedsAlone<TWidth>(Vector<int> sendsAlone, ref Vector<int> draws)
        where TWidth : struct, ILaneWidth
    {
        LoneSends = TWidth.Subtract(LoneSends, sendsAlone);
        return sendsAlone & ChannelRow.At(ref draws);
    }

    /// <summary>Ends a slot.</summary>
    /// <typeparam name="TBuffers">Whether any node has a buffer.</typeparam>
    /// <typeparam name="TLines">Whether any buffer has a line.</typeparam>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update<TBuffers, TLines>(
        Vector<int> sent,
        Vector<int> delivered,
        ref BufferWide buffer,
        LongLines lines,
        ref Vector<int> draws
    )
        where TBuffers : struct, ISwitch
        where TLines : struct, ISwitch
    {
        if (TBuffers.IsOn && HasBuffer)
        {
            Deliveries -= delivered;
            Vector<int> waited = buffer.Wait & delivered;
            buffer.WaitSum += waited;
            Age = (CountAge<WideLanes>(delivered) | waited) + Vector<int>.One;
            Vector<int> held = buffer.Advance<TLines>(delivered, buffer.ArrivalRow.At(ref draws), lines);
            Able = OnMains ? held : held & Refill<WideLanes>(sent, ref draws);
        }
        else
        {
            UpdateWithNoBuffer<WideLanes, On>(sent, delivered, ref draws);
        }
    }

    /// <typeparam name="TStores">Whether any node may be other than a sensor on mains power.</typeparam>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void UpdateWithNoBuffer<TWidth, TStores>(Vector<int> sent, Vector<int> delivered, ref Vector<int> draws)
        where TWidth : struct, ILaneWidth
        where TStores : struct, ISwitch
    {
        Deliveries = TWidth.Subtract(Deliveries, delivered);
        if (!TStores.IsOn || IsSensor)
        {
            Age = TWidth.Subtract(CountAge<TWidth>(delivered), Vector<int>.AllBitsSet);
            if (TStores.IsOn && !OnMains)
                Able = Refill<TWidth>(sent, ref draws);
        }
        else
        {
            LevelSum = TWidth.Add(LevelSum, Store);
            Able = Refill<TWidth>(delivered, ref draws);
        }
    }

    /// <summary>Counts the age, and gives it back where no delivery ends it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<int> CountAge<TWidth>(Vector<int> delivered)
        where TWidth : struct, ILaneWidth
    {
        Vector<int> age = Age;
        LevelSum = TWidth.Add(LevelSum, age);
        return Vector.AndNot(age, delivered);
    }

    /// <returns>Where the store is then not empty.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<int> Refill<TWidth>(Vector<int> spent, ref Vector<int> draws)
        where TWidth : struct, ILaneWidth
    {
        Vector<int> store = Store;
        Nonempty = TWidth.Subtract(Nonempty, TWidth.GreaterThan(store, Vector<int>.Zero));
        store = TWidth.Subtract(TWidth.Add(store, spent), ArrivalRow.At(ref draws));
        Store = store = TWidth.Min(store, new Vector<int>(_capacity));
        return TWidth.GreaterThan(store, Vector<int>.Zero);
    }
}
