using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>One node's variable, or the scenario's, at a point.</summary>
internal sealed class WatchedVariable(Watch watch, int place, MetricSet metrics)
{
    // A change under this share of a variable's size is rounding, or the last of a decay.
    private const double Negligible = 1e-7;

    // Beyond any count of slots, and yet low enough that a small step is not rounded away.
    private const double Far = 1L << 40;

    public Watch Watch => watch;

    public string Name => watch.Variable.Entry.Key;

    public Term Sum => metrics.TermOf(watch.Sum, place);

    public Term Squares => metrics.TermOf(watch.Squares, place);

    /// <inheritdoc cref="ProgramPoint.SlotsPerRareToss"/>
    public double SlotsPerRareToss => Point.SlotsPerRareToss(watch.Draws, watch.Sum.Table, place);

    /// <summary>Whether a draw moves it whose chance is not known before the run, and so may be very small.</summary>
    public bool HasUnknownChance => watch.Draws.Any(draw => draw.Operands is not [{ IsKnown: true }]);

    public bool IsYesOrNo => Point.Ranges[watch.Sum.Value].IsTruth;

    /// <summary>
    /// Whether each replica may have a long run of its own, so that their spread tells nothing of its memory.
    /// </summary>
    public bool DiffersByInstance =>
        watch.ReadsInstance || (watch.ReadsNodes && Point.Program.Policy.Instances.Length > 0);

    private ProgramPoint Point => metrics.Formulas!;

    /// <summary>It counts as 0 where each replica draws its own.</summary>
    public double Start(bool loaded) =>
        (loaded ? watch.Variable.Loaded : watch.Variable.Start) is { IsKnown: true } start
            ? Point.KnownFor(start, watch.Sum.Table, place)
            : 0;

    /// <summary>
    /// Whether formulas can still tell its values apart, if it goes on in one direction from where a sample saw it. A
    /// debt that falls for ever does not matter to max(debt, 0).
    /// </summary>
    public bool Matters(Dependencies dependencies, Sample sample, bool isRising)
    {
        if (Array.Find(Point.Program.Extents, each => each.Value == watch.Sum.Value) is not Extent extent)
            return true;

        double behind = new SeenLevel(extent, place, isRising ? -1 : 1, sample, metrics).Furthest;
        Interval ahead = isRising ? new(behind, double.MaxValue) : new(double.MinValue, behind);

        // Its own formula may send it back.
        ahead = ahead.Union(RangeAnalysis.NextOf(new(watch.Variable, ahead), Point));
        return RangeAnalysis.Matters(new VariableWithin(watch.Variable, ahead), dependencies, Point);
    }

    /// <summary>The same, in the direction that it took after the head of a run.</summary>
    public bool Matters(Dependencies dependencies, Sample whole, Sample head) =>
        Matters(dependencies, whole, VarianceComponents.Of(this, whole).Mean > VarianceComponents.Of(this, head).Mean);

    /// <summary>Whether its formula, or the remainder that it is read through, stops it in one direction.</summary>
    public bool IsBounded(bool isRising)
    {
        Interval next = RangeAnalysis.NextOf(new(watch.Variable, Interval.Of(isRising ? Far : -Far)), Point);
        return watch.IsRemainder || (isRising ? next.High <= Far : next.Low >= -Far);
    }

    /// <summary>A variance, or the square of a shift, that says nothing of this variable.</summary>
    public double Noise(VarianceComponents seen)
    {
        double size =
            Negligible * Math.Max(Math.Abs(seen.Mean), Math.Max(Math.Abs(Start(false)), Math.Abs(Start(true))));
        return size * size;
    }
}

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

    /// <summary>
    /// Without what the replicas' instances add. What time leaves of their means follows from each one's head.
    /// </summary>
    public VarianceComponents WithinInstances(WatchedVariable watched, Sample whole, Sample head)
    {
        Estimate contrast = new ReplicaRegression(whole.Replicas).Mean([
            .. head.Evaluate(watched.Sum)
                .Zip(whole.Evaluate(watched.Sum), (early, all) => early / head.Slots - all / whole.Slots),
        ]);
        double between =
            contrast.StdError * contrast.StdError * whole.Replicas * head.Slots / Math.Max(whole.Slots - head.Slots, 1);
        double within = Math.Max(Variance - BetweenReplicas * (whole.Replicas - 1) / whole.Replicas, 0);
        return new(Mean, within + between, between);
    }

    public double SquaredShift(VarianceComponents other) => (Mean - other.Mean) * (Mean - other.Mean);
}
