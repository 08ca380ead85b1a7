using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Exact;

/// <summary>The chain cannot be solved to the stated error within the bounds on time and memory.</summary>
/// <param name="cause">What is too large, in words for the user.</param>
internal sealed class ChainTooLargeException(string cause = "the Markov chain is too large to solve") : Exception(cause)
{
    public const string Overflows = "it overflows before its sum over the levels has settled";
}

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

    /// <summary>After work on a chain of this size. A state of a product counts as a step.</summary>
    public static void CollectAfter(int steps, int states = 0)
    {
        if (BytesPerStep * steps + BytesPerState * states >= ManyBytes)
            Memory.Release();
    }
}
