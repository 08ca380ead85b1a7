using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Experiments;

/// <summary>Names the points of a sweep that ran out of memory, even with no other point under way.</summary>
internal static class MemoryShortage
{
    // A few show the pattern, and thousands may fail alike.
    private const int MostNamed = 3;

    public static InsufficientMemoryException At(Grid grid, long[] indices)
    {
        Point[] named = [.. indices.Take(MostNamed).Select(index => grid[index])];
        string more = indices.Length > MostNamed ? $" and {Numbers.Text(indices.Length - MostNamed)} more" : "";
        string points = string.Join(", ", named.Select(point => $"({Name(point)})")) + more;
        bool countsLevels =
            grid.Mode == Mode.Run
            && grid.Rules.Tails.HasQuantiles
            && !named.Any(point => Batches.NeedsOptimum(grid, point.Index));
        return new(
            countsLevels
                ? $"quantiles: counting the ages and queues of every node ran out of memory at {points}. "
                    + $"This process may use {Memory.Limit}. Use thresholds instead, or fewer nodes or slots."
                : $"out of memory at {points}. "
                    + $"This process may use {Memory.Limit}. Give it more, or use smaller points."
        );
    }

    /// <summary>Enough to tell a point from the others of its grid.</summary>
    private static string Name(Point point)
    {
        GridBlock block = point.Place.Block;
        IEnumerable<string> values =
            from axis in block.Axes
            where axis.Values.Length > 1
            select $"{axis.Key} {point.Place.AsGiven(axis.Key)!.Value.Text}";
        return string.Join(", ", [block.Policy.Name, block.ChannelName + block.Variant.Title, .. values]);
    }
}
