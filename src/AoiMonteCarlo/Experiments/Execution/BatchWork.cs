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
    public IEnumerable<PointResult> Compute(long[] indices)
    {
        Point[] batch = Array.ConvertAll(indices, index => grid[index]);
        Point?[] references = Array.ConvertAll(batch, grid.Reference);
        Point[] needed = [.. references.OfType<Point>().Concat(batch).DistinctBy(point => point.Key)];
        Dictionary<ulong, PointOutcome> outcomes = [];
        int next = 0;
        foreach ((Point point, PointOutcome outcome) in Outcomes(needed))
        {
            outcomes[point.Key] = outcome;
            for (; next < batch.Length && IsDone(batch[next]) && IsDone(references[next]); next++)
            {
                PointOutcome? reference = references[next] is Point other ? outcomes[other.Key] : null;
                yield return _rows.Build(batch[next], outcomes[batch[next].Key], reference);
                workers.Meter.Advance(0, 0, finished: 1);
            }
        }

        bool IsDone(Point? point) => point is null || outcomes.ContainsKey(point.Key);
    }

    private IEnumerable<(Point, PointOutcome)> Outcomes(Point[] points) =>
        grid.Mode == Mode.Solve
            ? points.Select(point =>
                (point, new ExactPoint(point, _planner).Solve(metric => Solved?.Contains(metric.Name) != false))
            )
            : points.GroupBy(point => point.SeedKey).SelectMany(group => group.Zip(Simulate(group, group.Key)));

    private IEnumerable<PointOutcome> Simulate(IEnumerable<Point> points, SeedKey key)
    {
        PlannedPoint[] planned = workers.Map([.. points], _planner.PlanRun);
        using IEnumerator<PointOutcome> simulated = new BatchRun(grid.Rules, key, workers, keepsReplicaValues)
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
}
