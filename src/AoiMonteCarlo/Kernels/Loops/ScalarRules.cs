namespace AoiMonteCarlo;

/// <summary>
/// A scheduler for one replica of the two-node model, in plain C#. It may keep state in captured variables.
/// </summary>
/// <returns>Who is to send. The engine silences a node whose store is empty.</returns>
public delegate (bool Data, bool Sensor) TwoNodeRule(TwoNodeState slot);

/// <summary>
/// A scheduler for one replica of a network, in plain C#. It sets <paramref name="send"/>, which has an entry for each
/// node and starts as all false. It may keep state in captured variables.
/// </summary>
public delegate void NetworkRule(NetworkState slot, Span<bool> send);

/// <summary>One replica's state at the start of a slot.</summary>
public readonly ref struct TwoNodeState
{
    private readonly TwoNodeWide _wide;
    private readonly int _lane;

    internal TwoNodeState(TwoNodeWide wide, MaskPair delivered, int lane)
    {
        _wide = wide;
        _lane = lane;
        DataDelivered = delivered.Data.Bits[lane] != 0;
        SensorDelivered = delivered.Sensor.Bits[lane] != 0;
    }

    /// <summary>Packets waiting, Q.</summary>
    public int Queue => _wide.Queue[_lane];

    /// <summary>Units of energy stored, B.</summary>
    public int Battery => _wide.Battery[_lane];

    /// <summary>The age of the newest delivered sample, A.</summary>
    public int Age => _wide.Age[_lane];

    /// <summary>Whether a packet got through in the slot before.</summary>
    public bool DataDelivered { get; }

    /// <summary>Whether a sample got through in the slot before.</summary>
    public bool SensorDelivered { get; }

    /// <summary>This slot's toss of a coin.</summary>
    public bool Toss(Coin coin) => _wide.Toss(coin).Bits[_lane] != 0;

    /// <summary>This slot's value of a uniform number.</summary>
    public float Draw(Uniform uniform) => _wide.Draw(uniform)[_lane];
}

/// <summary>One replica of a network at the start of a slot. Nodes are numbered from 0.</summary>
public readonly ref struct NetworkState
{
    private readonly NetworkWide _wide;
    private readonly ReadOnlySpan<Mask> _delivered;
    private readonly int _lane;

    internal NetworkState(NetworkWide wide, ReadOnlySpan<Mask> delivered, int lane)
    {
        _wide = wide;
        _delivered = delivered;
        _lane = lane;
    }

    /// <summary>The number of nodes.</summary>
    public int Count => _wide.Count;

    /// <summary>A data node's queue or a sensor's battery. It is 1 on mains power.</summary>
    public int Store(int node) => _wide.Store(node)[_lane];

    /// <summary>A sensor's age. It is 0 for a data node.</summary>
    public int Age(int node) => _wide.Age(node)[_lane];

    /// <inheritdoc cref="NetworkWide.Queue"/>
    public int Queue(int node) => _wide.Queue(node)[_lane];

    /// <inheritdoc cref="NetworkWide.Wait"/>
    public int Wait(int node) => _wide.Wait(node)[_lane];

    /// <inheritdoc cref="NetworkWide.SuccessAlone"/>
    public float SuccessAlone(int node) => _wide.SuccessAlone(node)[_lane];

    /// <summary>Whether the node's store is not empty, it has something to send, and any <c>ready</c> holds.</summary>
    public bool CanSend(int node) => _wide.CanSend(node).Bits[_lane] != 0;

    /// <summary>Whether the node got through in the slot before.</summary>
    public bool Delivered(int node) => _delivered[node].Bits[_lane] != 0;

    /// <summary>This slot's toss of a coin.</summary>
    public bool Toss(Coin coin) => _wide.Toss(coin).Bits[_lane] != 0;

    /// <summary>This slot's value of a uniform number.</summary>
    public float Draw(Uniform uniform) => _wide.Draw(uniform)[_lane];
}
