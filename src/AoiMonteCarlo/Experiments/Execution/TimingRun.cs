using System.Diagnostics;
using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Numerics;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>Times brief runs of a point on one thread, beside as many copies as would share its draws.</summary>
internal sealed class TimingRun(RunRules rules, int sharing, CancellationToken cancellation)
{
    // The pilot takes at most this much work, in two-node slots of one replica.
    private const int PilotWork = 1 << 22;

    // A pilot's two starts each run √2 times as far as where its last window began.
    private const double PilotLength = 3;

    // Few steps reach any useful length, and the last one overshoots little.
    private const int Growth = 4;

    // Long enough for the clock, and for the slots to outweigh setting them up.
    private static readonly TimeSpan LeastTime = TimeSpan.FromMilliseconds(15);

    private readonly Planner _planner = new(SolverThreads.Alone(cancellation));
    private readonly Workers _alone = Workers.Unwatched(threads: 1, cancellation);

    /// <summary>The slots of warm-up and pilot over all replicas, and the seconds of one core for all.</summary>
    public (double Warmup, double Seconds) Cost(Point point, double slots)
    {
        PointPlan plan = _planner.Plan(point);
        if (plan.Scheduler.Obstacle is not null)
            return default;
        double warmup = rules.Warmup is long given ? rules.Replicas * (double)given : AutomaticWarmup(point, plan);
        double measured = Math.Max(rules.Replicas, DrawBuffer.Lanes) * slots;
        return (warmup, (warmup + measured) * SecondsPerSlot(plan));
    }

    private double AutomaticWarmup(Point point, PointPlan plan)
    {
        long limit = Math.Min(PilotLimits.ForWarmup(plan, point.Slots), PilotWork / plan.Cost);
        PilotResult pilot = Pilot.Run([new(plan, limit, rules.MaxWarmup)], point.SeedKey, _alone)[0];
        double warmup = pilot.Warmup(rules.Replicas, point.Slots, rules.MaxWarmup);
        return rules.Replicas * warmup + PilotLength * Pilot.Replicas * pilot.Slot;
    }

    private double SecondsPerSlot(PointPlan plan)
    {
        RunSize size = new(DrawBuffer.Lanes, Warmup: 0, Slots: 1);

        // The first run only compiles the kernel, and the second shows what setting up costs.
        Time(plan, size);
        double setUp = Time(plan, size);
        double seconds;
        do
        {
            size = size with { Slots = Growth * size.Slots };
            seconds = Time(plan, size);
        } while (seconds < 2 * setUp + LeastTime.TotalSeconds && size.Slots < Limits.SlotsPerReplica / Growth);
        return (seconds - setUp) / (sharing * size.Total);
    }

    private double Time(PointPlan plan, RunSize size)
    {
        Stopwatch clock = Stopwatch.StartNew();
        RunRequest run = new(plan, Starts.Empty(plan), size, rules.Tails.HasQuantiles);
        IEnumerable<RunRequest> copies = Enumerable.Repeat(run, sharing);
        new Sampler(default, rules.UsesControls, _alone).Run(copies, Phase.SizingWarmup, Phase.Sizing, points: 0);
        return clock.Elapsed.TotalSeconds;
    }
}
