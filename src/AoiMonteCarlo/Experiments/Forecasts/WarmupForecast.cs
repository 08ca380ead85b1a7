using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>Slots of pilots and warm-ups over all replicas, and their seconds on one core.</summary>
internal readonly record struct WarmupCost(double Slots, double Seconds)
{
    public static WarmupCost operator +(WarmupCost one, WarmupCost other) =>
        new(one.Slots + other.Slots, one.Seconds + other.Seconds);
}

/// <summary>
/// Foresees the pilots and automatic warm-ups of a sample, by Russian roulette. All its points get a short pilot. Of
/// those that need a longer one, as many as the time allows go on, and stand for the rest.
/// </summary>
internal sealed class WarmupForecast
{
    // The first cap on the warm-up, under which most points settle, and how it grows.
    private const long FirstCap = 1 << 13;
    private const int Growth = 8;

    // What the pilots under one cap may take.
    private const double SecondsPerCap = 0.7;

    // One point cannot stand for others.
    private const int LeastSurvivors = 2;

    // A pilot whose warm-up must pass a cap has run at most this share of it.
    private const double ShareOfCap = 0.7;

    // So many pilots share their draws, and little memory.
    private const int PilotsAtOnce = 4;

    // A point that takes longer to plan is taken to be like the one that was timed.
    private const double SlowPlanning = 0.005;

    private readonly int _sharing;
    private readonly Workers _alone;
    private readonly Planner _planner;

    public WarmupForecast(SampledPoint[] sample, int sharing, CancellationToken cancellation)
    {
        _sharing = sharing;
        _alone = Workers.Unwatched(threads: 1, cancellation);
        _planner = new(SolverThreads.Alone(cancellation));
        double all = sample.Sum(point => point.Weight);
        SampledPoint[] open = [.. sample.Where(point => point.Timer.Runs && LimitOf(point, point.Timer.Plan) > 0)];
        for (long cap = FirstCap; open.Length > 0; cap *= Growth)
        {
            // Slow points have fewer neighbours left to share with, but they tend to lie together.
            double shared = Math.Max(_sharing * Math.Sqrt(open.Sum(point => point.Weight) / all), 1);
            SampledPoint[] survivors = Survivors(open, cap);
            if (survivors.Length == 0)
                Array.ForEach(open, point => Bound(point, passed: cap == FirstCap ? 0 : cap / Growth, shared));
            open = [.. survivors.Chunk(PilotsAtOnce).SelectMany(points => Unsettled(points, cap, shared))];
        }
    }

    /// <summary>The two differ where some pilots were too long to try.</summary>
    public WarmupCost Least { get; private set; }

    /// <inheritdoc cref="Least"/>
    public WarmupCost Most { get; private set; }

    private static long LimitOf(SampledPoint point, PointPlan plan) =>
        PilotLimits.For(plan, point.Effort.Rules, point.Effort.Rules.Replicas, point.Effort.Slots);

    private static double PilotSlots(double length) => Pilot.StartsPerPoint * Pilot.Replicas * length;

    /// <summary>Evenly spread points that the time allows, with the weight of all. None if that is too few.</summary>
    private static SampledPoint[] Survivors(SampledPoint[] open, long cap)
    {
        double each = open.Average(point =>
            point.Scale
            * (
                PilotSlots(Math.Min(ShareOfCap * cap, LimitOf(point, point.Timer.Plan)))
                    * point.Timer.PerSlot(Pilot.StartsPerPoint)
                + point.Timer.Judging
            )
        );
        int kept = (int)Math.Min(SecondsPerCap / each, open.Length);
        if (kept < Math.Min(LeastSurvivors, open.Length))
            return [];
        return
        [
            .. from place in Enumerable.Range(0, kept)
            let point = open[(2 * place + 1) * open.Length / (2 * kept)]
            select point with
            {
                Weight = point.Weight * open.Length / kept,
            },
        ];
    }

    /// <summary>Judging a pilot's windows takes about as long as judging a run.</summary>
    private static WarmupCost CostOf(SampledPoint point, double pilot, double warmup, double shared)
    {
        (RunRules rules, PointTimer timer) = (point.Effort.Rules, point.Timer);
        double automatic = rules.WarmupIsAutomatic ? warmup : 0;
        double seconds =
            PilotSlots(pilot) * timer.PerSlot(Pilot.StartsPerPoint * shared)
            + point.Lanes * automatic * timer.PerSlot(shared)
            + timer.Judging;
        double slots = rules.WarmupIsAutomatic ? PilotSlots(pilot) + rules.Replicas * automatic : 0;
        return new(point.Weight * slots, point.Weight * point.Scale * seconds);
    }

    /// <summary>Counts the points whose pilots end under the cap, and returns the others.</summary>
    private List<SampledPoint> Unsettled(SampledPoint[] points, long cap, double shared)
    {
        PilotRequest[] requests =
        [
            .. from point in points
            let plan = point.Timer.Planning > SlowPlanning ? point.Timer.Plan : _planner.Plan(point.Point)
            select new PilotRequest(plan, LimitOf(point, plan), Math.Min(cap, point.Effort.Rules.MaxWarmup ?? cap)),
        ];
        List<SampledPoint> unsettled = [];
        foreach (
            (SampledPoint point, PilotResult pilot) in points.Zip(Pilot.Run(requests, points[0].Point.SeedKey, _alone))
        )
        {
            RunRules rules = point.Effort.Rules;
            if (pilot.Coupling == Coupling.Capped && !(rules.MaxWarmup <= cap))
            {
                unsettled.Add(point);
                continue;
            }

            long warmup = pilot.Warmup(rules.Replicas, point.Effort.Slots, rules);
            WarmupCost cost = CostOf(point, pilot.Paths.Empty.Slots, warmup, shared);
            (Least, Most) = (Least + cost, Most + cost);
        }

        return unsettled;
    }

    /// <summary>A point whose warm-up is past one cap may settle at once, or run to its pilot's limit.</summary>
    private void Bound(SampledPoint point, long passed, double shared)
    {
        long limit = LimitOf(point, point.Timer.Plan);
        double longest = Math.Min(PilotResult.LongestWarmup(limit), point.Effort.Rules.MaxWarmup ?? double.MaxValue);
        Least += CostOf(point, ShareOfCap * passed, passed, shared);
        Most += CostOf(point, Math.Min(limit, longest), longest, shared);
    }
}
