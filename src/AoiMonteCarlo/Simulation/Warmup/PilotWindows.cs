using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>A sum of totals that must settle before a pilot ends.</summary>
/// <param name="MayBeRare">Whether it is a typed metric's, which may count an event that few windows hold.</param>
internal readonly record struct WatchedSum(Term[] Terms, bool MayBeRare = false);

/// <summary>
/// Compares a sum of totals between a pilot's two starts, and between its latest window and an old one.
/// </summary>
/// <param name="old">The one at a quarter of the time.</param>
/// <param name="cutCycles">How far cut cycles can move a window's mean, where no chance is involved.</param>
internal sealed class PilotWindows(BothStarts latest, BothStarts old, Func<Sample, double, double> cutCycles)
{
    /// <summary>Levels closer than this share of a replica's spread have met. The warm-up removes the rest.</summary>
    public const double NearInSpreads = 0.5;

    // The two starts share their draws, so a gap of this many standard errors is real.
    private const double ErrorsBetweenStarts = 3;

    // Among many sums, this is how often noise alone may keep a pilot going for another window.
    private const double FalseAlarm = 0.15;

    // Two windows of one start share nothing and are compared over and over, so they need a wider margin.
    private const double ErrorsOverTime = 6;

    // Two modes is a strong claim, so the levels must differ by this many standard errors.
    private const double ErrorsBetweenModes = 5;

    // Two independent sides differ with √2 times one side's error. A larger error is itself a sign of a difference.
    private const double MostErrorOfGap = 1.5;

    // A relative error under this is rounding, so no chance is involved.
    private const double NoChance = 1e-12;

    // A start is still on its way if it moved by this share of the gap, and by this many standard errors.
    private const double ShareOfGapMoved = 0.02;
    private const double ErrorsMoved = 4;

    // In four times the time, a level that grows as its square root doubles. This leaves room for noise.
    private const double LeastGrowth = 1.7;

    // In a pilot's window each replica must see much of a variable's range, and two windows much the same values.
    private const double MostBetweenInPilot = 0.5;
    private const double MostShiftInPilot = 1.0 / 16;

    // A pilot waits for this many of a coin's rare tosses in each replica.
    private const double TossesInPilot = 2;

    private static readonly ReplicaRegression Plain = new(Pilot.Replicas);

    public BothStarts Latest => latest;

    public static Estimate PerSlot(Sample sample, Term[] terms) =>
        Plain.Mean(Array.ConvertAll(sample.Evaluate(terms), total => total / sample.Slots));

    /// <summary>The loaded start less the empty one.</summary>
    public Estimate Gap(Term[] level) => Difference(latest.Empty, latest.Loaded, level);

    public bool Agree(WatchedSum sum, int sums)
    {
        double betweenStarts = Intervals.Student(1 - FalseAlarm / sums, Pilot.Replicas - 1);
        return Alike(latest.Empty, latest.Loaded, sum, Math.Max(ErrorsBetweenStarts, betweenStarts))
            && Alike(old.Empty, latest.Empty, sum, ErrorsOverTime);
    }

    /// <summary>Whether a level kept rising with time from empty, and rose from the loaded start too.</summary>
    public bool Grows(Term[] level)
    {
        Estimate rise = Difference(old.Loaded, latest.Loaded, level);
        return PerSlot(latest.Empty, level).Mean > LeastGrowth * PerSlot(old.Empty, level).Mean
            && rise.Mean > ErrorsOverTime * rise.StdError;
    }

    /// <summary>The same for a typed metric's size. It may be a ratio, or fall below 0.</summary>
    public bool Grows(Metric metric)
    {
        double value = latest.Empty.Value(metric);
        bool ratioGrows = Math.Abs(value) > LeastGrowth * Math.Abs(old.Empty.Value(metric));
        return ratioGrows && Grows([metric.Numerator[0] with { Factor = value < 0 ? -1 : 1 }]);
    }

    /// <summary>Whether a start is still moving in a level, by much beside the gap between the two.</summary>
    public bool IsMoving(Term[] level)
    {
        double apart = Math.Abs(Gap(level).Mean);
        Estimate[] moves = [Difference(old.Empty, latest.Empty, level), Difference(old.Loaded, latest.Loaded, level)];
        return moves.Any(move => Math.Abs(move.Mean) > Math.Max(ShareOfGapMoved * apart, ErrorsMoved * move.StdError));
    }

