namespace AoiMonteCarlo.Storage.Tables;

internal static class Stopping
{
    /// <summary>A pass over millions of points must end soon after an interruption.</summary>
    public static IEnumerable<T> Stoppable<T>(this IEnumerable<T> points, CancellationToken cancellation)
    {
        foreach (T point in points)
        {
            cancellation.ThrowIfCancellationRequested();
            yield return point;
        }
    }
}
