using System.Collections.Concurrent;
using AoiMonteCarlo.Exact;

namespace AoiMonteCarlo.Simulation;

/// <summary>The threads of a run, and where they report.</summary>
internal sealed record Workers(ParallelOptions Options, ProgressMeter Meter)
{
    // Handing work to another thread costs about as much as this many slots.
    private const double WorthSharing = 2e7;

    public CancellationToken Cancellation => Options.CancellationToken;

    /// <summary>The same threads, for solving chains.</summary>
    public SolverThreads Threads => new(Options, Meter.ShowStates);

    /// <summary>More than 1 where a run has fewer batches than threads.</summary>
    public int ThreadsPerBatch { get; init; } = 1;

    /// <summary>Workers that report to nobody.</summary>
    public static Workers Unwatched(int threads, CancellationToken cancellation) =>
        new(new() { MaxDegreeOfParallelism = threads, CancellationToken = cancellation }, new(0, null));

    /// <summary>Does a stage for each of a batch's items, on the batch's share of the threads.</summary>
    public TResult[] Map<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> stage)
    {
        TResult[] results = new TResult[items.Count];
        InParts([.. Enumerable.Range(0, items.Count)], part => Array.ForEach(part, i => results[i] = stage(items[i])));
        return results;
    }

    /// <summary>Deals the items round a batch's threads, since neighbours tend to be slow together.</summary>
    public void InParts<T>(T[] items, Action<T[]> stage)
    {
        int parts = Math.Min(ThreadsPerBatch, items.Length);
        if (parts > 1)
            Parallel.For(0, parts, Options, part => stage([.. items.Where((_, i) => i % parts == part)]));
        else if (parts == 1)
            stage(items);
    }

    /// <summary>Runs jobs that each come as a series of turns, with each item a place where it can wait.</summary>
    /// <param name="slots">The work of all.</param>
    /// <param name="mayPause">
    /// Whether a job may wait between turns. The last few then share the threads, so that none is left to run alone.
    /// </param>
    /// <param name="job">Each job's turns, from its number.</param>
    public void For(int count, double slots, bool mayPause, Func<int, IEnumerable<long>> job)
    {
        int threads = slots >= WorthSharing ? Math.Clamp(Options.MaxDegreeOfParallelism, 1, count) : 1;
        ConcurrentQueue<IEnumerator<long>> paused = [];
        int started = 0;
        try
        {
            if (threads > 1)
                Parallel.For(0, threads, Options, (_, loop) => Work(loop));
            else
                Work(loop: null);
        }
        finally
        {
            foreach (IEnumerator<long> abandoned in paused)
                abandoned.Dispose();
        }

        void Work(ParallelLoopState? loop)
        {
            while (loop?.ShouldExitCurrentIteration != true && Next() is IEnumerator<long> turns)
            {
                bool goesOn = turns.MoveNext();
                while (goesOn && !IsTimeToShare())
                    goesOn = turns.MoveNext();
                if (goesOn)
                    paused.Enqueue(turns);
            }
        }

        bool IsTimeToShare() => mayPause && threads > 1 && count - Volatile.Read(ref started) < threads;

        IEnumerator<long>? Next()
        {
            if (Volatile.Read(ref started) < count)
            {
                int number = Interlocked.Increment(ref started) - 1;
                if (number < count)
                    return job(number).GetEnumerator();
            }

            return paused.TryDequeue(out IEnumerator<long>? turns) ? turns : null;
        }
    }
}
