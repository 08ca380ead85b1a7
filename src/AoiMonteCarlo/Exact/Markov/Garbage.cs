namespace AoiMonteCarlo.Exact;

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
