namespace AoiMonteCarlo.Experiments;

/// <summary>
/// Groups points that can share random numbers. A batch is planned as a whole, and finding an optimal policy may take
/// minutes and gigabytes, so no point waits for an optimum that it does not need.
/// </summary>
internal static class Batches
{
    /// <summary>The points that need an optimum come last.</summary>
    public static IEnumerable<Point[]> Of(Grid grid, IEnumerable<long> indices, int size)
    {
        List<Point> batch = [];
        foreach (Point point in CheapFirst(grid, indices))
        {
            if (batch.Count > 0 && (batch.Count == size || !GoTogether(batch[0], point)))
            {
                yield return [.. batch];
                batch.Clear();
            }

            batch.Add(point);
        }

        if (batch.Count > 0)
            yield return [.. batch];
    }

    /// <summary>Whether the point runs an optimal policy, or is compared with one.</summary>
    public static bool NeedsOptimum(Point point) =>
        point.Policy.Minimizes
        || (point.Grid.Against is not null && point.Grid.ReferenceFor(point.Place.Block).Policy.Minimizes);

    private static IEnumerable<Point> CheapFirst(Grid grid, IEnumerable<long> indices)
    {
        List<long> later = [];
        foreach (Point point in indices.Select(index => grid[index]))
        {
            if (NeedsOptimum(point))
                later.Add(point.Index);
            else
                yield return point;
        }

        foreach (long index in later)
            yield return grid[index];
    }

    private static bool GoTogether(Point one, Point other) =>
        one.SeedKey == other.SeedKey && OptimumOf(one) == OptimumOf(other);

    private static string? OptimumOf(Point point) =>
        !NeedsOptimum(point) ? null
        : point.Policy.Minimizes ? point.Id
        : point.Grid.Reference(point)!.Id;
}
