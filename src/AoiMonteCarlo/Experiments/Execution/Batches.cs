using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Experiments;

/// <summary>
/// Groups points that can share random numbers. A batch is planned as a whole, and finding an optimal policy may take
/// minutes and gigabytes, so no point waits for an optimum that it does not need.
/// </summary>
internal static class Batches
{
    /// <summary>
    /// Each batch's indices, with those that need an optimum last. All threads queue here, so it makes few points.
    /// </summary>
    public static IEnumerable<long[]> Of(Grid grid, IEnumerable<long> indices, int size)
    {
        List<long> batch = [];
        Shared? ofBatch = null;
        foreach (long index in CheapFirst(grid, indices))
        {
            Shared shared = SharedBy(grid, index);
            if (batch.Count > 0 && (batch.Count == size || shared != ofBatch))
            {
                yield return [.. batch];
                batch.Clear();
            }

            batch.Add(index);
            ofBatch = shared;
        }

        if (batch.Count > 0)
            yield return [.. batch];
    }

    /// <summary>Whether a point runs an optimal policy, or is compared with one.</summary>
    public static bool NeedsOptimum(Grid grid, long index)
    {
        GridBlock block = grid.Locate(index).Block;
        return block.Policy.Minimizes || (grid.Against is not null && grid.ReferenceFor(block).Policy.Minimizes);
    }

    private static IEnumerable<long> CheapFirst(Grid grid, IEnumerable<long> indices)
    {
        List<long> later = [];
        foreach (long index in indices)
        {
            if (NeedsOptimum(grid, index))
                later.Add(index);
            else
                yield return index;
        }

        foreach (long index in later)
            yield return index;
    }

    private static Shared SharedBy(Grid grid, long index)
    {
        (GridBlock block, long place) = grid.Locate(index);
        bool needsOptimum = NeedsOptimum(grid, index);
        if (!needsOptimum && !grid.Rules.IndependentPoints)
            return new(new(block.At(place)[RunSettings.Seed]?.Whole ?? 0), Optimum: null);

        Point point = grid[index];
        Point optimal = point.Policy.Minimizes || !needsOptimum ? point : grid.Reference(point)!;
        return new(point.SeedKey, needsOptimum ? optimal.Id : null);
    }

    /// <summary>What the points of a batch have in common.</summary>
    private readonly record struct Shared(SeedKey Draws, string? Optimum);
}
