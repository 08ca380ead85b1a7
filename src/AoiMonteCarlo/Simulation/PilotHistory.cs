using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Statistics;

namespace AoiMonteCarlo.Simulation;

/// <summary>One point's pilot windows so far, and the tests that end its pilot.</summary>
internal sealed class PilotHistory
{
    /// <summary>Levels closer than this share of a replica's spread have met. The warm-up removes the rest.</summary>
    public const double NearInSpreads = 0.5;

    // Windows grow by √2, so this many back is a quarter of the time.
    private const int LookBack = 4;

    // The two starts share their draws, so a gap of this many standard errors is real.
    private const double ErrorsBetweenStarts = 3;

    // Two windows of one start share nothing and are compared over and over, so they need a wider margin.
    private const double ErrorsOverTime = 6;

    // Two modes is a strong claim, so the ages must differ by this many standard errors.
    private const double ErrorsBetweenModes = 5;

    // Two independent sides differ with √2 times one side's error. A larger error is itself a sign of a difference.
    private const double MostErrorOfGap = 1.5;

    // A relative error under this is rounding, so no chance is involved.
    private const double NoChance = 1e-12;

    // A window holds at least this many cycles, or else an age that grows would pass for a long cycle.
    private const double LeastCycles = 100;

    // Before this part of its limit, a pilot may take a slow approach for a second mode.
    private const int PartsBeforeModes = 4;

    // A start is still on its way if it moved by this share of the gap, and by this many standard errors.
    private const double ShareOfGapMoved = 0.02;
    private const double ErrorsMoved = 4;

    // A loaded start whose batteries fall by this many standard errors will join the empty one when they run out.
    private const double ErrorsDraining = 3;

    // Modes whose ages differ by less than this share are one for any use.
    private const double LeastModeGap = 1e-3;

    // In four times the time, a level that grows as its square root doubles. This leaves room for noise.
    private const double LeastGrowth = 1.7;

    private static readonly ReplicaRegression Plain = new(Pilot.Replicas);

    private readonly PointPlan _plan;
    private readonly long _limit;
    private readonly Term[] _age;
    private readonly Term[] _queue;
    private readonly Term[][] _signs;
    private readonly Queue<BothStarts> _windows = [];
    private BothStarts? _totals;

    public PilotHistory(PointPlan plan, long limit)
    {
        _plan = plan;
        _limit = limit;
        _age = Summed(MetricKind.Aoi);
        _queue = Summed(MetricKind.Queue);

        // A battery's level may grow for ever and do no harm, so it is watched through what it lets the sensor do.
        MetricKind[] others = [MetricKind.UpdateRate, MetricKind.BatteryNonempty, MetricKind.QueueNonempty];
        _signs = Array.FindAll([_age, _queue, .. others.Select(Summed), .. TypedSigns()], terms => terms.Length > 0);
    }

    private IEnumerable<Metric> Typed => _plan.Metrics.Where(metric => metric.Typed is not null);

    /// <summary>Takes the totals since slot 0, and gives a verdict or null to go on.</summary>
    public PilotVerdict? Judge(BothStarts totals)
    {
        long began = _totals?.Empty.Slots ?? 0;
        long now = totals.Empty.Slots;
        BothStarts latest = _totals is BothStarts before ? totals.Since(before) : totals;
        _totals = totals;
        _windows.Enqueue(latest);
        if (_windows.Count <= LookBack)
            return null;

        BothStarts old = _windows.Dequeue();
        bool Mixed(WatchedVariable variable) => VariableCheck.HasMixed(variable, latest, old, now, _limit);
        if (Agree(latest, old) && BatteryDrift.HasSettled(_plan, totals, latest) && _plan.Variables.All(Mixed))
            return Verdict(Settling.Agreed) with { SinceEmpty = totals.Empty };
        if (now >= _limit / PartsBeforeModes && _plan.MayHaveTwoModes && StayApart(latest, old))
            return Verdict(Settling.TwoModes);
        if (now < _limit)
            return null;
        IEnumerable<int> suspects = _plan.Scheduler.IsUnderstood ? [] : Enumerable.Range(0, _plan.Nodes.Count);
        return Verdict(Settling.Unsettled) with
        {
            Growing = suspects.Where(node => Grows([new(node, NodeTotal.Level)], latest, old)).ToHashSet(),
            GrowingMetrics = Typed.Where(metric => !metric.IsBounded && Grows(metric, latest, old)).ToHashSet(),
            SplitMetrics = Typed
                .Where(metric => RestApart(metric.Numerator, latest, old) && AreApart(metric, latest))
                .ToHashSet(),
        };

        PilotVerdict Verdict(Settling settling) => new(settling, began, latest.Empty, latest.Loaded);
    }

    private static Estimate PerSlot(Sample sample, Term[] terms) =>
        Plain.Mean(Array.ConvertAll(sample.Evaluate(terms), total => total / sample.Slots));

    private static Estimate Difference(Sample from, Sample to, Term[] terms)
    {
        double[] before = from.Evaluate(terms);
        double[] after = to.Evaluate(terms);
        return Plain.Mean([.. after.Zip(before, (later, earlier) => later / to.Slots - earlier / from.Slots)]);
    }

