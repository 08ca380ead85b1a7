using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Text;

namespace AoiMonteCarlo.Plots.Charts;

/// <summary>The rows that a figure is about, and the columns that tell them apart.</summary>
internal sealed class Selection
{
    private readonly bool _slotsAreChosen;
    private readonly Dictionary<(ResultColumns, string), Column?> _columns = [];

    public Selection(FigureChoices figure, IReadOnlyList<ResultSource> sources)
    {
        Sources = sources;
        Metrics = figure.Y is null
            ? []
            : [.. figure.Y.Split(',').Select(metric => Names.Normalise(metric).Replace('-', '_')).Distinct()];
        bool wantsHeadline = Metrics.Length == 0;
        HashSet<string> seen = [];
        List<ResultRow> rows = [];
        foreach (ResultSource source in sources)
        {
            RowFilter filter = new(figure.Where, source.Columns);
            foreach (ResultRow row in source.Points.SelectMany(point => point))
            {
                // The headline is the metric that a run gives first, wherever another program has put its rows.
                if (seen.Add(row.Metric) && wantsHeadline && seen.MinBy(MetricKinds.Place) == row.Metric)
                {
                    Metrics = [row.Metric];
                    rows.Clear();
                }
                if (Metrics.Contains(row.Metric) && filter.Admits(row))
                    rows.Add(row);
            }
        }

        if (seen.Count > 0 && Metrics.FirstOrDefault(metric => !seen.Contains(metric)) is string unknown)
            throw new ExperimentException(
                $"y: there is no metric '{Names.Clip(unknown)}'.{Names.Suggest(unknown, seen)} The results have {string.Join(", ", seen)}."
            );
        if (rows.Count == 0)
            throw new ExperimentException(
                seen.Count == 0
                    ? "there are no rows to plot yet."
                    : $"where: no row meets {string.Join(" and ", figure.Where)}."
            );

        // Exact rows beside simulated ones are an overlay. On their own they are the curves.
        bool anySimulated = rows.Any(row => row.Method != Method.Exact);
        Rows = [.. rows.Where(row => !anySimulated || row.Method != Method.Exact)];
        Exact = [.. rows.Where(row => anySimulated && row.Method == Method.Exact)];
        _slotsAreChosen = sources.All(source => source.Origin is not null)
            ? sources.All(source => !source.Origin!.HasPrecision)
            : Rows.GroupBy(row => (row.Point, row.Info.Seed, row.Info.Start))
                .Any(point => point.DistinctBy(row => row.Info.Slots).Count() > 1);
    }

    public IReadOnlyList<ResultSource> Sources { get; }

    public string[] Metrics { get; }

    public ResultRow[] Rows { get; }

    public ResultRow[] Exact { get; }

    public Column Find(string name) =>
        Sources.Select(source => source.Columns.TryFind(name)).FirstOrDefault(column => column is not null)
        ?? Sources[0].Columns.Find(name);

    /// <summary>A cell as text, or null where the row ignores the column or its file lacks it.</summary>
    public string? Text(string column, ResultRow row) =>
        ColumnOf(column, row) is Column found ? GivenColumns.Text(found, row) : null;

    /// <summary>Infinite for an unlimited store or mains power, and NaN where the row ignores the column.</summary>
    public double Number(string column, ResultRow row) =>
        ColumnOf(column, row) is not Column found
            ? double.NaN
            : found.Value(row) switch
            {
                double real => real,
                long whole => whole,
                _ => GivenColumns.NullIsAValue(found) ? double.PositiveInfinity : double.NaN,
            };

    /// <summary>A cell with every digit, as --where needs it.</summary>
    public string? ExactText(string column, ResultRow row) =>
        ColumnOf(column, row)?.Value(row) is double real ? Numbers.Text(real) : Text(column, row);

    /// <summary>The columns that a user chose to vary among some rows, each with its number of values.</summary>
    public List<(string Name, int Values)> Varying(IReadOnlyCollection<ResultRow> rows)
    {
        IEnumerable<string> names = Sources
            .SelectMany(source => source.Columns.All)
            .Where(column => column.PerPoint || column.Name is "metric" or "node" or "level")
            .Select(column => column.Name);
        return
        [
            .. names
                .Distinct()
                .Select(name => (name, values: CountValues(name, rows)))
                .Where(column => column.values > 1),
        ];
    }

    /// <summary>The columns that say which model and metric a row is about.</summary>
    public IEnumerable<string> ModelColumns(ResultRow row) =>
        [
            "policy",
            "channel",
            "metric",
            "node",
            "level",
            .. row
                .Info.Columns.Parameters.Select(parameter => parameter.Name)
                .Where(name => !IsDerived(ColumnOf(name, row)!, row)),
        ];

    private int CountValues(string name, IReadOnlyCollection<ResultRow> rows)
    {
        HashSet<object?> values = [];
        foreach (ResultRow row in rows)
        {
            if (ColumnOf(name, row) is not Column column || IsDerived(column, row))
                continue;
            if (column.Value(row) is var value && (value is not null || GivenColumns.NullIsAValue(column)))
                values.Add(value);
        }

        return
            name == "node"
            && Metrics.Length > 1
            && rows.GroupBy(row => row.Metric).All(metric => metric.DistinctBy(row => row.Node).Count() == 1)
            ? 1
            : values.Count;
    }

    private bool IsDerived(Column column, ResultRow row) =>
        column.Name switch
        {
            "slots" => !_slotsAreChosen,
            "q2" => !double.IsNaN(Number("xi", row)),
            _ => GivenColumns.IsDerived(column, row),
        };

    private Column? ColumnOf(string name, ResultRow row) =>
        _columns.TryGetValue((row.Info.Columns, name), out Column? column)
            ? column
            : _columns[(row.Info.Columns, name)] = row.Info.Columns.TryFind(name);
}
