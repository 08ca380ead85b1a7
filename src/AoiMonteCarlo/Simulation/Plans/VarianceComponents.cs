using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A one-way analysis of variance of one node's variable over some slots, with the replicas as groups.
/// </summary>
/// <param name="Mean">Over all slots and replicas.</param>
/// <param name="Variance">Likewise.</param>
/// <param name="BetweenReplicas">
/// The variance of the replicas' means. It is small once each has seen all values.
/// </param>
internal readonly record struct VarianceComponents(double Mean, double Variance, double BetweenReplicas)
{
    public static VarianceComponents Of(WatchedVariable watched, Sample sample)
    {
        double slots = sample.Slots;
        Estimate mean = sample.Mean(watched.Sum with { Factor = 1 / slots });
        double meanSquare = sample.Sum(watched.Squares) / slots / sample.Replicas;
        return new(
            mean.Mean,
            Math.Max(meanSquare - mean.Mean * mean.Mean, 0),
            mean.StdError * mean.StdError * sample.Replicas
        );
    }

    /// <summary>Of each replica alone.</summary>
    public static IEnumerable<VarianceComponents> ByReplica(WatchedVariable watched, Sample sample) =>
        from replica in sample.Evaluate(watched.Sum).Zip(sample.Evaluate(watched.Squares))
        let mean = replica.First / sample.Slots
        select new VarianceComponents(mean, replica.Second / sample.Slots - mean * mean, BetweenReplicas: 0);

    /// <summary>Turns the square of the head's shift from the whole into a variance of the whole's mean.</summary>
    public static double HeadOverRest(Sample whole, Sample head) =>
        (double)head.Slots / Math.Max(whole.Slots - head.Slots, 1);

    /// <summary>
    /// Without what the replicas' instances add. What time leaves of their means follows from each one's head.
    /// </summary>
    public VarianceComponents WithinInstances(WatchedVariable watched, Sample whole, Sample head)
    {
        Estimate contrast = new ReplicaRegression(whole.Replicas).Mean([
            .. head.Evaluate(watched.Sum)
                .Zip(whole.Evaluate(watched.Sum), (early, all) => early / head.Slots - all / whole.Slots),
        ]);
        double between = contrast.StdError * contrast.StdError * whole.Replicas * HeadOverRest(whole, head);
        double within = Math.Max(Variance - BetweenReplicas * (whole.Replicas - 1) / whole.Replicas, 0);
        return new(Mean, within + between, between);
    }

    public double SquaredShift(VarianceComponents other) => (Mean - other.Mean) * (Mean - other.Mean);
}
