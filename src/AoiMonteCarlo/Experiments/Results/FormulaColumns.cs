namespace AoiMonteCarlo.Experiments;

/// <summary>
/// Finds the formula that a cell was worked out from, so that a figure keeps its points on one curve.
/// </summary>
internal sealed class FormulaColumns(IReadOnlyList<Grid> grids)
{
    private readonly Dictionary<string, Func<ResultRow, string?>> _byColumn = [];

    public IReadOnlyList<Grid> Grids => grids;

    /// <summary>Null for a value that was given as a number.</summary>
    public string? Of(string column, ResultRow row)
    {
        lock (_byColumn)
            return (_byColumn.GetValueOrDefault(column) ?? (_byColumn[column] = Find(column)))(row);
    }

    private Func<ResultRow, string?> Find(string column)
    {
        GridBlock[] blocks = [.. grids.SelectMany(grid => grid.Blocks).Where(block => block.Has(column))];
        Axis[] axes = Array.ConvertAll(blocks, block => block.Axes[block.PositionOf(column)!.Value]);
        if (!axes.Any(axis => axis.Values.Formulas.Any()))
            return _ => null;

        if (axes.All(axis => axis.Values.Length == 1 && axis.Values[0] == axes[0].Values[0]))
        {
            HashSet<string> policies = [.. blocks.Select(block => block.Policy.Name)];
            return row => policies.Contains(row.Policy) ? axes[0].Values[0].Text : null;
        }

        // Only where there is a choice must the points be listed.
        Dictionary<string, string?> byPoint = [];
        foreach (Grid grid in grids)
        {
            for (long index = 0; index < grid.Count; index++)
            {
                Point point = grid[index];
                byPoint.TryAdd(point.Id, point.Place.AsGiven(column)?.Formula?.Text);
            }
        }

        return row => byPoint.GetValueOrDefault(row.Point);
    }
}
