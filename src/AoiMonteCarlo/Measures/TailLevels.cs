using AoiMonteCarlo.Kernels;

namespace AoiMonteCarlo.Measures;

/// <summary>The tail measures asked for, each list in rising order.</summary>
internal sealed record TailLevels(int[] AgeThresholds, int[] QueueThresholds, double[] Quantiles)
{
    public bool HasQuantiles => Quantiles.Length > 0;

    /// <summary>How many totals one replica of so many nodes keeps.</summary>
    public int TotalsFor(int nodes) => TotalsLayout.WidthFor(nodes, AgeThresholds, QueueThresholds);
}
