namespace AoiMonteCarlo.Kernels;

/// <summary>A sum kept once for each replica.</summary>
internal enum Total
{
    Slots,
    DataSends,
    SensorSends,
    BothSend,
    AgeWhileSending,
    AgeWhileBothSend,

    // Each of these is weighted by the queue at the last multiple of a block's length.
    QueueTimesSlots,
    QueueTimesGrowth,
    QueueTimesDataSends,
    QueueTimesBothSend,
}

/// <summary>A sum kept for each node of each replica.</summary>
internal enum NodeTotal
{
    /// <summary>The sum of the queue for a data node, and of the age for a sensor.</summary>
    Level,
    Nonempty,
    Deliveries,
    Arrivals,
    Drops,
    Peaks,

    /// <summary>The sends that no other sender disturbed, where the channel does not fade.</summary>
    LoneSends,
    StoreChange,

    /// <summary>Of a sensor's queue: the sum of the delivered updates' delays.</summary>
    Delays = Peaks,

    /// <summary>Of a sensor's queue: above 0 once it has had no room to keep an update's time.</summary>
    LostTimes = LoneSends,
}

/// <summary>
/// Where each sum sits in a replica's totals. The two-node model is node 0 (data) and node 1 (sensor).
/// </summary>
internal sealed class TotalsLayout
{
    private const int Shared = (int)Total.QueueTimesBothSend + 1;
    private const int PerNode = (int)NodeTotal.StoreChange + 1;

    private readonly int[] _ageThresholds;
    private readonly int[] _queueThresholds;

    public TotalsLayout(IReadOnlyList<NodeKind> kinds, int[] ageThresholds, int[] queueThresholds, int ofFormulas = 0)
    {
        Kinds = kinds;
        _ageThresholds = ageThresholds;
        _queueThresholds = queueThresholds;
        MostThresholds = Math.Max(ageThresholds.Length, queueThresholds.Length);
        FirstReal = WidthFor(kinds.Count, ageThresholds, queueThresholds);
        Width = FirstReal + ofFormulas;
    }

    public IReadOnlyList<NodeKind> Kinds { get; }

    public int Width { get; }

    /// <summary>The formulas' totals come last, from here on. Each is the bits of a double.</summary>
    public int FirstReal { get; }

    public int MostThresholds { get; }

    public static int WidthFor(int nodes, int[] ageThresholds, int[] queueThresholds) =>
        Shared + nodes * (PerNode + Math.Max(ageThresholds.Length, queueThresholds.Length));

    public static int Index(int node, NodeTotal total) => Shared + node * PerNode + (int)total;

    public int[] Thresholds(int node) => Kinds[node] == NodeKind.Sensor ? _ageThresholds : _queueThresholds;

    /// <summary>The count of slots in which a node's level was above one of its thresholds.</summary>
    public int Above(int node, int threshold) => Shared + Kinds.Count * PerNode + node * MostThresholds + threshold;
}
