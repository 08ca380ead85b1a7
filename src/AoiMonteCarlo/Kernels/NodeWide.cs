using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Randomness;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// One node of a network in one vector of replicas: its state, a block's sums, and its part of a slot.
/// </summary>
internal struct NodeWide
{
    public Vector<int> Store;
    public Vector<int> Age;

    /// <summary>Where it can send in the slot under way.</summary>
    public Vector<int> Able;
    public Vector<int> LevelSum;
    public Vector<int> Nonempty;
    public Vector<int> Deliveries;
    public Vector<int> LoneSends;
    public Vector<int> StoreAtStart;
    public Vector<int> AgeAtStart;
    public DrawRow ArrivalRow;
    public float Snr;
    public bool IsSensor;
    public bool OnMains;
    public bool HasBuffer;
    public bool RateFollows;
    private bool _isAlwaysAble;

    // The row of gains under fading, and otherwise of the successes of a sender that is not disturbed.
    private DrawRow _channelRow;
    private DrawRow _togetherRow;
    private int _capacity;
    private float _threshold;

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
            Snr = (float)node.Link.Snr,
            ArrivalRow = NodeRows.Arrivals(node, index, setup.Draws),
            _threshold = (float)node.Link.Threshold,
            _capacity = node.Capacity ?? int.MaxValue,
        };
        (wide._channelRow, wide._togetherRow) = NodeRows.Channel(model, index, setup.Draws);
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
    public readonly Vector<float> Gain(ref Vector<int> draws) => Vector.AsVectorSingle(_channelRow.At(ref draws));

    /// <summary>The SINR test, from the noise plus all the power received, the node's own included.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector<int> BeatsInterference(Vector<float> power, ref Vector<int> draws)
    {
        Vector<float> own = Gain(ref draws) * Snr;

        // Rounding may swallow the noise beside a very strong signal, so it is put back.
        return Vector.GreaterThanOrEqual(own, Vector.MaxNative(power - own, Vector<float>.One) * _threshold);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> SucceedsAlone(Vector<int> sendsAlone, ref Vector<int> draws)
    {
        LoneSends -= sendsAlone;
        return sendsAlone & _channelRow.At(ref draws);
    }

    /// <summary>On a channel of two nodes, where both send.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector<int> SucceedsTogether(ref Vector<int> draws) => _togetherRow.At(ref draws);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update(Vector<int> sent, Vector<int> delivered, ref Vector<int> draws)
    {
        Deliveries -= delivered;
        if (IsSensor)
        {
            Vector<int> age = Age;
            LevelSum += age;
            Age = Vector.AndNot(age, delivered) + Vector<int>.One;
            if (!OnMains)
                Refill(sent, ref draws);
        }
        else
        {
            LevelSum += Store;
            Refill(delivered, ref draws);
        }
    }

    /// <summary>The same for a sensor whose updates wait in a buffer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update(Vector<int> sent, Vector<int> delivered, ref BufferWide buffer, ref Vector<int> draws)
    {
        Vector<int> age = Age;
        Deliveries -= delivered;
        LevelSum += age;
        Age = (Vector.AndNot(age, delivered) | (buffer.Wait & delivered)) + Vector<int>.One;
        Vector<int> held = buffer.Advance(delivered, buffer.ArrivalRow.At(ref draws));
        if (!OnMains)
        {
            Refill(sent, ref draws);
            held &= Able;
        }

        Able = held;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Refill(Vector<int> spent, ref Vector<int> draws)
    {
        Vector<int> store = Store;
        Nonempty -= Vector.GreaterThan(store, Vector<int>.Zero);
        Store = store = Vector.Min(store + spent - ArrivalRow.At(ref draws), new Vector<int>(_capacity));
        Able = Vector.GreaterThan(store, Vector<int>.Zero);
    }
}
