using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Plots.Charts;

/// <summary>A column that a user chose to vary, with its number of values.</summary>
internal sealed record VaryingColumn(string Name, int Values);

/// <summary>The rows that a figure is about, and the columns that tell them apart.</summary>
internal sealed class Selection
{
    private readonly bool _slotsAreChosen;
    private readonly Dictionary<(ResultColumns, string), Column?> _columns = [];
    private readonly Dictionary<ResultColumns, bool> _followsCapacity = [];

    public Selection(FigureChoices figure, IReadOnlyList<ResultSource> sources)
    {
        Sources = sources;
        Metrics = figure.Y is null ? [] : [.. figure.Y.Split(',').Select(MetricName).Distinct()];
        bool wantsHeadline = Metrics.Length == 0;
        HashSet<string> seen = [];
        List<ResultRow> rows = [];
        foreach (ResultSource source in sources)
        {
            RowFilter filter = new(figure.Where, source.Columns);
            foreach (ResultRow row in source.Points.SelectMany(point => point))
            {
                // The headline is the metric that a run gives first, wherever another program has put its rows.
                bool isNew = seen.Add(row.Metric);
                if (isNew && wantsHeadline && seen.MinBy(MetricKinds.Place) == row.Metric)
                {
                    Metrics = [row.Metric];
                    rows.Clear();
                }
                if (Metrics.Contains(row.Metric) && filter.Admits(row))
                    rows.Add(row);
            }
        }

        if (seen.Count == 0)
            throw new ExperimentException("there are no rows to plot yet.");
        if (Metrics.FirstOrDefault(metric => !seen.Contains(metric)) is string unknown)
            throw NoSuchMetric(unknown, seen);
        if (rows.Count == 0)
            throw new ExperimentException($"where: no row meets {string.Join(" and ", figure.Where)}.");

        // Exact rows beside simulated ones are an overlay. On their own they are the curves.
        bool anySimulated = rows.Any(row => row.Method != Method.Exact);
        Rows = [.. rows.Where(row => !anySimulated || row.Method != Method.Exact)];
        Exact = [.. rows.Where(row => anySimulated && row.Method == Method.Exact)];
        _slotsAreChosen = SlotsAreChosen(sources, Rows);
    }

    public IReadOnlyList<ResultSource> Sources { get; }

    public Labels Labels => field ??= new(Sources);

    public string[] Metrics { get; }

    public ResultRow[] Rows { get; }

    public ResultRow[] Exact { get; }

    public Column Find(string name) =>
        Sources.Select(source => source.Columns.TryFind(name)).FirstOrDefault(column => column is not null)
        ?? Sources[0].Columns.Find(name);

    /// <summary>
    /// A cell as text or as its formula, or null where the row ignores the column or its file lacks it.
    /// </summary>
    public string? Text(string column, ResultRow row) =>
        ColumnOf(column, row) is Column found
            ? GivenColumns.Formula(found, row) ?? GivenColumns.Text(found, row)
            : null;

    /// <summary>Infinite for an unlimited store or mains power, and NaN where the row ignores the column.</summary>
    public double Number(string column, ResultRow row)
    {
        if (ColumnOf(column, row) is not Column found)
            return double.NaN;
        return found.Value(row) switch
        {
            double real => real,
            long whole => whole,
            _ => GivenColumns.NullIsAValue(found, row) ? double.PositiveInfinity : double.NaN,
        };
    }

    /// <summary>Whether a column's values have no place on a scale: words, or formulas with no one number.</summary>
    public bool IsCategorical(Column column) =>
        column is Column<string?>
        || Rows.Any(row => row.Info.Formula(column.Name) is not null && double.IsNaN(Number(column.Name, row)));

    /// <summary>An option that would keep one of a column's values, for a message to suggest.</summary>
    public string WhereExample(string column)
    {
        string? value = Rows.Select(row => ExactText(column, row)).FirstOrDefault(text => text is not null);
        return "--where " + Names.ForShell($"{column}={value}");
    }

