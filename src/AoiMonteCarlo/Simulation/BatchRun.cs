using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Guards;
using AoiMonteCarlo.Randomness;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Takes points that share a seed through pilot, sizing and the final run. They share draws, but every decision is a
/// point's own, so its numbers do not depend on its company.
/// </summary>
internal sealed class BatchRun(RunRules rules, SeedKey key, Workers workers, bool keepReplicaValues)
{
    // A few seconds of one core's work, so that finished points do not wait long for their neighbours.
    private const double SlotsAtOnce = 8e9;

    // With a numeric warm-up, a pilot only looks for two modes and unstable queues, at a small share of the run's cost.
    private const double CheckShare = 1.0 / 16;
    private const long ShortestCheck = 1 << 14;

    private readonly Sampler _sampler = new(key, rules.UsesControls, workers);

    /// <summary>
    /// Whether a run with a numeric warm-up is long enough beside the shortest pilot to be given one.
    /// </summary>
    public static bool IsWorthChecking(long warmup, long slots) =>
        warmup + slots >= (warmup == 0 ? 3 : 0.25) * ShortestCheck;

    public IEnumerable<(Point Point, PointOutcome Outcome)> Run(Point[] points)
    {
        Job[] jobs = Array.ConvertAll(points, point => new Job(point, point.Plan(workers.Cancellation), rules));
        RunPilots(jobs);
        if (rules.Precision is not null)
            Size(jobs);
        foreach (Job[] chunk in Chunks(jobs))
        {
            Dictionary<Job, PointOutcome> outcomes = [];
            for (Job[] open = chunk; open.Length > 0; RunPilots(open))
            {
                Measurement[] measurements = Array.ConvertAll(open, job => new Measurement(
                    job.Plan,
                    job.Point.StartsLoaded,
                    SizeOf(job),
                    rules.Quantiles.Length > 0
                ));
                _sampler.Run(
                    measurements,
                    Phase.Warmup,
                    Phase.Measure,
                    points: open.Count(job => job.Point.Index >= 0 && !outcomes.ContainsKey(job))
                );
                open = [.. open.Where((job, i) => !Conclude(job, measurements[i], outcomes))];
            }

            foreach (Job job in chunk)
                yield return (job.Point, outcomes[job]);
        }
    }

    /// <summary>
    /// A point's warm-up. Only under a precision does it take the whole run, which may be made again, larger.
    /// </summary>
    public long Warmup(Point point)
    {
        if (rules.Precision is not null)
            return Run([point]).Single().Outcome.Size!.Value.Warmup;
        Job job = new(point, point.Plan(workers.Cancellation), rules);
        RunPilots([job]);
        return SizeOf(job).Warmup;
    }

    private bool Conclude(Job job, Measurement measurement, Dictionary<Job, PointOutcome> outcomes)
    {
        Assessment assessment = new(measurement, rules, job.Pilot);
        outcomes[job] = new(
            job.Plan,
            assessment.Findings,
            measurement.Size,
            keepReplicaValues ? assessment.ReplicaValues() : null
        );
        if (rules.Precision is not double precision)
            return true;
        if (job.Sizer.TryEnlargeAfterMiss(measurement.Size, assessment.Findings))
            return false;
        foreach (
            Finding finding in assessment.Findings.Where(finding =>
                rules.Targets.Contains(finding.Metric.Kind) && PrecisionSizer.Relative(finding) > precision
            )
        )
            finding.Flag(Status.NotConverged, new(Check.Precision, PrecisionSizer.Relative(finding), precision));
        return true;
    }

    /// <summary>Runs pilots for the points that have none yet, or whose run has grown enough to allow a longer one.</summary>
    private void RunPilots(Job[] jobs)
    {
        (Job Job, long Limit)[] due =
        [
            .. jobs.Select(job => (job, limit: PilotLimit(job)))
                .Where(entry =>
                    entry.limit > 2 * entry.job.PilotLimit && entry.job.Pilot?.Settling is null or Settling.Unsettled
                ),
        ];
        if (due.Length == 0)
            return;
        PilotVerdict[] verdicts = Pilot.Run([.. due.Select(entry => (entry.Job.Plan, entry.Limit))], key, workers);
        for (int i = 0; i < due.Length; i++)
            (due[i].Job.Pilot, due[i].Job.PilotLimit) = (verdicts[i], due[i].Limit);
    }

    private long PilotLimit(Job job)
    {
        if (rules.Warmup is not long warmup)
            return Math.Min(
                PilotVerdict.Limit(job.Plan, job.Sizer.Slots),
                rules.Precision is null ? long.MaxValue : Math.Max(rules.MaxSlots / 8 / job.Sizer.Replicas, 1)
            );
        long affordable = (long)(CheckShare * job.Sizer.Replicas * (warmup + job.Sizer.Slots) / (2 * Pilot.Replicas));
        return job.Plan.IsUnderstood || !IsWorthChecking(warmup, job.Sizer.Slots)
            ? 0
            : Math.Clamp(affordable, ShortestCheck, PilotVerdict.Limit(job.Plan, ShortestCheck));
    }

    private RunSize SizeOf(Job job) =>
        job.Sizer.Fit(rules.Warmup ?? job.Pilot!.Warmup(job.Sizer.Replicas, job.Sizer.Slots));

    /// <summary>Short runs on streams of their own find each point's size, so that the final run is not stopped on a lucky variance.</summary>
    private void Size(Job[] jobs)
    {
        for (Job[] open = jobs; open.Length > 0; )
        {
            Measurement[] trials = Array.ConvertAll(open, job => new Measurement(
                job.Plan,
                job.Point.StartsLoaded,
                job.Sizer.Trial(SizeOf(job).Warmup),
                quantiles: false
            ));
            _sampler.Run(trials, Phase.SizingWarmup, Phase.Sizing, points: 0);
            open =
            [
                .. open.Where(
                    (job, i) => !job.Sizer.Learn(trials[i].Size, new Assessment(trials[i], rules, job.Pilot).Findings)
                ),
            ];
        }

        RunPilots(jobs);
    }

    private IEnumerable<Job[]> Chunks(Job[] jobs)
    {
        for (int first = 0, next = 0; first < jobs.Length; first = next)
        {
            for (
                double slots = 0;
                next < jobs.Length && (next == first || slots + SizeOf(jobs[next]).Total <= SlotsAtOnce);
                next++
            )
                slots += SizeOf(jobs[next]).Total;
            yield return jobs[first..next];
        }
    }

    private sealed class Job(Point point, PointPlan plan, RunRules rules)
    {
        public Point Point => point;

        public PointPlan Plan => plan;

        public PrecisionSizer Sizer { get; } =
            new(rules, point.Slots, (int)Math.Min(Limits.Replicas, Limits.TotalsPerPoint / plan.Layout.Width));

        public PilotVerdict? Pilot { get; set; }

        public long PilotLimit { get; set; }
    }
}
