using System.Collections.Concurrent;

namespace AoiMonteCarlo.Simulation;

/// <summary>The threads of a run, and where they report.</summary>
internal sealed record Workers(ParallelOptions Options, ProgressMeter Meter)
{
    // Handing work to another thread costs about as much as this many slots.
    private const double WorthSharing = 2e7;

    public CancellationToken Cancellation => Options.CancellationToken;

    /// <summary>Workers that report to nobody.</summary>
    public static Workers Unwatched(int threads, CancellationToken cancellation) =>
        new(new() { MaxDegreeOfParallelism = threads, CancellationToken = cancellation }, new(0, null));

    /// <summary>Runs jobs that each come as a series of turns. What a turn gives does not matter.</summary>
    /// <param name="count">How many jobs there are.</param>
    /// <param name="slots">The work of all.</param>
    /// <param name="mayPause">
    /// Whether a job may wait between turns. The last few then share the threads, so that none is left to run alone.
    /// </param>
    /// <param name="job">Each job's turns, from its number.</param>
    public void For<T>(int count, double slots, bool mayPause, Func<int, IEnumerable<T>> job)
    {
        int threads = slots >= WorthSharing ? Math.Clamp(Options.MaxDegreeOfParallelism, 1, count) : 1;
        ConcurrentQueue<IEnumerator<T>> paused = [];
        int started = 0;
        if (threads > 1)
            Parallel.For(0, threads, Options, (_, loop) => Work(loop));
        else
            Work(loop: null);

        void Work(ParallelLoopState? loop)
        {
            while (loop?.ShouldExitCurrentIteration != true && Next() is IEnumerator<T> turns)
            {
                bool goesOn = turns.MoveNext();
                while (goesOn && !(mayPause && threads > 1 && count - Volatile.Read(ref started) < threads))
                    goesOn = turns.MoveNext();
                if (goesOn)
                    paused.Enqueue(turns);
            }
        }

        IEnumerator<T>? Next() =>
            Volatile.Read(ref started) < count && Interlocked.Increment(ref started) is int number && number <= count
                ? job(number - 1).GetEnumerator()
            : paused.TryDequeue(out IEnumerator<T>? turns) ? turns
            : null;
    }
}