    /// <summary>The columns that a user chose to vary among some rows.</summary>
    public List<VaryingColumn> Varying(IReadOnlyCollection<ResultRow> rows) =>
        Sources
            .SelectMany(source => source.Columns.All)
            .Where(column => column.PerPoint || column.Name is "metric" or "node" or "level")
            .DistinctBy(column => column.Name)
            .Select(column => new VaryingColumn(column.Name, CountValues(column.Name, rows)))
            .Where(column => column.Values > 1)
            .ToList();

    /// <summary>The columns that say which model and metric a row is about.</summary>
    public IEnumerable<string> ModelColumns(ResultRow row)
    {
        IEnumerable<string> parameters = row.Info.Columns.Parameters.Select(parameter => parameter.Name);
        IEnumerable<string> chosen = parameters.Where(name => !IsDerived(ColumnOf(name, row)!, row));
        return ["policy", "channel", "metric", "node", "level", .. chosen];
    }

    private static string MetricName(string typed) => Spelling.Plain(typed);

    private static ExperimentException NoSuchMetric(string unknown, HashSet<string> known)
    {
        string suggestion = Names.Suggest(unknown, known);
        string all = string.Join(", ", known);
        return new($"y: there is no metric '{Names.Clip(unknown)}'.{suggestion} The results have {all}.");
    }

    /// <summary>Whether a user chose the rows' lengths, rather than a precision or a refinement.</summary>
    private static bool SlotsAreChosen(IReadOnlyList<ResultSource> sources, ResultRow[] rows)
    {
        if (sources.All(source => source.Origin is not null))
            return sources.All(source => !source.Origin!.HasOwnLengths);
        // With no metadata to ask, the sign is one point at several lengths.
        return rows.GroupBy(row => (row.Point, row.Info.Seed, row.Info.Start))
            .Any(point => point.DistinctBy(row => row.Info.Slots).Count() > 1);
    }

    private static bool EachMetricHasOneNode(IEnumerable<ResultRow> rows) =>
        rows.GroupBy(row => row.Metric).All(metric => metric.DistinctBy(row => row.Node).Count() == 1);

    /// <summary>A cell with every digit, or its whole formula, as --where needs it.</summary>
    private string? ExactText(string column, ResultRow row) =>
        row.Info.Formula(column)
        ?? (ColumnOf(column, row)?.Value(row) is double real ? Numbers.Text(real) : Text(column, row));

    private int CountValues(string name, IReadOnlyCollection<ResultRow> rows)
    {
        // A node that only follows from the metric is no choice of its own.
        if (name == "node" && Metrics.Length > 1 && EachMetricHasOneNode(rows))
            return 1;
        HashSet<object?> values = [];
        foreach (ResultRow row in rows)
        {
            if (ColumnOf(name, row) is not Column column || IsDerived(column, row))
                continue;
            object? value = GivenColumns.Formula(column, row) ?? column.Value(row);
            if (value is not null || GivenColumns.NullIsAValue(column, row))
                values.Add(value);
        }
        return values.Count;
    }

    private bool IsDerived(Column column, ResultRow row) =>
        column.Name switch
        {
            "slots" => !_slotsAreChosen,
            "max_senders" when FollowsCapacity(row.Info.Columns) => true,
            _ => GivenColumns.IsDerived(column, row) || GivenColumns.IsWorkedOut(column, row),
        };

    private bool FollowsCapacity(ResultColumns columns) =>
        _followsCapacity.TryGetValue(columns, out bool follows)
            ? follows
            : _followsCapacity[columns] =
                columns.Grids.Count > 0
                && columns.Grids.All(grid => grid.Scenario.Texts.All(given => given.Key != "max-senders"));

    private Column? ColumnOf(string name, ResultRow row)
    {
        ResultColumns columns = row.Info.Columns;
        if (_columns.TryGetValue((columns, name), out Column? column))
            return column;
        column = columns.TryFind(name);
        _columns[(columns, name)] = column;
        return column;
    }
}
