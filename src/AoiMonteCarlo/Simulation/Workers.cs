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

    public void For(int count, double slots, Action<int> body)
    {
        if (count > 1 && slots >= WorthSharing && Options.MaxDegreeOfParallelism > 1)
        {
            Parallel.For(0, count, Options, body);
            return;
        }

        for (int i = 0; i < count; i++)
            body(i);
    }
}
