using System.Runtime.ExceptionServices;

namespace AoiMonteCarlo.Exact;

/// <summary>The threads that solve a point, and who is told how far they are. No result depends on either.</summary>
/// <param name="Options">The threads, and the token that stops them.</param>
/// <param name="Report">Takes the states of the chain under way.</param>
internal sealed record SolverThreads(ParallelOptions Options, Action<long>? Report = null)
{
    public static SolverThreads Alone(CancellationToken cancellation) =>
        new(new ParallelOptions { MaxDegreeOfParallelism = 1, CancellationToken = cancellation });

    /// <summary>Works on stretches of so many items, each told by its number, its first item and its end.</summary>
    public void InStretches(int items, int length, Action<int, int, int> work)
    {
        int stretches = Stretches(items, length);
        if (stretches == 1)
            Work(0);
        else
            InParallel();

        void Work(int stretch) => work(stretch, stretch * length, Math.Min((stretch + 1) * length, items));

        void InParallel()
        {
            try
            {
                Parallel.For(0, stretches, Options, Work);
            }
            catch (AggregateException failures)
            {
                ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
            }
        }
    }

    public static int Stretches(int items, int length) => (items + length - 1) / length;
}

/// <summary>The chain cannot be solved to the stated error within the bounds on time and memory.</summary>
/// <param name="cause">What is too large, in words for the user.</param>
internal sealed class ChainTooLargeException(string cause = "the Markov chain is too large to solve")
    : Exception(cause);

/// <summary>Counts arithmetic and not seconds, so that whether a point is supported depends on no machine.</summary>
/// <param name="allowed">In multiply-adds of a banded elimination.</param>
internal sealed class WorkBudget(SolverThreads threads, double allowed = WorkBudget.FewSeconds)
{
    public const double FewSeconds = 4e10;

    // A step of a sparse chain is fetched from memory, and so takes as long as this many multiply-adds in a band.
    private const double WorkPerStep = 8;

    private double _left = allowed;

    public SolverThreads Threads => threads;

    /// <summary>Of the chain under way, for the report of progress.</summary>
    public long States { get; set; }

    public void Spend(double work)
    {
        threads.Options.CancellationToken.ThrowIfCancellationRequested();
        _left -= work;
        if (_left < 0)
            throw new ChainTooLargeException("the Markov chain takes too long to solve");
    }

    /// <summary>For a pass over so many steps of a sparse chain.</summary>
    public void SpendOnSteps(double steps)
    {
        Spend(WorkPerStep * steps);
        threads.Report?.Invoke(States);
    }
}

/// <summary>
/// The runtime would leave the copies of a large chain lying until they had doubled the memory in use.
/// </summary>
internal static class Garbage
{
    private const double ManyBytes = 6e7;
    private const double BytesPerStep = 12;
    private const double BytesPerState = 200;

    /// <summary>After work on a chain of this size.</summary>
    public static void CollectAfter(int steps, int states = 0)
    {
        if (BytesPerStep * steps + BytesPerState * states >= ManyBytes)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }
}
