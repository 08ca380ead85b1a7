namespace AoiMonteCarlo.Markov;

/// <summary>
/// The runtime would leave the copies of a large chain lying until they had doubled the memory in use.
/// </summary>
internal static class Garbage
{
    // 60 MB in each copy.
    private const int ManySteps = 5_000_000;

    public static void CollectAfter(int steps)
    {
        if (steps >= ManySteps)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }
}
