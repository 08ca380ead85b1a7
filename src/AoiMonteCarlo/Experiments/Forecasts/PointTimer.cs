using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Numerics;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>
/// What one point costs on this machine, from brief runs. Noise and code that is not yet optimised only add time, so
/// each figure is the least over the rounds.
/// </summary>
internal sealed class PointTimer
{
    // The run that shows the cost of estimating and judging. Longer or larger ones add only their slots.
    private const long ShortRun = 1024;
    private const int MostReplicas = 256;

    // Building a row, keeping it in the journal and writing it.
    private const double SecondsPerRow = 3e-6;

    // Few steps reach any useful length, and the last one overshoots little.
    private const int Growth = 4;

    // Long enough for any system's clock.
    private static readonly double LeastSeconds = OperatingSystem.IsWindows() ? 0.06 : 0.004;

    private readonly Point _point;
    private readonly RunRules _rules;
    private readonly int _sharing;
    private readonly Workers _alone;
    private readonly Planner _planner;
    private double _slotAlone = double.PositiveInfinity;
    private double _slotShared = double.PositiveInfinity;

    /// <param name="sharing">How many points would share their draws.</param>
    public PointTimer(Point point, RunRules rules, int sharing, CancellationToken cancellation)
    {
        (_point, _sharing) = (point, sharing);
        _rules = rules with
        {
            Replicas = Math.Min(rules.Replicas, MostReplicas),
            Warmup = 0,
            MaxWarmup = null,
            Precision = null,
        };
        _alone = Workers.Unwatched(threads: 1, cancellation);
        _planner = new(SolverThreads.Alone(cancellation));
        ProcessorClock clock = new();
        Plan = _planner.Plan(point);
        Planning = clock.Seconds;
    }

    public PointPlan Plan { get; }

    /// <summary>The seconds that choosing a policy's parameters, or its optimum, takes.</summary>
    public double Planning { get; private set; }

    /// <summary>The seconds of setting a run up, and of estimating and judging it.</summary>
    public double Judging { get; private set; } = double.PositiveInfinity;

    /// <summary>The seconds of all that does not grow with the slots.</summary>
    public double Fixed => Planning + (Runs ? Judging : 0) + SecondsPerRow * Plan.MetricSet.Rows.Length;

    /// <summary>False for a point that has no optimal policy.</summary>
    public bool Runs => Plan.Scheduler.Obstacle is null;

    /// <summary>The seconds of one replica's slot, where so many points share the draws.</summary>
    public double PerSlot(double sharing)
    {
        if (!Runs || _sharing == 1)
            return Runs ? _slotAlone : 0;
        double draws = Math.Max(_slotAlone - _slotShared, 0) / (1 - 1.0 / _sharing);
        return Math.Max(_slotAlone - draws * (1 - 1 / sharing), Math.Min(_slotShared, _slotAlone));
    }

    /// <summary>The first round also compiles the code.</summary>
    public void TimeRound()
    {
        // The planner remembers an optimum, so only the first search tells its time.
        if (!_point.Policy.Minimizes)
            Planning = Math.Min(Planning, ProcessorClock.Time(() => _planner.Plan(_point)));
        if (!Runs)
            return;

        _slotAlone = Math.Min(_slotAlone, TimeSlot(copies: 1));
        _slotShared = _sharing == 1 ? _slotAlone : Math.Min(_slotShared, TimeSlot(_sharing));
        PlannedPoint brief = new(Plan, _point.StartsLoaded, _rules, ShortRun, CountsAsProgress: false);
        BatchRun run = new(_rules.UsesControls, _point.SeedKey, _alone, keepReplicaValues: false);
        double whole = ProcessorClock.Time(() => _ = run.Run([brief]).Single());
        Judging = Math.Clamp(whole - _rules.Replicas * ShortRun * _slotAlone, 0, Judging);
    }

    private double TimeSlot(int copies)
    {
        // The first run may compile the kernel, and the second shows what setting up costs.
        RunSize size = new(DrawBuffer.Lanes, Warmup: 0, Slots: SmallRun.FirstWindow);
        Time(size, copies);
        double setUp = Time(size, copies);
        double seconds;
        do
        {
            size = size with { Slots = Growth * size.Slots };
            seconds = Time(size, copies);
        } while (seconds - setUp < Math.Max(setUp, LeastSeconds) && size.Slots < Limits.SlotsPerReplica / Growth);
        return (seconds - setUp) / (copies * (size.Total - size.Replicas * SmallRun.FirstWindow));
    }

    private double Time(RunSize size, int copies)
    {
        // A queue that grows for ever spends most of a run at lengths that only the loaded start has from slot 0.
        bool startsLoaded = Plan.Metrics.Any(Plan.IsUnstable);
        RunRequest run = new(Plan, Starts.Of(Plan, startsLoaded), size, _rules.Tails.HasQuantiles);
        Sampler sampler = new(default, _rules.UsesControls, _alone);
        return ProcessorClock.Time(() =>
            sampler.Run(Enumerable.Repeat(run, copies), Phase.SizingWarmup, Phase.Sizing, points: 0)
        );
    }
}
