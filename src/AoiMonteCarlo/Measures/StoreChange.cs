using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Measures;

/// <summary>
/// How much a node's queue or battery changed over a sample's slots: the mean, and one replica's spread.
/// </summary>
internal readonly record struct StoreChange(double Mean, double Spread)
{
    // A rise of this many standard deviations is no longer the wandering of a store that has settled.
    private const double ClearRise = 1.5;

    public bool RisesClearly => Mean >= ClearRise * Spread;

    public static StoreChange Of(Sample sample, int node)
    {
        Estimate change = sample.Mean(new Term(node, NodeTotal.StoreChange));
        return new(change.Mean, change.StdError * Math.Sqrt(sample.Replicas));
    }
}
