using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>A point as the simulation needs it.</summary>
/// <param name="StartsLoaded">Whether it starts from full stores and not from empty ones.</param>
/// <param name="Slots">The least slots that a replica measures.</param>
/// <param name="CountsAsProgress">False for a point that is run only to be compared with.</param>
internal sealed record PlannedPoint(
    PointPlan Plan,
    bool StartsLoaded,
    RunRules Rules,
    long Slots,
    bool CountsAsProgress
);

/// <summary>What was found at a point, with a finding for each metric. An exact solution has no size.</summary>
internal sealed record PointOutcome(
    PointPlan Plan,
    Finding[] Findings,
    RunSize? Size = null,
    double[][]? ReplicaValues = null
);

/// <summary>
/// Takes points that share a seed through pilot, sizing and the final run. They share draws, but every decision is a
/// point's own, so its numbers do not depend on its company.
/// </summary>
internal sealed class BatchRun(bool usesControls, SeedKey key, Workers workers, bool keepReplicaValues)
{
    /// <summary>
    /// The most two-node slots that run together. That is some seconds of one core's work, so finished points do not
    /// wait long for their neighbours, and little is lost if the run is stopped.
    /// </summary>
    public const double SlotsAtOnce = 2.5e10;

    // A pilot starts from slot 0 again, which pays only if it may now run this many times longer.
    private const int WorthAnotherPilot = 2;

    private readonly Sampler _sampler = new(key, usesControls, workers);

    /// <summary>The points' outcomes, in their order and as they are finished.</summary>
    public IEnumerable<PointOutcome> Run(IEnumerable<PlannedPoint> points)
    {
        Job[] jobs = [.. points.Select(point => new Job(point))];
        RunPilots(jobs);
        workers.InParts(Array.FindAll(jobs, job => job.Rules.Precision is not null), FindSizes);
        RunPilots(jobs);
        if (jobs.Length > 0)
            workers.Meter.Begin(
                jobs.Sum(job => job.MeasuredWork),
                jobs.Sum(job => job.WarmupWork),
                jobs.Max(job => job.Size.Replicas)
            );
        foreach (Job[] chunk in Chunks(jobs))
        {
            Measure(chunk);
            foreach (Job job in chunk)
                yield return job.Outcome!;
        }
    }

    /// <summary>A point's warm-up. Under a precision that takes the whole run, which may be made again.</summary>
    public long Warmup(PlannedPoint point)
    {
        if (point.Rules.Precision is not null)
            return Run([point]).Single().Size!.Value.Warmup;
        Job job = new(point);
        RunPilots([job]);
        return job.Size.Warmup;
    }

    /// <summary>Makes the final runs, and makes those again, larger, that miss their precision.</summary>
    private void Measure(Job[] jobs)
    {
        while (jobs.Length > 0)
        {
            IEnumerable<RunRequest> runs = jobs.Select(job => job.Request(job.Size, job.Rules.Tails.HasQuantiles));
            int newPoints = jobs.Count(job => job.Point.CountsAsProgress && job.Outcome is null);
            Measurement[] measurements = _sampler.Run(runs, Phase.Warmup, Phase.Measure, newPoints);
            bool[] stands = workers.Map([.. jobs.Zip(measurements)], run => Conclude(run.First, run.Second));
            jobs = [.. jobs.Where((_, i) => !stands[i])];
            RunPilots(jobs);
        }
    }

    /// <summary>Gives the job an outcome, and returns whether that stands.</summary>
    private bool Conclude(Job job, Measurement measurement)
    {
        FaultReport report = new(measurement, key, workers.Cancellation);
        Finding[] findings = Assess(measurement, job, new(measurement, report.Describe));
        double[][]? replicaValues = keepReplicaValues
            ? Array.ConvertAll(findings, new ReplicaRatios(measurement.Whole).ValuesOf)
            : null;
        job.Outcome = new(job.Point.Plan, findings, measurement.Size, replicaValues);
        return job.Rules.Precision is null || !job.Sizer.TryEnlargeAfterMiss(measurement.Size, findings);
    }

