using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Guards;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Scheduling;

/// <summary>Deals a grid's points to the cores in batches, and hands on each point as it is finished.</summary>
internal sealed class Engine(Grid grid, IProgress<RunProgress>? progress, CancellationToken cancellation)
{
    // Past this many points, sharing draws gains no more, and the masks leave the cache.
    private const int LargestBatch = 32;
    private const double BatchBytes = 48e6;

    public bool KeepsReplicaValues { get; init; }

    public ResultTable Collect()
    {
        new Footprint(grid).RequireForTable();
        PointResult[] results = new PointResult[grid.Count];
        Run(Shard.Whole.Indices(grid.Count), grid.Count, result => results[result.Index] = result);
        return new(new(grid), grid.Columns, [.. results.SelectMany(result => result.Rows)]);
    }

    /// <summary>Calls <paramref name="finished"/> for each of the <paramref name="count"/> points, in any order and on any thread.</summary>
    public void Run(IEnumerable<long> indices, long count, Action<PointResult> finished)
    {
        // Loops within a batch share this scheduler, so threads that run out of batches help with the last ones.
        Footprint footprint = new(grid, KeepsReplicaValues);
        int threads = (int)Math.Clamp(Math.Max(Memory.Available, 1) / footprint.PerThread, 1, grid.Rules.Threads);
        using CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        TaskScheduler scheduler = new ConcurrentExclusiveSchedulerPair(
            TaskScheduler.Default,
            threads
        ).ConcurrentScheduler;
        Workers workers = new(
            new()
            {
                TaskScheduler = scheduler,
                MaxDegreeOfParallelism = threads,
                CancellationToken = stop.Token,
            },
            new(count, progress)
        );
        double perPoint = footprint.PerPoint;
        int batchSize = BatchSize(count, perPoint);
        // Half of the memory is left for garbage and for the rows. The threads share the replicas of fewer batches.
        ParallelOptions batchesAtOnce = new()
        {
            TaskScheduler = scheduler,
            MaxDegreeOfParallelism = (int)Math.Clamp(Memory.Available / 2 / (batchSize * perPoint), 1, threads),
            CancellationToken = stop.Token,
        };
        Exception? failure = null;
        try
        {
            Parallel.ForEach(
                Partitioner.Create(Batches(indices, batchSize), EnumerablePartitionerOptions.NoBuffering),
                batchesAtOnce,
                batch =>
                {
                    try
                    {
                        Compute(batch, workers, finished);
                    }
                    catch (Exception problem)
                    {
                        Interlocked.CompareExchange(ref failure, problem, null);
                        stop.Cancel();
                    }
                }
            );
        }
        catch (OperationCanceledException) when (failure is not null)
        {
            // The failure that stopped the other threads is thrown below.
        }

        if (failure?.GetBaseException() is OutOfMemoryException && grid.Rules.Quantiles.Length > 0)
        {
            throw new InsufficientMemoryException(
                "quantiles: counting the ages and queues of every node takes more memory than the "
                    + $"{Memory.Limit} that this process may use. Use thresholds instead, or fewer nodes or slots."
            );
        }
        if (failure is not null)
            ExceptionDispatchInfo.Throw(
                failure is AggregateException many ? many.Flatten().InnerExceptions[0] : failure
            );
    }

    private void Compute(Point[] batch, Workers workers, Action<PointResult> finished)
    {
        Point?[] references = Array.ConvertAll(batch, grid.Reference);
        Point[] needed = [.. references.OfType<Point>().Concat(batch).DistinctBy(point => point.Key)];
        Dictionary<ulong, PointOutcome> outcomes = [];
        int next = 0;
        IEnumerable<(Point, PointOutcome)> results =
            grid.Mode == Mode.Solve
                ? needed.Select(point => (point, ExactOutcome.For(point, workers.Cancellation)))
                : needed
                    .GroupBy(point => point.SeedKey)
                    .SelectMany(group =>
                        new BatchRun(grid.Rules, group.Key, workers, KeepsReplicaValues).Run([.. group])
                    );
        foreach ((Point point, PointOutcome outcome) in results)
        {
            outcomes[point.Key] = outcome;
            for (; next < batch.Length && outcomes.TryGetValue(batch[next].Key, out PointOutcome? own); next++)
            {
                PointOutcome? reference = null;
                if (references[next] is Point other && !outcomes.TryGetValue(other.Key, out reference))
                    break;
                finished(RowBuilder.Build(batch[next], own, reference, grid.Rules));
                workers.Meter.Advance(0, 0, finished: 1);
            }
        }
    }

    /// <summary>Few enough points that every thread gets some.</summary>
    private int BatchSize(long count, double bytesPerPoint)
    {
        RunRules rules = grid.Rules;
        if (grid.Mode == Mode.Solve || grid.IsNetwork || rules.Quantiles.Length > 0)
            return 1;
        long perThread = (count + rules.Threads - 1) / rules.Threads;
        return (int)
            Math.Clamp(
                Math.Min(perThread, Math.Min(BatchBytes, Memory.Available / 2) / bytesPerPoint),
                1,
                LargestBatch
            );
    }

    /// <summary>Neighbours that can share random numbers.</summary>
    private IEnumerable<Point[]> Batches(IEnumerable<long> indices, int size)
    {
        List<Point> batch = [];
        foreach (Point point in indices.Select(index => grid[index]))
        {
            if (batch.Count > 0 && (batch.Count == size || batch[0].SeedKey != point.SeedKey))
            {
                yield return [.. batch];
                batch.Clear();
            }

            batch.Add(point);
        }

        if (batch.Count > 0)
            yield return [.. batch];
    }
}
