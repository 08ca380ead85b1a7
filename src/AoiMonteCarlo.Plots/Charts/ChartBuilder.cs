using AoiMonteCarlo.Experiments;

namespace AoiMonteCarlo.Plots.Charts;

/// <summary>Checks that a figure has something to show, labels its axes, and chooses curves or a heat map.</summary>
internal sealed class ChartBuilder(FigureChoices figure, Selection selection)
{
    // In inches. The lettering keeps its size, so it would fill a narrower figure and be lost in a wider one.
    private const int LeastWidth = 2;
    private const int MostWidth = 20;

    // A second numeric axis with this many values reads better as a heat map than as a curve for each.
    private const int HeatFrom = 9;

    private readonly Placement _placement = new(figure, selection);

    /// <exception cref="ExperimentException">The figure cannot be drawn as asked.</exception>
    public static Chart Build(FigureChoices figure, IReadOnlyList<ResultSource> sources)
    {
        if (figure.Width is not (>= LeastWidth and <= MostWidth))
            throw new ExperimentException(
                $"width: {figure.Width} is not allowed. It takes inches, from {LeastWidth} to {MostWidth}.",
                setting: null
            );
        if (sources.Count == 0)
            throw new ExperimentException("there are no results to plot.");
        return new ChartBuilder(figure, new(figure, sources)).Build();
    }

    private Chart Build()
    {
        CheckX();
        string x = _placement.XName;
        Chart chart = new(figure, selection.Labels.Axis(x), selection.Labels.Metrics(selection.Metrics))
        {
            Categories = _placement.Categories?.Select(name => selection.Labels.Entry(x, name)).ToArray(),
            Limits = (Labels.Limit(_placement.XColumn), ""),
            IsPartial = selection.Sources.Any(source => source.IsPartial),
        };
        NoteGaps(chart);

        string? heat = figure.Heat ?? DefaultHeat();
        if (heat is null || _placement.Categories is not null)
            return new CurveBuilder(figure, selection, _placement).AddTo(chart);
        return new CellBuilder(selection, _placement, selection.Find(heat)).AddTo(chart);
    }

    private void CheckX()
    {
        string x = _placement.XName;
        bool isNumeric = _placement.Categories is null;
        if (isNumeric && selection.Rows.All(row => double.IsNaN(_placement.X(row))))
            throw new ExperimentException($"x: no row has a value of {x}.");
        if (!isNumeric && (figure.LogX || figure.Heat is not null))
            throw new ExperimentException($"x: {x} is not a number, and a log axis or a heat map needs one.");
    }

    /// <exception cref="ExperimentException">Every row would be a gap.</exception>
    private void NoteGaps(Chart chart)
    {
        ResultRow[] rows = selection.Rows;
        int gaps = rows.Count(row => double.IsNaN(_placement.Place(row).Y));
        bool hasLogAxis = figure.LogY || figure.LogX;
        if (gaps == rows.Length)
        {
            string needed = hasLogAxis ? " above 0, which a log axis needs" : "";
            string status = ResultColumns.Name(rows[0].Status);
            throw new ExperimentException($"y: no row has a value{needed}. The first row's status is {status}.");
        }
        if (gaps > 0)
        {
            string showable = hasLogAxis ? " that a log axis can show" : "";
            chart.Notes.Add($"{gaps} of {rows.Length} rows are left as gaps: they have no value{showable}.");
        }
    }

    private string? DefaultHeat()
    {
        if (figure.By is not null)
            return null;
        IEnumerable<VaryingColumn> others = _placement.NumericAxes.Where(column => column.Name != _placement.XName);
        return others.FirstOrDefault(column => column.Values >= HeatFrom)?.Name;
    }
}
