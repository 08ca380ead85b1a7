using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>One point's pilot windows so far, and the tests that end its pilot.</summary>
internal sealed class PilotHistory
{
    // Windows grow by √2, so this many back is a quarter of the time.
    private const int LookBack = 4;

    // A window holds at least this many cycles, or else an age that grows would pass for a long cycle.
    private const double LeastCycles = 100;

    // Before this part of its limit, a pilot may take a slow approach for a second mode.
    private const int PartsBeforeModes = 4;

    // A loaded start whose batteries fall by this many standard errors will join the empty one when they run out.
    private const double ErrorsDraining = 3;

    // Modes that differ by less than this share are one for any use.
    private const double LeastModeGap = 1e-3;

    private readonly PointPlan _plan;
    private readonly Start _loaded;
    private readonly long _limit;
    private readonly long? _maxWarmup;
    private readonly Term[] _age;
    private readonly Term[] _queue;
    private readonly WatchedSum[] _sums;
    private readonly Queue<BothStarts> _windows = [];
    private BothStarts? _totals;

    public PilotHistory(PilotRequest request, Start loaded)
    {
        (_plan, _limit, _maxWarmup) = request;
        _loaded = loaded;
        _age = Summed(MetricKind.Aoi);
        _queue = Summed(MetricKind.Queue);

        // A battery's level may grow for ever and do no harm, so it is watched through what it lets the sensor do.
        MetricKind[] others = [MetricKind.UpdateRate, MetricKind.BatteryNonempty, MetricKind.QueueNonempty];
        WatchedSum[] sums =
        [
            new(_age),
            new(_queue),
            .. others.Select(kind => new WatchedSum(Summed(kind))),
            .. TypedSums().Select(terms => new WatchedSum(terms, MayBeRare: true)),
        ];
        _sums = Array.FindAll(sums, sum => sum.Terms.Length > 0);
    }

    private IEnumerable<Metric> Typed => _plan.Metrics.Where(metric => metric.Typed is not null);

    /// <summary>Takes the totals since slot 0, and gives a result or null to go on.</summary>
    public PilotResult? Judge(BothStarts totals)
    {
        long began = _totals?.Empty.Slots ?? 0;
        long now = totals.Empty.Slots;
        BothStarts latest = _totals is BothStarts before ? totals.Since(before) : totals;
        if (_totals is BothStarts sofar && _plan.Formulas is not null)
            totals = totals.Including(sofar);

        _totals = totals;
        if (IsSpoiled(latest.Empty))
            return Result(Coupling.Unsettled) with { Slot = now };

        _windows.Enqueue(latest);
        if (_windows.Count <= LookBack)
            return UnlessCapped();

        PilotWindows windows = new(latest, old: _windows.Dequeue(), CutCycles);
        bool HasMixed(WatchedVariable variable) =>
            windows.HasMixed(variable, now, _limit)
            || windows.DriftsUnread(variable, _plan.Formulas!.Program.AllDependencies);
        if (
            _sums.All(sum => windows.Agree(sum, _sums.Length))
            && BatteryDrift.HasSettled(_plan, _loaded, totals, latest)
            && _plan.Variables.All(HasMixed)
        )
            return Result(Coupling.Agreed);
        if (now >= _limit / PartsBeforeModes && _plan.MayHaveTwoModes && StayApart(windows))
            return Result(Coupling.TwoModes);
        if (now < _limit)
            return UnlessCapped();
        return Result(Coupling.Unsettled) with
        {
            Growing = _plan.Scheduler.IsUnderstood ? [] : Growing(windows),
            GrowingMetrics = Typed.Where(metric => !metric.IsBounded && windows.Grows(metric)).ToHashSet(),
            IsLoadedStuck = windows.MoveApart(_age),
            SplitMetrics = Typed.Where(metric => IsSplit(metric, windows)).ToHashSet(),
        };

        PilotResult Result(Coupling coupling) => new(coupling, began, latest.Empty, latest.Loaded) { Paths = totals };

        PilotResult? UnlessCapped() => PilotResult.MustPass(_maxWarmup, now) ? Result(Coupling.Capped) : null;
    }

    private static bool IsSplit(Metric metric, PilotWindows windows)
    {
        double empty = windows.Latest.Empty.Value(metric);
        double gap = Math.Abs(windows.Latest.Loaded.Value(metric) - empty);
        return gap > LeastModeGap * Math.Abs(empty) && windows.RestApart(metric.Numerator);
    }

    /// <summary>
    /// Whether one of the policy's formulas has gone wrong in all replicas, so that no run can be sound.
    /// </summary>
    private bool IsSpoiled(Sample totals) =>
        _plan.Formulas?.Program.Policy.Faults.Any(fault =>
            !totals.Evaluate(_plan.MetricSet.TermOf(fault.Flag, place: 0)).Contains(0)
        ) == true;

    /// <summary>A queue with a capacity is only filling, and any age may be rising with it.</summary>
    private HashSet<int> Growing(PilotWindows windows)
    {
        int[] rising =
        [
            .. Enumerable.Range(0, _plan.Nodes.Count).Where(node => windows.Grows([new(node, NodeTotal.Level)])),
        ];
        bool isFilling = Array.Exists(rising, node => _plan.Nodes[node] is { IsSensor: false, Capacity: not null });
        return [.. rising.Where(node => !isFilling || _plan.Nodes[node] is { IsSensor: false, Capacity: null })];
    }

    private Term[] Summed(MetricKind kind) =>
        [
            .. _plan
                .Metrics.Where(metric => metric.Kind == kind && !_plan.IsUnstable(metric))
                .SelectMany(metric => metric.Numerator),
        ];

    /// <summary>Each typed metric's totals, summed over its nodes.</summary>
    private IEnumerable<Term[]> TypedSums()
    {
        foreach (IGrouping<string, Metric> atNodes in Typed.GroupBy(metric => metric.Name))
        {
            yield return [.. atNodes.Select(metric => metric.Numerator[0])];
            yield return [.. atNodes.Where(metric => !metric.IsPerSlot).Select(metric => new Term(metric.Denominator))];
        }
    }

    /// <summary>With no chance involved the system cycles, and a window cuts a cycle at each of its two ends.</summary>
    private double CutCycles(Sample window, double mean)
    {
        // An age that is reset once a cycle averages half the cycle.
        double cycle =
            _age.Length > 0
                ? Math.Min(2 * PilotWindows.PerSlot(window, _age).Mean / _age.Length, window.Slots / LeastCycles)
                : _plan.Cost;
        double cut = 2 * Math.Max(Math.Abs(mean), 1) * cycle / window.Slots;

        // A variable's cycle can be of any length.
        return _plan.Variables.Length > 0 ? Math.Max(cut, Math.Abs(mean) / LeastCycles) : cut;
    }

    /// <summary>Whether the ages differ clearly while neither start is on its way to the other.</summary>
    private bool StayApart(PilotWindows windows)
    {
        if (!windows.RestApart(_age) || windows.IsMoving(_queue))
            return false;

        Estimate charging = PilotWindows.PerSlot(windows.Latest.Loaded, _plan.Charging);
        bool staysCharged = charging.Mean >= -ErrorsDraining * charging.StdError;
        double age = PilotWindows.PerSlot(windows.Latest.Empty, _age).Mean;
        return staysCharged && Math.Abs(windows.Gap(_age).Mean) > LeastModeGap * age;
    }
}