    private Finding[] Assess(Measurement measurement, Job job, Faults faults)
    {
        (RunRules rules, PilotResult? pilot) = (job.Rules, job.Pilot);
        (Finding[] estimates, List<Control> controls) = MetricEstimator.EstimateAll(measurement, rules, pilot, faults);
        estimates = VisitAllowance.Apply(estimates, measurement, new(measurement, key, workers));
        return Assessment.Diagnose(new(measurement, rules, pilot, controls, estimates));
    }

    /// <summary>
    /// Runs pilots for the points that have none, or whose run has grown enough to allow a longer one.
    /// </summary>
    private void RunPilots(Job[] jobs) =>
        workers.InParts(Array.FindAll(jobs, job => job.NeedsPilot), RunPilotsTogether);

    private void RunPilotsTogether(Job[] due)
    {
        PilotResult[] results = Pilot.Run([.. due.Select(job => job.PilotRequest)], key, workers);
        foreach ((Job job, PilotResult result) in due.Zip(results))
            job.Take(result);
    }

    /// <summary>
    /// Short runs on streams of their own find each point's size, so that no final run stops on a lucky variance.
    /// </summary>
    private void FindSizes(Job[] jobs)
    {
        Job[] open = jobs;
        while (open.Length > 0)
        {
            IEnumerable<RunRequest> runs = open.Select(job =>
                job.Request(job.Sizer.Trial(job.Size.Warmup), quantiles: false)
            );
            Measurement[] trials = _sampler.Run(runs, Phase.SizingWarmup, Phase.Sizing, points: 0);
            open = [.. open.Where((job, i) => !Learn(job, trials[i]))];
        }
    }

    private bool Learn(Job job, Measurement trial) =>
        job.Sizer.Learn(trial.Size, Assess(trial, job, new(trial, describe: null)));

    private static IEnumerable<Job[]> Chunks(Job[] jobs)
    {
        int first = 0;
        while (first < jobs.Length)
        {
            int next = first + 1;
            double slots = jobs[first].Work;
            while (next < jobs.Length && slots + jobs[next].Work <= SlotsAtOnce)
                slots += jobs[next++].Work;
            yield return jobs[first..next];
            first = next;
        }
    }

    /// <summary>One point on its way through the batch.</summary>
    private sealed class Job(PlannedPoint point)
    {
        private readonly Start _start = Starts.Of(point.Plan, point.StartsLoaded);
        private long _lastPilotLimit;

        public PlannedPoint Point => point;

        public RunRules Rules => point.Rules;

        public PrecisionSizer Sizer { get; } =
            new(
                point.Rules,
                point.Slots,
                point.Plan.Layout.Width,
                hasInstances: point.Plan.Formulas?.Program.HasInstances == true
            );

        public PilotResult? Pilot { get; private set; }

        public PointOutcome? Outcome { get; set; }

        public RunSize Size => Sizer.Fit(Rules.Warmup ?? Pilot!.Warmup(Sizer.Replicas, Sizer.Slots, Rules));

        public double Work => Size.Total * point.Plan.Cost;

        public double MeasuredWork => (double)Size.Replicas * Size.Slots * point.Plan.Cost;

        public double WarmupWork =>
            Rules.WarmupIsAutomatic ? Work - MeasuredWork + Pilot!.SlotsRun * point.Plan.Cost : 0;

        public PilotRequest PilotRequest => new(point.Plan, PilotLimit, Rules.MaxWarmup);

        public bool NeedsPilot =>
            Pilot?.Coupling is null or Coupling.Unsettled && PilotLimit > WorthAnotherPilot * _lastPilotLimit;

        private long PilotLimit => PilotLimits.For(point.Plan, Rules, Sizer.Replicas, Sizer.Slots);

        public void Take(PilotResult result) => (Pilot, _lastPilotLimit) = (result, PilotLimit);

        public RunRequest Request(RunSize size, bool quantiles) => new(point.Plan, _start, size, quantiles);
    }
}
