using AoiMonteCarlo.Experiments;

namespace AoiMonteCarlo.Plots.Charts;

/// <summary>Chooses the column of a figure's horizontal axis, and gives each row its place.</summary>
internal sealed class Placement
{
    private readonly FigureChoices _figure;
    private readonly Selection _selection;

    public Placement(FigureChoices figure, Selection selection)
    {
        _figure = figure;
        _selection = selection;
        Varying = selection.Varying(selection.Rows);
        XColumn = ChooseX();
        if (selection.IsCategorical(XColumn))
            Categories = [.. selection.Rows.Select(Category).Distinct()];
    }

    /// <summary>The columns that vary among all the figure's rows.</summary>
    public List<VaryingColumn> Varying { get; }

    /// <summary>Those of them that could be a numeric axis, the one with the most values first.</summary>
    public IEnumerable<VaryingColumn> NumericAxes =>
        Varying
            .Where(column => column.Name != "seed" && !_selection.IsCategorical(_selection.Find(column.Name)))
            .OrderByDescending(column => column.Values);

    public Column XColumn { get; }

    public string XName => XColumn.Name;

    /// <summary>The values at X = 0, 1, 2 and so on, where the horizontal axis is not a number.</summary>
    public string[]? Categories { get; }

    /// <summary>Whether a curve must keep to one value of this column.</summary>
    public bool SeparatesCurves(string column)
    {
        // Two starts of one model share a curve, which forks where they settle apart.
        bool forksCurve = column == "start" && !_figure.Transient;
        return column != XName && !forksCurve;
    }

    public double X(ResultRow row) =>
        Categories is null ? _selection.Number(XName, row) : Array.IndexOf(Categories, Category(row));

    /// <summary>A row's estimate, with its interval and the status that the figure shows.</summary>
    public Mark Place(ResultRow row)
    {
        // That some choice was never made is ordinary, and the share of 0 is as sound as its neighbours.
        bool unseenShare = row is { Status: Status.NoEvents, Level: null, Mean: not null };
        bool ownWindow = _figure.Transient && row.Status is Status.NotConverged or Status.Metastable or Status.Unstable;
        double noInterval = unseenShare ? row.Mean!.Value : double.NaN;
        return PlaceValue(row, row.Mean) with
        {
            Low = row.CiLow ?? noInterval,
            High = row.CiHigh ?? noInterval,
            Status = unseenShare || ownWindow ? Status.Ok : row.Status,
        };
    }

    /// <summary>A value with no interval, at a row's X. One that a log axis cannot show is a gap.</summary>
    public Mark PlaceValue(ResultRow row, double? value)
    {
        double x = X(row);
        double y = value ?? double.NaN;
        bool offLogAxis = (_figure.LogY && y <= 0) || (_figure.LogX && x <= 0);
        return new(x, offLogAxis ? double.NaN : y, double.NaN, double.NaN, Status.Ok);
    }

    private string Category(ResultRow row) => _selection.Text(XName, row) ?? "";

    private Column ChooseX()
    {
        IEnumerable<string> named = (_figure.By ?? []).Append(_figure.Heat).OfType<string>();
        string[] taken = [.. named.Select(name => _selection.Find(name).Name)];
        if (_figure.X is not null)
            return _selection.Find(_figure.X);
        IEnumerable<string> candidates = NumericAxes.Concat(Varying).Select(column => column.Name);
        string? free = candidates.FirstOrDefault(name => !taken.Contains(name) && name != "metric");
        return _selection.Find(free ?? "policy");
    }
}
