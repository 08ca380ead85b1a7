using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>How much of a point is run.</summary>
internal readonly record struct RunSize(int Replicas, long Warmup, long Slots)
{
    // Start-up bias sits at the very beginning, so a short head shows it best. The warning names this share.
    private const int HeadParts = 16;

    public double Total => (double)Replicas * (Warmup + Slots);

    /// <summary>The first part of the measured slots, which is compared with the rest to find start-up bias.</summary>
    public long Head => Math.Max(Slots / HeadParts, 1);
}

/// <summary>What the sampler is to run of a point.</summary>
internal sealed record RunRequest(PointPlan Plan, Start Start, RunSize Size, bool HasQuantiles = false);

/// <summary>The totals of a point's run.</summary>
internal sealed class Measurement(PointPlan plan, Start start, RunSize size, bool quantiles)
{
    public PointPlan Plan => plan;

    public Start Start => start;

    /// <summary>What its replicas' starts were drawn from.</summary>
    public StartSeeds Seeds { get; init; }

    public RunSize Size => size;

    public Sample Whole { get; } = new(size.Replicas, plan.Layout);

    public Sample Head { get; } = new(size.Replicas, plan.Layout);

    /// <summary>
    /// The first replicas' totals at each of <see cref="CheckpointPlan.Slots"/>. None for two built-in nodes.
    /// </summary>
    public Sample[] Checkpoints { get; } =
        plan is TwoNodePlan { Formulas: null }
            ? []
            :
            [
                .. CheckpointPlan
                    .Slots(size.Head)
                    .Select(_ => new Sample(
                        Math.Min(size.Replicas, CheckpointPlan.Replicas(plan.Layout.Width)),
                        plan.Layout
                    )),
            ];

    /// <summary>By the first of a row's nodes, with all of them. Null if no quantile was asked for.</summary>
    public Dictionary<int, (int[] Nodes, PooledTails Sums)>? Tails { get; } =
        quantiles
            ? plan
                .MetricSet.Rows.Where(row => row.Kind.IsQuantile())
                .DistinctBy(row => row.Node)
                .ToDictionary(
                    row => row.Node,
                    row =>
                        (
                            Array.ConvertAll(row.AtNodes, each => each.Node),
                            new PooledTails(size.Replicas, size.Slots * row.AtNodes.Length)
                        )
                )
            : null;

    /// <summary>A metric's total less what its long-run rate expects, which has the mean 0 in a steady state.</summary>
    public Term[] Lead(Metric metric) => [.. metric.Numerator, .. metric.Divisor(-Whole.Value(metric))];

    /// <summary>About how much one event moves a replica's total of a metric.</summary>
    public double EventSize(Metric metric, double mean) =>
        SlotValues.Of(metric, Whole, plan.MetricSet)?.EventSize ?? Math.Max(Math.Abs(mean), 1);

    /// <summary>The same for the least event, which of a built-in metric is one count.</summary>
    public double Unit(Metric metric) =>
        SlotValues.Of(metric, Whole, plan.MetricSet)?.EventSize ?? Math.Abs(metric.Numerator[0].Factor);

    /// <summary>A total over all replicas, without the head.</summary>
    public double SumAfterHead(Term term) => Whole.Sum(term) - Head.Sum(term);
}

/// <summary>Early slots at which the first replicas' totals are kept too, to show cycles and slow variables.</summary>
internal static class CheckpointPlan
{
    // As many replicas as make about this many totals keep their checkpoints, between the two limits.
    private const int TotalsPerCheckpoint = 1 << 15;
    private const int LeastReplicas = 16;
    private const int MostReplicas = 64;

    /// <summary>
    /// The slots of the head at which totals are kept. Their uneven steps meet any cycle at many places.
    /// </summary>
    public static IEnumerable<long> Slots(long head)
    {
        for (long slot = 1; slot <= head; slot += 1 + slot / 2)
            yield return slot;
    }

    public static int Replicas(long totalsPerReplica) =>
        (int)Math.Clamp(TotalsPerCheckpoint / totalsPerReplica, LeastReplicas, MostReplicas);
}
