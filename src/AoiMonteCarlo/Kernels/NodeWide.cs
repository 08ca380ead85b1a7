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
            Snr = (float)node.Link.Snr,
            ArrivalRow = setup.Draws.Event(new(Purpose.Arrivals, index), DrawRange.WithProbability(node.Rate)),
            _threshold = (float)node.Link.Threshold,
            _capacity = node.Capacity ?? int.MaxValue,
        };
        (wide._channelRow, wide._togetherRow) = ChannelRows(model, index, setup.Draws);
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

    /// <summary>Silences the node where its store is empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Permit(ref Mask wish)
    {
        if (!OnMains)
        {
            Vector<int> stocked = Vector.GreaterThan(Store, Vector<int>.Zero);
            Nonempty -= stocked;
            wish = new(wish.Bits & stocked);
        }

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

    private static (DrawRow, DrawRow Together) ChannelRows(NetworkModel model, int index, DrawBuffer draws)
    {
        NetworkNode node = model.Nodes[index];
        if (model.Pair is Channel pair)
            return TwoNodeEvents.SuccessRows(pair, node.Kind, draws);

        DrawRow row = model.Capacity is int capacity
            ? draws.Event(StreamId.OfCollision(index, capacity), DrawRange.WithProbability(node.SuccessAlone))
            : draws.Exponential(new(Purpose.Fading, index));
        return (row, default);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Refill(Vector<int> spent, ref Vector<int> draws) =>
        Store = Vector.Min(Store + spent - ArrivalRow.At(ref draws), new Vector<int>(_capacity));
}
