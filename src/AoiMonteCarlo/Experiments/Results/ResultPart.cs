namespace AoiMonteCarlo.Experiments;

/// <summary>Some neighbouring points of a result. A large result's parts can be skimmed on many threads.</summary>
/// <param name="Read">Its points, given how many come before them. Parts are read in their order.</param>
/// <param name="Skim">
/// Its points for any thread and for less work. Of each row only the metric and the status with its reason are sure.
/// </param>
internal sealed record ResultPart(Func<long, IEnumerable<ResultRow[]>> Read, IEnumerable<ResultRow[]> Skim)
{
    public ResultPart(IEnumerable<ResultRow[]> points)
        : this(_ => points, points) { }

    public static IEnumerable<ResultRow[]> PointsOf(IEnumerable<ResultPart> parts)
    {
        long before = 0;
        foreach (ResultPart part in parts)
        {
            foreach (ResultRow[] point in part.Read(before))
            {
                before++;
                yield return point;
            }
        }
    }
}
