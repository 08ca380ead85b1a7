using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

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

    /// <summary>The most variance that it shows if it stands still, with the rounding of sums over the slots.</summary>
    public double NoiseOver(long slots, VarianceComponents seen) =>
        Noise(seen) + seen.Mean * seen.Mean * slots * Sample.RoundingOfSum;
}
