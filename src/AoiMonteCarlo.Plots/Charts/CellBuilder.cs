using AoiMonteCarlo.Experiments;

namespace AoiMonteCarlo.Plots.Charts;

/// <summary>Sorts a figure's rows into the cells of a heat map, never mixing two points in one.</summary>
internal sealed class CellBuilder(Selection selection, Placement placement, Column vertical)
{
    private string BothAxes => $"{placement.XName} and {vertical.Name}";

    /// <exception cref="ExperimentException">The rows do not make a heat map over these axes.</exception>
    public Chart AddTo(Chart chart)
    {
        CheckAxes();
        Cell[] cells = [.. selection.Rows.Select(CellOf).Where(cell => !double.IsNaN(cell.Row + cell.Mark.X))];
        if (cells.All(cell => double.IsNaN(cell.Mark.Y)))
            throw new ExperimentException($"heat: no row has a value of both {BothAxes}.");
        int places = cells.DistinctBy(cell => (cell.Mark.X, cell.Row)).Count();
        if (places < cells.Length)
            throw new ExperimentException(
                "a heat map would have two rows in one cell. Choose among them with --where."
            );
        int leftOut = selection.Rows.Length - cells.Length;
        if (leftOut > 0)
            chart.Notes.Add($"{leftOut} rows are left out: they do not depend on both {BothAxes}.");
        return chart with
        {
            Cells = cells,
            RowLabel = selection.Labels.Axis(vertical.Name),
            Limits = (Labels.Limit(placement.XColumn), Labels.Limit(vertical)),
        };
    }

    private Cell CellOf(ResultRow row) => new(placement.Place(row), selection.Number(vertical.Name, row));

    private void CheckAxes()
    {
        if (selection.IsCategorical(vertical) || vertical.Name == placement.XName)
            throw new ExperimentException(
                $"heat: it takes a numeric column other than x, and {vertical.Name} is not one."
            );
        string? mixed = placement.Varying.Find(column => !IsAxis(column.Name))?.Name;
        if (mixed is not null)
            throw new ExperimentException(
                $"a heat map over {BothAxes} would mix rows that differ in {mixed}. "
                    + $"Choose one with {selection.WhereExample(mixed)}, or draw curves with --by."
            );
    }

    private bool IsAxis(string column) => column == placement.XName || column == vertical.Name;
}
