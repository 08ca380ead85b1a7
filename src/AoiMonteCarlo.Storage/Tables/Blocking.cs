namespace AoiMonteCarlo.Storage.Tables;

/// <summary>
/// Parquet.Net has only asynchronous calls. They run on the thread pool, so that no caller's scheduler can deadlock
/// them.
/// </summary>
internal static class Blocking
{
    public static void Wait(Func<Task> work) => Task.Run(work).GetAwaiter().GetResult();

    public static T Wait<T>(Func<Task<T>> work) => Task.Run(work).GetAwaiter().GetResult();
}
