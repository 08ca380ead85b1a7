using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>Computes batches of a grid's points, with the points that they are compared with, into rows.</summary>
internal sealed class BatchWork(Grid grid, Workers workers, bool keepsReplicaValues)
{
    private readonly Planner _planner = new(workers.Threads) { Solves = grid.Mode == Mode.Solve };
    private readonly RowBuilder _rows = new(grid);

    /// <inheritdoc cref="Engine.Solved"/>
    public string[]? Solved { get; init; }

    /// <summary>The points in their order, each as soon as it is finished.</summary>
    public IEnumerable<PointResult> Compute(long[] indices, Func<Point, Effort> effortOf)
    {
        Job[] batch = [.. indices.Select(index => grid[index]).Select(point => new Job(point, effortOf(point)))];

        // A paired difference needs both points at one size.
        Job?[] references = Array.ConvertAll(batch, job =>
            grid.Reference(job.Point) is Point other ? job with { Point = other } : null
        );
        Job[] needed = [.. references.OfType<Job>().Concat(batch).DistinctBy(job => job.Key)];
        Dictionary<(ulong, Effort), PointOutcome> outcomes = [];
        int next = 0;
        foreach ((Job job, PointOutcome outcome) in Outcomes(needed))
        {
            outcomes[job.Key] = outcome;
            for (; next < batch.Length && IsDone(batch[next]) && IsDone(references[next]); next++)
            {
                PointOutcome? reference = references[next] is Job other ? outcomes[other.Key] : null;
                yield return _rows.Build(batch[next].Point, outcomes[batch[next].Key], reference);
                workers.Meter.Advance(0, 0, finished: 1);
            }
        }

        bool IsDone(Job? job) => job is null || outcomes.ContainsKey(job.Key);
    }

    private IEnumerable<(Job, PointOutcome)> Outcomes(Job[] jobs) =>
        grid.Mode == Mode.Solve
            ? jobs.Select(job =>
                (job, new ExactPoint(job.Point, _planner).Solve(metric => Solved?.Contains(metric.Name) != false))
            )
            : jobs.GroupBy(job => job.Point.SeedKey).SelectMany(group => group.Zip(Simulate([.. group], group.Key)));

    private IEnumerable<PointOutcome> Simulate(Job[] jobs, SeedKey key)
    {
        PlannedPoint[] planned = workers.Map(jobs, job => _planner.PlanRun(job.Point, job.Effort));
        using IEnumerator<PointOutcome> simulated = new BatchRun(
            grid.Rules.UsesControls,
            key,
            workers,
            keepsReplicaValues
        )
            .Run(planned.Where(point => point.Plan.Scheduler.Obstacle is null))
            .GetEnumerator();
        foreach (PlannedPoint point in planned)
            yield return point.Plan.Scheduler.Obstacle is null && simulated.MoveNext()
                ? simulated.Current
                : NotRun(point);
    }

    /// <summary>A point that has no optimal policy has no replicas, and each of its rows says why.</summary>
    private PointOutcome NotRun(PlannedPoint point) =>
        new(
            point.Plan,
            Array.ConvertAll(point.Plan.MetricSet.Rows, metric =>
                Finding.Failed(metric, Method.Plain, point.Plan.Scheduler.Obstacle!)
            ),
            new(Replicas: 0, Warmup: 0, point.Slots),
            keepsReplicaValues ? Array.ConvertAll(point.Plan.MetricSet.Rows, _ => Array.Empty<double>()) : null
        );

    private sealed record Job(Point Point, Effort Effort)
    {
        public (ulong, Effort) Key => (Point.Key, Effort);
    }
}
