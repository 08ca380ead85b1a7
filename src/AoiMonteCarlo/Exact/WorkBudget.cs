namespace AoiMonteCarlo.Exact;

/// <summary>Counts arithmetic and not seconds, so that whether a point is supported depends on no machine.</summary>
internal sealed class WorkBudget(CancellationToken cancellation)
{
    // In multiply-adds of an elimination. It comes to a few seconds.
    private const double Allowed = 4e10;

    private double _left = Allowed;

    public void Spend(double work)
    {
        cancellation.ThrowIfCancellationRequested();
        _left -= work;
        if (_left < 0)
            throw new ChainTooLargeException();
    }
}
