namespace AoiMonteCarlo.Exact;

/// <summary>The chain cannot be solved to the stated error within the bounds on time and memory.</summary>
internal sealed class ChainTooLargeException() : Exception("The Markov chain is too large to solve.");

/// <summary>Counts arithmetic rather than seconds, so that whether a point is supported never depends on the machine.</summary>
internal sealed class WorkBudget(CancellationToken cancellation)
{
    /// <summary>In multiply-adds of an elimination. It comes to a few seconds.</summary>
    private double _left = 4e10;

    public void Spend(double work)
    {
        cancellation.ThrowIfCancellationRequested();
        if ((_left -= work) < 0)
            throw new ChainTooLargeException();
    }
}
