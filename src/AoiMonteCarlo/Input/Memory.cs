namespace AoiMonteCarlo.Input;

/// <summary>
/// The memory that this process may use: the machine's, or less under a limit of a container, the runtime or ulimit.
/// </summary>
internal static class Memory
{
    // What the runtime, the nursery and the buffers of the result files take.
    private const double Overhead = 32 << 20;
    private const double BytesPerMegabyte = 1e6;

    // By default the runtime reserves this share of a limited address space for its heap.
    private const double ShareOfAddressSpace = 0.5;

    // Stacks and compiled code count as data too. The runtime leaves them as much in a container.
    private const double ShareOfData = 0.75;

    // A thread's stack usually takes 8 MiB, and all stacks together may have a tenth of a limit.
    private const double LimitPerThread = 10 * (8 << 20);

    private const string HeapVariable = "DOTNET_GCHeapHardLimit";

    public static double Available => Tightest.Bytes - Overhead;

    /// <summary>The limits of ulimit count the whole of each stack, used or not.</summary>
    public static double MostThreads => Math.Min(ResourceLimits.AddressSpace, ResourceLimits.Data) / LimitPerThread;

    /// <summary>The size, and what sets it if that is not the machine.</summary>
    public static string Limit => Megabytes(Tightest.Bytes) + Tightest.Cause;

    private static (double Bytes, string Cause) Tightest
    {
        get
        {
            bool heapIsLimited = Environment.GetEnvironmentVariable(HeapVariable) is not null;
            (double Bytes, string Cause)[] limits =
            [
                (ShareOfAddressSpace * ResourceLimits.AddressSpace, " under ulimit -v"),
                (ShareOfData * ResourceLimits.Data, " under ulimit -d"),
                (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, heapIsLimited ? $" under {HeapVariable}" : ""),
            ];
            return limits.MinBy(limit => limit.Bytes);
        }
    }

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
