namespace AoiMonteCarlo.Input;

/// <summary>
/// The memory that this process may use: the machine's, or less under a container's or the runtime's limit.
/// </summary>
internal static class Memory
{
    // What the runtime, the nursery and the buffers of the result files take.
    private const double Overhead = 32 << 20;
    private const double BytesPerMegabyte = 1e6;

    public static double Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - Overhead;

    public static string Limit => Megabytes(Available + Overhead);

    /// <summary>Refuses work that would not fit. Its message reads "<paramref name="work"/> would need…".</summary>
    /// <exception cref="ExperimentException">It would not fit.</exception>
    public static void Require(double bytes, string? setting, string work, string remedy)
    {
        // Work that is small beside the overhead is not worth refusing on an estimate.
        if (bytes <= Math.Max(Available, Overhead))
            return;
        string prefix = setting is null ? "" : setting + ": ";
        string needed = Megabytes(bytes + Overhead);
        throw new ExperimentException(
            $"{prefix}{work} would need about {needed} of memory, and this process may use {Limit}. {remedy}",
            setting
        )
        {
            IsAboutValue = setting is not null,
        };
    }

    /// <summary>Whether running out of memory is what lies behind a failure, on any of its threads.</summary>
    public static bool RanOut(Exception? problem) =>
        problem switch
        {
            null => false,
            OutOfMemoryException => true,
            AggregateException many => many.InnerExceptions.Any(RanOut),
            _ => RanOut(problem.InnerException),
        };

    /// <summary>Collects all garbage, and gives its memory back to the system.</summary>
    public static void Release() =>
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);

    private static string Megabytes(double bytes) => FormattableString.Invariant($"{bytes / BytesPerMegabyte:F0} MB");
}
