using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Randomness;
using AoiMonteCarlo.Widths;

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

    public static NodeWide Create(NetworkModel model, int index, TileSetup setup)
    {
        NetworkNode node = model.Nodes[index];
        NodeWide wide = new()
        {
            Store = new(node.OnMains ? 1 : setup.Start[index].Store),
            Age = new(node.IsSensor ? setup.Start[index].Age : 0),
            IsSensor = node.IsSensor,
            OnMains = node.OnMains,
            HasBuffer = node.Buffer is not null,
            RateFollows = node.KnownRate is null,
            _isAlwaysAble = node.OnMains && node.NeedsOnlyStore,
            ArrivalRow = NodeRows.Arrivals(node, index, setup.Draws),
            ChannelRow = NodeRows.Channel(model, index, setup.Draws).Alone,
            _capacity = node.Capacity ?? int.MaxValue,
        };
        wide.Able = Vector.GreaterThan(wide.Store, Vector<int>.Zero);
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
    public Vector<int> SucceedsAlone(Vector<int> sendsAlone, ref Vector<int> draws)
    {
        LoneSends -= sendsAlone;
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
        Deliveries -= delivered;
        if (TBuffers.IsOn && HasBuffer)
        {
            Vector<int> waited = buffer.Wait & delivered;
            buffer.WaitSum += waited;
            Age = (CountAge(delivered) | waited) + Vector<int>.One;
            Vector<int> held = buffer.Advance<TLines>(delivered, buffer.ArrivalRow.At(ref draws), lines);
            Able = OnMains ? held : held & Refill(sent, ref draws);
        }
        else if (IsSensor)
        {
            Age = CountAge(delivered) + Vector<int>.One;
            if (!OnMains)
                Able = Refill(sent, ref draws);
        }
        else
        {
            LevelSum += Store;
            Able = Refill(delivered, ref draws);
        }
    }

    /// <summary>Counts the age, and gives it back where no delivery ends it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<int> CountAge(Vector<int> delivered)
    {
        Vector<int> age = Age;
        LevelSum += age;
        return Vector.AndNot(age, delivered);
    }

    /// <returns>Where the store is then not empty.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<int> Refill(Vector<int> spent, ref Vector<int> draws)
    {
        Vector<int> store = Store;
        Nonempty -= Vector.GreaterThan(store, Vector<int>.Zero);
        Store = store = Vector.Min(store + spent - ArrivalRow.At(ref draws), new Vector<int>(_capacity));
        return Vector.GreaterThan(store, Vector<int>.Zero);
    }
}
