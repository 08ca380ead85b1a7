using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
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

    public RunSize Size => size;

    public Sample Whole { get; } = new(size.Replicas, plan.Layout);

    public Sample Head { get; } = new(size.Replicas, plan.Layout);

    /// <summary>
    /// The first replicas' totals at each of <see cref="Periodicity.Checkpoints"/>. None without formulas.
    /// </summary>
    public Sample[] Checkpoints { get; } =
        plan.Formulas is null
            ? []
            :
            [
                .. Periodicity
                    .Checkpoints(size.Head)
                    .Select(_ => new Sample(
                        Math.Min(size.Replicas, Periodicity.Replicas(plan.Layout.Width)),
                        plan.Layout
                    )),
            ];

    /// <summary>By node, or null if no quantile was asked for.</summary>
    public PooledTails[]? Tails { get; } =
        quantiles ? [.. plan.Nodes.Select(_ => new PooledTails(size.Replicas, size.Slots))] : null;

    /// <summary>A total over all replicas, without the head.</summary>
    public double SumAfterHead(Term term) => Whole.Sum(term) - Head.Sum(term);
}
