using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Statistics;

namespace AoiMonteCarlo.Simulation;

/// <summary>One point's pilot windows so far, and the tests that end its pilot.</summary>
internal sealed class PilotHistory
{
    // Windows grow by √2, so this many back is a quarter of the time.
    private const int LookBack = 4;

    private static readonly ReplicaRegression Plain = new(Pilot.Replicas);

    private readonly PointPlan _plan;
    private readonly long _limit;
    private readonly Term[] _age,
        _queue;
    private readonly Term[][] _signs;
    private readonly List<(Sample Empty, Sample Loaded)> _windows = [];
    private (Sample Empty, Sample Loaded)? _totals;

    public PilotHistory(PointPlan plan, long limit)
    {
        (_plan, _limit) = (plan, limit);
        (_age, _queue) = (Summed(MetricKind.Aoi), Summed(MetricKind.Queue));

        // A battery's level may grow for ever and do no harm, so it is watched through what it lets the sensor do.
        _signs =
        [
            .. new[]
            {
                _age,
                _queue,
                Summed(MetricKind.UpdateRate),
                Summed(MetricKind.BatteryNonempty),
                Summed(MetricKind.QueueNonempty),
            }.Where(terms => terms.Length > 0),
        ];
    }

    /// <summary>Takes the totals since slot 0, and gives a verdict or null to go on.</summary>
    public PilotVerdict? Judge(Sample emptyTotals, Sample loadedTotals)
    {
        long began = _totals?.Empty.Slots ?? 0,
            now = emptyTotals.Slots;
        (Sample empty, Sample loaded) = _totals is { } before
            ? (emptyTotals.Since(before.Empty), loadedTotals.Since(before.Loaded))
            : (emptyTotals, loadedTotals);
        _totals = (emptyTotals, loadedTotals);
        _windows.Add((empty, loaded));
        if (_windows.Count <= LookBack)
            return null;

        (Sample oldEmpty, Sample oldLoaded) = _windows[0];
        _windows.RemoveAt(0);
        bool alike = _signs.All(sign =>
            Alike(empty, loaded, sign, errors: 3) && Alike(oldEmpty, empty, sign, errors: 6)
        );
        if (alike && BatteryDrift.HasSettled(_plan, (emptyTotals, loadedTotals), (empty, loaded)))
            return new(Settling.Agreed, began, empty, loaded) { SinceEmpty = emptyTotals };
        if (now >= _limit / 4 && _plan.MayHaveTwoModes && StaysApart(empty, loaded, oldEmpty, oldLoaded))
            return new(Settling.TwoModes, began, empty, loaded);
        if (now < _limit)
            return null;
        IEnumerable<int> nodes = _plan.IsUnderstood ? [] : Enumerable.Range(0, _plan.Layout.Kinds.Count);
        return new(Settling.Unsettled, began, empty, loaded)
        {
            Growing = nodes.Where(node => Grows(node, empty, oldEmpty, loaded, oldLoaded)).ToHashSet(),
        };
    }

    private static Estimate PerSlot(Sample sample, Term[] terms) =>
        Plain.Mean(Array.ConvertAll(sample.Evaluate(terms), total => total / sample.Slots));

    private static Estimate Difference(Sample from, Sample to, Term[] terms) =>
        Plain.Mean([
            .. to.Evaluate(terms).Zip(from.Evaluate(terms), (after, before) => after / to.Slots - before / from.Slots),
        ]);

    /// <summary>Whether a node's level rose by about as much as time did from empty, and rose from the loaded start too.</summary>
    private static bool Grows(int node, Sample empty, Sample oldEmpty, Sample loaded, Sample oldLoaded)
    {
        Term[] level = [new(node, NodeTotal.Level)];
        Estimate rise = Difference(oldLoaded, loaded, level);
        return PerSlot(empty, level).Mean > 1.7 * PerSlot(oldEmpty, level).Mean && rise.Mean > 6 * rise.StdError;
    }

    private Term[] Summed(MetricKind kind) =>
        [
            .. _plan
                .Metrics.Where(metric => metric.Kind == kind && !_plan.IsUnstable(metric))
                .SelectMany(metric => metric.Numerator),
        ];

    /// <summary>Whether two windows differ by less than half a replica's spread, or by no more than their noise.</summary>
    private bool Alike(Sample first, Sample second, Term[] sign, double errors)
    {
        Estimate gap = Difference(first, second, sign),
            one = PerSlot(first, sign),
            other = PerSlot(second, sign);

        // The tighter side sets the scale. The other may be wide only because some replicas have yet to leave a first mode.
        double tighter = Math.Min(one.StdError, other.StdError);
        if (one.StdError + other.StdError > 1e-12 * Math.Abs(one.Mean))
            return Math.Abs(gap.Mean)
                <= Math.Max(0.5 * tighter * Math.Sqrt(Pilot.Replicas), errors * Math.Min(gap.StdError, 1.5 * tighter));

        // With no chance involved the system cycles, and a window cuts a cycle at each end.
        double cycle =
            _age.Length > 0 ? Math.Min(2 * PerSlot(first, _age).Mean / _age.Length, first.Slots / 100.0) : _plan.Cost;
        return Math.Abs(gap.Mean) <= 2 * Math.Max(Math.Abs(one.Mean), 1) * cycle / first.Slots;
    }

    /// <summary>Whether the ages differ clearly while neither start is on its way to the other.</summary>
    private bool StaysApart(Sample empty, Sample loaded, Sample oldEmpty, Sample oldLoaded)
    {
        Estimate gap = Difference(empty, loaded, _age);
        if (Math.Abs(gap.Mean) <= 5 * gap.StdError || Alike(empty, loaded, _age, errors: 5))
            return false;
        foreach (Term[] level in (Term[][])[_age, _queue])
        {
            double apart = Math.Abs(Difference(empty, loaded, level).Mean);
            foreach (
                Estimate move in (Estimate[])[Difference(oldEmpty, empty, level), Difference(oldLoaded, loaded, level)]
            )
            {
                if (Math.Abs(move.Mean) > Math.Max(0.02 * apart, 4 * move.StdError))
                    return false;
            }
        }

        Estimate charge = PerSlot(loaded, _plan.Charging);
        return charge.Mean >= -3 * charge.StdError && Math.Abs(gap.Mean) > 1e-3 * PerSlot(empty, _age).Mean;
    }
}
