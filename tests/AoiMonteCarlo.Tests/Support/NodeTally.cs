using AoiMonteCarlo.Kernels;

namespace AoiMonteCarlo.Tests.Support;

/// <summary>What one slot adds to one node's totals.</summary>
internal readonly struct NodeTally
{
    /// <summary>A sensor's age or a data node's queue, as the slot begins.</summary>
    public required long Level { get; init; }

    public required long StoreBefore { get; init; }

    public required long StoreAfter { get; init; }

    public required bool Delivered { get; init; }

    public required bool Arrived { get; init; }

    public long Dropped { get; init; }

    public void AddTo(long[] totals, TotalsLayout layout, int node)
    {
        void Add(NodeTotal total, long amount) => totals[TotalsLayout.Index(node, total)] += amount;
        bool isPeak = Delivered && layout.Kinds[node] == NodeKind.Sensor;

        Add(NodeTotal.Level, Level);
        Add(NodeTotal.Nonempty, StoreBefore > 0 ? 1 : 0);
        Add(NodeTotal.Deliveries, Delivered ? 1 : 0);
        Add(NodeTotal.Arrivals, Arrived ? 1 : 0);
        Add(NodeTotal.Drops, Dropped);
        Add(NodeTotal.Peaks, isPeak ? Level : 0);
        Add(NodeTotal.StoreChange, StoreAfter - StoreBefore);
        foreach (var (i, threshold) in layout.Thresholds(node).Index())
            totals[layout.Above(node, i)] += Level > threshold ? 1 : 0;
    }
}
