using System.Diagnostics;
using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Guards;
using AoiMonteCarlo.Randomness;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Scheduling;

/// <summary>What a run would cost, judged from brief runs of a few of its points on this machine.</summary>
internal readonly record struct Forecast(long Points, double MeasuredSlots, double WarmupSlots, TimeSpan Time)
{
    private const int Probes = 5,
        SharingProbe = 16;
    private const double SecondsPerPoint = 5e-5;

    // A probe's pilot takes at most this much work, in two-node slots of one replica.
    private const int PilotWork = 1 << 22;

    // Long enough for the clock, and for the slots to outweigh setting them up.
    private static readonly TimeSpan ProbeTime = TimeSpan.FromMilliseconds(15);

    public static Forecast For(Grid grid, Shard shard, CancellationToken cancellation)
    {
        long points = shard.Indices(grid.Count).LongCount();
        if (points == 0 || grid.Mode == Mode.Solve)
            return new(points, 0, 0, TimeSpan.Zero);

        RunRules rules = grid.Rules;
        Footprint footprint = new(grid);
        footprint.RequireForProbe();
        Workers alone = new(new() { MaxDegreeOfParallelism = 1, CancellationToken = cancellation }, new(0, null));
        double slots = grid.Scenario.Given.Of(RunSettings.Slots).Average(value => (double)value.Whole);
        (double Warmup, double Seconds)[] probes =
        [
            .. Enumerable
                .Range(0, Probes)
                .Select(i => (2 * i + 1) * grid.Count / (2 * Probes))
                .Distinct()
                .Select(index =>
                {
                    Point point = grid[index];
                    PointPlan plan = point.Plan(cancellation);
                    PilotVerdict? pilot = rules.Warmup is null
                        ? Pilot.Run(
                            [(plan, Math.Min(PilotLimits.ForWarmup(plan, point.Slots), PilotWork / plan.Cost))],
                            point.SeedKey,
                            alone
                        )[0]
                        : null;
                    double warmup =
                        rules.Replicas * (double)(rules.Warmup ?? pilot!.Warmup(rules.Replicas, point.Slots))
                        + 3.0 * Pilot.Replicas * (pilot?.Slot ?? 0);
                    int sharing =
                        grid.IsNetwork || rules.IndependentPoints
                            ? 1
                            : (int)
                                Math.Clamp(
                                    Math.Min(points / rules.Threads, Memory.Available / 2 / footprint.PerPoint),
                                    1,
                                    SharingProbe
                                );
                    return (
                        warmup,
                        (warmup + Math.Max(rules.Replicas, DrawBuffer.Lanes) * slots)
                            * SecondsPerSlot(plan, sharing, rules, alone)
                    );
                }),
        ];
        double cores = Math.Min(
            Math.Min(rules.Threads, Environment.ProcessorCount),
            points * Math.Ceiling((double)rules.Replicas / DrawBuffer.Lanes)
        );
        double seconds = points * (probes.Average(probe => probe.Seconds) + SecondsPerPoint) / cores;
        return new(
            points,
            points * slots * rules.Replicas,
            points * probes.Average(probe => probe.Warmup),
            TimeSpan.FromSeconds(Math.Min(seconds, 1e11))
        );
    }

    private static double SecondsPerSlot(PointPlan plan, int sharing, RunRules rules, Workers workers)
    {
        RunSize size = new(DrawBuffer.Lanes, 0, Slots: 1);
        // The first run only compiles the kernel, and the second shows what setting up costs.
        Time(size);
        double setUp = Time(size),
            seconds;
        do
        {
            size = size with { Slots = 4 * size.Slots };
            seconds = Time(size);
        } while (seconds < 2 * setUp + ProbeTime.TotalSeconds && size.Slots < Limits.SlotsPerReplica / 4);
        return (seconds - setUp) / (sharing * size.Total);

        double Time(RunSize run)
        {
            Stopwatch clock = Stopwatch.StartNew();
            Measurement[] copies =
            [
                .. Enumerable
                    .Range(0, sharing)
                    .Select(_ => new Measurement(plan, loaded: false, run, rules.Tails.HasQuantiles)),
            ];
            new Sampler(default, rules.UsesControls, workers).Run(copies, Phase.SizingWarmup, Phase.Sizing, points: 0);
            return clock.Elapsed.TotalSeconds;
        }
    }
}
