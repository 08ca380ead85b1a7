using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>Deals points to the cores in batches, and hands on each point as it is finished.</summary>
internal sealed class Engine(Workload work, IProgress<RunProgress>? progress, CancellationToken cancellation)
{
    // A batch is large beside the memory if no more than so many fit in it.
    private const int FewBatches = 8;

    public bool KeepsReplicaValues { get; init; }

    /// <summary>The only metrics that need exact values, or null for all.</summary>
    public string[]? Solved { get; init; }

    /// <summary>Refuses a run that writes its rows out as it goes.</summary>
    /// <exception cref="ExperimentException">It would not fit.</exception>
    public static void RequireMemory(Workload work, bool keepsReplicaValues) =>
        new MemoryEstimate(work, keepsReplicaValues).RequireForSweep();

    /// <summary>Begins to compile the formulas that a run will need first.</summary>
    public static void Anticipate(Grid grid)
    {
        if (
            grid.Mode == Mode.Run
            && grid.Blocks.Select(block => block.Program).FirstOrDefault(program => program is not null)
                is SlotProgram first
        )
            Specializations.Anticipate(first);
    }

    /// <summary>Computes every point of a grid, and keeps all rows.</summary>
    public static ResultTable Collect(Grid grid, IProgress<RunProgress>? progress, CancellationToken cancellation)
    {
        Workload all = Workload.Of(grid, Shard.Whole);
        new MemoryEstimate(all).RequireForTable();
        PointResult[] results = new PointResult[grid.Count];
        new Engine(all, progress, cancellation).Run(result => results[result.Index] = result);
        return new(new(grid), ResultColumns.Of(grid), [.. results.SelectMany(result => result.Rows)]);
    }

    /// <summary>Calls <paramref name="finished"/> for each of the points, in any order and on any thread.</summary>
    /// <exception cref="InsufficientMemoryException">Some points did not fit. All others are finished.</exception>
    public void Run(Action<PointResult> finished)
    {
        (Grid grid, long count) = (work.Grid, work.Count);
        MemoryEstimate estimate = new(work, KeepsReplicaValues);
        int threads = (int)Math.Clamp(Math.Max(Memory.Available, 1) / estimate.PerThread, 1, work.Threads);
        int batchSize = estimate.BatchSize();
        double batchesThatFit = MemoryEstimate.WorkingMemory / (batchSize * estimate.PerPoint);
        int batchesAtOnce = (int)Math.Clamp(batchesThatFit, 1, threads);

        // Loops within a batch share this scheduler, so threads that run out of batches help with the last ones.
        TaskScheduler scheduler = new ConcurrentExclusiveSchedulerPair(
            TaskScheduler.Default,
            threads
        ).ConcurrentScheduler;
        using CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        int batches = (int)Math.Clamp((count + batchSize - 1) / batchSize, 1, batchesAtOnce);
        Workers workers = new(AtMost(threads), new(count, progress, threads)) { ThreadsPerBatch = threads / batches };
        long[] leftOut = Pass(batchSize, batchesAtOnce, work.Indices);
        if (leftOut.Length == 0)
            return;

        // Their neighbours may have taken the memory, so each gets another try by itself.
        Memory.Release();
        leftOut = Pass(size: 1, atOnce: 1, leftOut);
        if (leftOut.Length > 0)
            throw MemoryShortage.At(grid, leftOut);

        // Returns the points that ran out of memory.
        long[] Pass(int size, int atOnce, IEnumerable<long> due)
        {
            BatchWork stages = new(grid, workers, KeepsReplicaValues) { Solved = Solved };
            ConcurrentQueue<long> unfinished = [];
            ComputeAll(Batches.Of(grid, due, size), AtMost(atOnce), Compute, stop);
            return [.. unfinished.Order()];

            void Compute(long[] batch)
            {
                int done = HandOn(stages.Compute(batch, work.EffortOf), finished);

                // The collector keeps freed memory, and under a limit it can then fail with a nearly empty heap.
                if (batchesThatFit <= FewBatches || done < batch.Length)
                    Memory.Release();
                foreach (long index in batch.Skip(done))
                    unfinished.Enqueue(index);
            }
        }

        ParallelOptions AtMost(int atOnce) =>
            new()
            {
                TaskScheduler = scheduler,
                MaxDegreeOfParallelism = atOnce,
                CancellationToken = stop.Token,
            };
    }

    /// <summary>Returns how many points were finished before they, or the memory, came to an end.</summary>
    private static int HandOn(IEnumerable<PointResult> points, Action<PointResult> finished)
    {
        using IEnumerator<PointResult> computed = points.GetEnumerator();
        for (int done = 0; ; done++)
        {
            try
            {
                if (!computed.MoveNext())
                    return done;
            }
            catch (Exception problem) when (Memory.RanOut(problem))
            {
                return done;
            }

            // A failure here may leave a file half written, so it ends the run.
            finished(computed.Current);
        }
    }

    /// <summary>Computes the batches. One that fails stops the others.</summary>
    private static void ComputeAll(
        IEnumerable<long[]> batches,
        ParallelOptions options,
        Action<long[]> compute,
        CancellationTokenSource stop
    )
    {
        Exception? failure = null;
        using BatchQueue queue = new(batches, options.MaxDegreeOfParallelism);
        try
        {
            Parallel.For(0, options.MaxDegreeOfParallelism, options, Work);
        }
        catch (OperationCanceledException) when (failure is not null)
        {
            // The failure that stopped the other threads is the one to tell.
        }

        if (failure is not null)
            ExceptionDispatchInfo.Throw(
                failure is AggregateException many ? many.Flatten().InnerExceptions[0] : failure
            );
        stop.Token.ThrowIfCancellationRequested();

        void Work(int thread)
        {
            try
            {
                while (!stop.IsCancellationRequested && queue.Take() is long[] batch)
                    compute(batch);
            }
            catch (Exception problem)
            {
                Interlocked.CompareExchange(ref failure, problem, null);
                stop.Cancel();
            }
        }
    }
}