    /// <summary>Whether the starts differ clearly in a level, and neither is moving in it.</summary>
    public bool RestApart(Term[] level)
    {
        Estimate gap = Gap(level);
        bool isNoise = Math.Abs(gap.Mean) <= ErrorsBetweenModes * gap.StdError;
        return !isNoise && !Alike(latest.Empty, latest.Loaded, new(level), ErrorsBetweenModes) && !IsMoving(level);
    }

    /// <summary>Whether the empty start has settled in a level, and the loaded one is clearly moving away.</summary>
    public bool MoveApart(Term[] level)
    {
        Estimate gap = Gap(level);
        return gap.Mean
                > Math.Max(
                    ErrorsMoved * gap.StdError,
                    LeastGrowth * Math.Abs(Difference(old.Empty, old.Loaded, level).Mean)
                )
            && Alike(old.Empty, latest.Empty, new(level), ErrorsOverTime);
    }

    /// <summary>Whether a pilot need not wait longer for a variable.</summary>
    public bool HasMixed(WatchedVariable variable, long now, long limit)
    {
        double needed = TossesInPilot * variable.SlotsPerRareToss;
        if (now < needed && needed <= limit)
            return false;

        VarianceComponents seen = VarianceComponents.Of(variable, latest.Empty);
        double noise = variable.Noise(seen);
        bool isBetweenSteps = variable.Watch.IsRemainder && seen.Variance <= noise;
        return !isBetweenSteps
            && (variable.DiffersByInstance || seen.BetweenReplicas <= MostBetweenInPilot * seen.Variance + noise)
            && new[] { old.Empty, latest.Loaded }.All(other =>
                VarianceComponents.Of(variable, other).SquaredShift(seen) <= MostShiftInPilot * seen.Variance + noise
            );
    }

    /// <summary>Whether a variable moves on, from both starts, through values that no formula tells apart.</summary>
    public bool DriftsUnread(WatchedVariable variable, IEnumerable<Dependencies> readers)
    {
        VarianceComponents now = VarianceComponents.Of(variable, latest.Empty);
        VarianceComponents before = VarianceComponents.Of(variable, old.Empty);
        bool Matters(Sample window) => readers.Any(reader => variable.Matters(reader, window, now.Mean > before.Mean));
        return now.SquaredShift(before) > now.Variance && !Matters(latest.Empty) && !Matters(latest.Loaded);
    }

    private static Estimate Difference(Sample from, Sample to, Term[] terms)
    {
        double[] before = from.Evaluate(terms);
        double[] after = to.Evaluate(terms);
        return Plain.Mean([.. after.Zip(before, (later, earlier) => later / to.Slots - earlier / from.Slots)]);
    }

    private static bool IsRare(Sample window, Term[] terms)
    {
        int usual = window.Evaluate(terms).CountBy(total => total).Max(alike => alike.Value);
        return Intervals.IsRare(window.Replicas - usual, window.Replicas);
    }

    /// <summary>Whether two windows differ by little beside a replica's spread, or by only their noise.</summary>
    private bool Alike(Sample first, Sample second, WatchedSum sum, double errors)
    {
        Estimate gap = Difference(first, second, sum.Terms);
        Estimate one = PerSlot(first, sum.Terms);
        Estimate other = PerSlot(second, sum.Terms);
        bool hasChance = one.StdError + other.StdError > NoChance * Math.Abs(one.Mean);
        if (!hasChance)
            return Math.Abs(gap.Mean) <= cutCycles(first, one.Mean);

        // A window that happened to miss a rare event has no spread to set a scale.
        if (sum.MayBeRare && (IsRare(first, sum.Terms) || IsRare(second, sum.Terms)))
            return Math.Abs(gap.Mean) <= errors * gap.StdError;

        // The tighter side sets the scale. The other may be wide only because some replicas are still in a first mode.
        double tighter = Math.Min(one.StdError, other.StdError);
        double near = NearInSpreads * tighter * Math.Sqrt(Pilot.Replicas);
        double noise = errors * Math.Min(gap.StdError, MostErrorOfGap * tighter);
        return Math.Abs(gap.Mean) <= Math.Max(near, noise);
    }
}