    /// <summary>Whether a level kept rising with time from empty, and rose from the loaded start too.</summary>
    private static bool Grows(Term[] level, BothStarts latest, BothStarts old)
    {
        Estimate rise = Difference(old.Loaded, latest.Loaded, level);
        return PerSlot(latest.Empty, level).Mean > LeastGrowth * PerSlot(old.Empty, level).Mean
            && rise.Mean > ErrorsOverTime * rise.StdError;
    }

    /// <summary>The same for a metric's size, which may be a ratio or fall below 0.</summary>
    private static bool Grows(Metric metric, BothStarts latest, BothStarts old)
    {
        double value = latest.Empty.Value(metric);
        Term[] size = [metric.Numerator[0] with { Factor = value < 0 ? -1 : 1 }];
        bool ratioGrows = Math.Abs(value) > LeastGrowth * Math.Abs(old.Empty.Value(metric));
        return ratioGrows && Grows(size, latest, old);
    }

    private static bool AreApart(Metric metric, BothStarts latest) =>
        Math.Abs(latest.Loaded.Value(metric) - latest.Empty.Value(metric))
        > LeastModeGap * Math.Abs(latest.Empty.Value(metric));

    /// <summary>Whether a start is still moving in a level, by much beside the gap between the two.</summary>
    private static bool IsMoving(Term[] level, BothStarts latest, BothStarts old)
    {
        double apart = Math.Abs(Difference(latest.Empty, latest.Loaded, level).Mean);
        Estimate[] moves = [Difference(old.Empty, latest.Empty, level), Difference(old.Loaded, latest.Loaded, level)];
        return moves.Any(move => Math.Abs(move.Mean) > Math.Max(ShareOfGapMoved * apart, ErrorsMoved * move.StdError));
    }

    private Term[] Summed(MetricKind kind) =>
        [
            .. _plan
                .Metrics.Where(metric => metric.Kind == kind && !_plan.IsUnstable(metric))
                .SelectMany(metric => metric.Numerator),
        ];

    /// <summary>Each typed metric's totals, summed over its nodes.</summary>
    private IEnumerable<Term[]> TypedSigns() =>
        Typed
            .GroupBy(metric => metric.Name)
            .SelectMany(nodes =>
                (Term[][])
                    [
                        [.. nodes.SelectMany(metric => metric.Numerator)],
                        [.. nodes.Where(metric => !metric.IsPerSlot).Select(metric => new Term(metric.Denominator))],
                    ]
            );

    private bool Agree(BothStarts latest, BothStarts old) =>
        _signs.All(sign =>
            Alike(latest.Empty, latest.Loaded, sign, ErrorsBetweenStarts)
            && Alike(old.Empty, latest.Empty, sign, ErrorsOverTime)
        );

    /// <summary>Whether two windows differ by little beside a replica's spread, or by only their noise.</summary>
    private bool Alike(Sample first, Sample second, Term[] sign, double errors)
    {
        Estimate gap = Difference(first, second, sign);
        Estimate one = PerSlot(first, sign);
        Estimate other = PerSlot(second, sign);
        bool hasChance = one.StdError + other.StdError > NoChance * Math.Abs(one.Mean);
        if (!hasChance)
            return Math.Abs(gap.Mean) <= CutCycles(first, one.Mean);

        // The tighter side sets the scale. The other may be wide only because some replicas are still in a first mode.
        double tighter = Math.Min(one.StdError, other.StdError);
        double near = NearInSpreads * tighter * Math.Sqrt(Pilot.Replicas);
        double noise = errors * Math.Min(gap.StdError, MostErrorOfGap * tighter);
        return Math.Abs(gap.Mean) <= Math.Max(near, noise);
    }

    /// <summary>With no chance involved the system cycles, and a window cuts a cycle at each of its two ends.</summary>
    private double CutCycles(Sample window, double mean)
    {
        // An age that is reset once a cycle averages half the cycle.
        double cycle =
            _age.Length > 0
                ? Math.Min(2 * PerSlot(window, _age).Mean / _age.Length, window.Slots / LeastCycles)
                : _plan.Cost;
        double cut = 2 * Math.Max(Math.Abs(mean), 1) * cycle / window.Slots;

        // A variable's cycle can be of any length.
        return _plan.Variables.Length > 0 ? Math.Max(cut, Math.Abs(mean) / LeastCycles) : cut;
    }

    /// <summary>Whether the ages differ clearly while neither start is on its way to the other.</summary>
    private bool StayApart(BothStarts latest, BothStarts old)
    {
        if (!RestApart(_age, latest, old) || IsMoving(_queue, latest, old))
            return false;

        Estimate gap = Difference(latest.Empty, latest.Loaded, _age);
        Estimate charging = PerSlot(latest.Loaded, _plan.Charging);
        bool staysCharged = charging.Mean >= -ErrorsDraining * charging.StdError;
        return staysCharged && Math.Abs(gap.Mean) > LeastModeGap * PerSlot(latest.Empty, _age).Mean;
    }

    private bool RestApart(Term[] level, BothStarts latest, BothStarts old)
    {
        Estimate gap = Difference(latest.Empty, latest.Loaded, level);
        bool isNoise = Math.Abs(gap.Mean) <= ErrorsBetweenModes * gap.StdError;
        return !isNoise
            && !Alike(latest.Empty, latest.Loaded, level, ErrorsBetweenModes)
            && !IsMoving(level, latest, old);
    }
}
