using AoiMonteCarlo.Results;
using AoiMonteCarlo.Scheduling;

namespace AoiMonteCarlo.Plots.Charts;

/// <summary>Chooses a figure's axes and sorts its rows into curves or cells, never mixing two points in one place.</summary>
internal sealed class ChartBuilder
{
    private const int MostCurves = 12,
        HeatFrom = 9;

    private readonly FigureChoices _figure;
    private readonly Selection _selection;
    private readonly List<(string Name, int Values)> _varying;
    private readonly Column _x;
    private readonly string[]? _categories;

    private ChartBuilder(FigureChoices figure, Selection selection)
    {
        (_figure, _selection, _varying) = (figure, selection, selection.Varying(selection.Rows));
        string[] taken =
        [
            .. (figure.By ?? []).Append(figure.Heat).OfType<string>().Select(name => selection.Find(name).Name),
        ];
        _x = selection.Find(
            figure.X
                ?? Numeric()
                    .Concat(_varying)
                    .FirstOrDefault(column => !taken.Contains(column.Name) && column.Name != "metric")
                    .Name
                ?? "policy"
        );
        _categories =
            _x is Column<string?>
                ? [.. selection.Rows.Select(row => selection.Text(_x.Name, row) ?? "").Distinct()]
                : null;
    }

    /// <exception cref="ExperimentException">The figure cannot be drawn as asked.</exception>
    public static Chart Build(FigureChoices figure, IReadOnlyList<ResultSource> sources)
    {
        if (figure.Width is not (>= 2 and <= 20))
            throw new ExperimentException(
                $"width: {figure.Width} is not allowed. It takes inches, from 2 to 20.",
                null
            );
        return sources.Count > 0
            ? new ChartBuilder(figure, new(figure, sources)).Build()
            : throw new ExperimentException("there are no results to plot.");
    }

    private static string LimitName(Column column) => Labels.Value(GivenColumns.NullWord(column));

    private IEnumerable<(string Name, int Values)> Numeric() =>
        _varying
            .Where(column => column.Name != "seed" && _selection.Find(column.Name) is not Column<string?>)
            .OrderByDescending(column => column.Values);

    private Chart Build()
    {
        if (_categories is null && _selection.Rows.All(row => double.IsNaN(X(row))))
            throw new ExperimentException($"x: no row has a value of {_x.Name}.");
        if (_categories is not null && (_figure.LogX || _figure.Heat is not null))
            throw new ExperimentException($"x: {_x.Name} is not a number, and a log axis or a heat map needs one.");

        Chart chart = new(_figure, Labels.Axis(_x.Name), Labels.Metrics(_selection.Metrics))
        {
            Categories = _categories is null
                ? null
                : Array.ConvertAll(_categories, name => Labels.Entry(_x.Name, name)),
            Limits = (LimitName(_x), ""),
            IsPartial = _selection.Sources.Any(source => source.IsPartial),
        };
        int blank = _selection.Rows.Count(row => double.IsNaN(Place(row).Y));
        if (blank == _selection.Rows.Length)
            throw new ExperimentException(
                $"y: no row has a value{(_figure.LogY || _figure.LogX ? " above 0, which a log axis needs" : "")}. The first row's status is {ResultColumns.Name(_selection.Rows[0].Status)}."
            );
        if (blank > 0)
            chart.Notes.Add(
                $"{blank} of {_selection.Rows.Length} rows are left as gaps: they have no value{(_figure.LogY || _figure.LogX ? " that a log axis can show" : "")}."
            );

        string? heat = _figure.Heat
            ?? (
                _figure.By is null
                    ? Numeric().FirstOrDefault(column => column.Name != _x.Name && column.Values >= HeatFrom).Name
                    : null
            );
        return heat is null || _categories is not null ? WithCurves(chart) : WithCells(chart, _selection.Find(heat));
    }

    private double X(ResultRow row) =>
        _categories is null
            ? _selection.Number(_x.Name, row)
            : Array.IndexOf(_categories, _selection.Text(_x.Name, row) ?? "");

    private Mark Place(ResultRow row)
    {
        // That some choice was never made is ordinary, and the share of 0 is as sound as its neighbours.
        bool unseenShare = row is { Status: Status.NoEvents, Level: null, Mean: not null };
        bool ownWindow = _figure.Transient && row.Status is Status.NotConverged or Status.Metastable or Status.Unstable;
        double noInterval = unseenShare ? row.Mean!.Value : double.NaN;
        return Place(row, row.Mean) with
        {
            Low = row.CiLow ?? noInterval,
            High = row.CiHigh ?? noInterval,
            Status = unseenShare || ownWindow ? Status.Ok : row.Status,
        };
    }

    private Mark Place(ResultRow row, double? value) =>
        new(
            X(row),
            value is double y && !(_figure.LogY && y <= 0) && !(_figure.LogX && X(row) <= 0) ? y : double.NaN,
            double.NaN,
            double.NaN,
            Status.Ok
        );

    private Chart WithCells(Chart chart, Column rows)
    {
        if (rows is Column<string?> || rows.Name == _x.Name)
            throw new ExperimentException($"heat: it takes a numeric column other than x, and {rows.Name} is not one.");
        if (_varying.FirstOrDefault(column => column.Name != _x.Name && column.Name != rows.Name).Name is string other)
            throw new ExperimentException(
                $"a heat map over {_x.Name} and {rows.Name} would mix rows that differ in {other}. Choose one with {Example(other)}, or draw curves with --by."
            );
        Cell[] cells =
        [
            .. _selection
                .Rows.Select(row => new Cell(Place(row), _selection.Number(rows.Name, row)))
                .Where(cell => !double.IsNaN(cell.Row + cell.Mark.X)),
        ];
        if (cells.All(cell => double.IsNaN(cell.Mark.Y)))
            throw new ExperimentException($"heat: no row has a value of both {_x.Name} and {rows.Name}.");
        if (cells.DistinctBy(cell => (cell.Mark.X, cell.Row)).Count() < cells.Length)
            throw new ExperimentException(
                "a heat map would have two rows in one cell. Choose among them with --where."
            );
        if (cells.Length < _selection.Rows.Length)
            chart.Notes.Add(
                $"{_selection.Rows.Length - cells.Length} rows are left out: "
                    + $"they do not depend on both {_x.Name} and {rows.Name}."
            );
        return chart with
        {
            Cells = cells,
            RowLabel = Labels.Axis(rows.Name),
            Limits = (LimitName(_x), LimitName(rows)),
        };
    }

    private Chart WithCurves(Chart chart)
    {
        // Two starts of one model share a curve, which forks where they settle apart.
        string[] by = _figure.By is null
            ?
            [
                .. _varying
                    .Select(column => column.Name)
                    .Where(name => name != _x.Name && (name != "start" || _figure.Transient)),
            ]
            :
            [
                .. _figure
                    .By.Select(name => _selection.Find(name).Name)
                    .Concat(_selection.Metrics.Length > 1 ? ["metric"] : [])
                    .Distinct(),
            ];
        string Label(ResultRow row) =>
            string.Join(
                ", ",
                by.Select(name => _selection.Text(name, row) is string value ? Labels.Entry(name, value) : null)
                    .OfType<string>()
            );
        IGrouping<string, ResultRow>[] groups = [.. _selection.Rows.GroupBy(Label)];
        if (groups.Length > MostCurves)
            throw new ExperimentException(
                $"there would be {groups.Length} curves, one for each {string.Join(" and ", by)}, and a figure holds {MostCurves}. Choose with {Example(by[^1])}, or draw a heat map with --heat."
            );

        CurveStyle[] styles = CurveStyle.For([
            .. groups.Select(group => Array.ConvertAll(by, name => _selection.Text(name, group.First()))),
        ]);
        Curve[] curves = [.. groups.Zip(styles, (group, style) => new Curve(group.Key, Branches([.. group]), style))];
        IEnumerable<ResultRow> exact = _figure.Overlays.HasFlag(Overlays.Exact)
            ? ExactValues.For(_selection.Rows)
            : _selection.Exact;
        List<Guide> guides =
        [
            .. exact
                .GroupBy(row => Label(row) + "|" + Identity(row))
                .Where(group => groups.Any(curve => Matches(curve.First(), group.First())))
                .Select(group => Guide(Overlays.Exact, "exact", group, row => row.Mean)),
        ];
        foreach ((int curve, IGrouping<string, ResultRow> group) in groups.Index())
        {
            bool approximate = group.First().TheoryIsApproximate;
            guides.Add(Guide(Overlays.Theory, approximate ? "approximate theory" : "theory", group, row => row.Theory));
            guides.Add(Guide(Overlays.Bounds, "lower bound", group, row => row.LowerBound) with { Curve = curve });
            guides.Add(Guide(Overlays.Bounds, "upper bound", group, row => row.UpperBound) with { Curve = curve });
        }

        Guide[] shown =
        [
            .. guides.Where(guide =>
                (guide.Kind == Overlays.Exact || _figure.Overlays.HasFlag(guide.Kind))
                && guide.Marks.Any(mark => !double.IsNaN(mark.Y))
            ),
        ];
        foreach (
            Overlays kind in Enum.GetValues<Overlays>()
                .Where(kind => (_figure.Overlays & kind) != 0 && shown.All(guide => guide.Kind != kind))
        )
            chart.Notes.Add($"these rows have no {kind.ToString().ToLowerInvariant()} values to overlay.");
        return chart with { Curves = curves, Guides = shown };
    }

    /// <summary>The model that a row stands for, apart from its place on the horizontal axis.</summary>
    private string Identity(ResultRow row) =>
        string.Join(
            '|',
            _selection.ModelColumns(row).Where(name => name != _x.Name).Select(name => _selection.Text(name, row))
        );

    private bool Matches(ResultRow simulated, ResultRow exact) =>
        _selection
            .ModelColumns(simulated)
            .Intersect(_selection.ModelColumns(exact))
            .All(name => name == _x.Name || _selection.Text(name, simulated) == _selection.Text(name, exact));

    private Guide Guide(Overlays kind, string label, IEnumerable<ResultRow> rows, Func<ResultRow, double?> value) =>
        new(
            kind,
            label,
            [.. rows.Select(row => Place(row, value(row))).DistinctBy(mark => mark.X).OrderBy(mark => mark.X)]
        );

    private Branch[] Branches(ResultRow[] rows)
    {
        string? mixed = _selection
            .Varying(rows)
            .FirstOrDefault(column => column.Name != _x.Name && (column.Name != "start" || _figure.Transient))
            .Name;

        // Where x is itself derived, such as the q2 that each λ leads to, the column behind it may vary.
        if (
            mixed is not null
            && !(_varying.All(column => column.Name != _x.Name) && rows.DistinctBy(X).Count() == rows.Length)
        )
            throw new ExperimentException(
                $"a curve would mix rows that differ in {mixed}. Add {mixed} to --by, or choose one with {Example(mixed)}."
            );
        Mark[][] starts =
        [
            .. rows.GroupBy(row => _x.Name == "start" ? null : row.Info.Start)
                .OrderBy(start => start.Key, StringComparer.Ordinal)
                .Select(start => start.Select(row => Place(row)).Distinct().OrderBy(mark => mark.X).ToArray()),
        ];
        if (starts.Any(marks => marks.DistinctBy(mark => mark.X).Count() < marks.Length))
            throw new ExperimentException(
                $"a curve would have two rows at one {_x.Name}. They differ in {Culprit(rows)}: "
                    + "choose with --where, or add the column to --by."
            );
        if (starts is not [Mark[] empty, Mark[] loaded])
            return [new(starts[0])];
        HashSet<double> covered = [.. empty.Where(mark => mark.Status == Status.Ok).Select(mark => mark.X)];
        return
        [
            new(empty),
            new([
                .. loaded.Select(mark =>
                    mark.Status == Status.Ok && covered.Contains(mark.X) ? mark with { Y = double.NaN } : mark
                ),
            ]),
        ];
    }

    /// <summary>What tells apart two rows at one place, given that no column which a user chose does.</summary>
    private string Culprit(ResultRow[] rows)
    {
        ResultRow[] twins = [.. rows.GroupBy(row => (X(row), row.Info.Start)).MaxBy(place => place.Count())!];
        IEnumerable<string> added = twins.SelectMany(row => row.Info.Columns.Added).Select(column => column.Name);
        return added.FirstOrDefault(name => twins.DistinctBy(row => _selection.Text(name, row)).Count() > 1)
            ?? "q2 or in how they were run";
    }

    private string Example(string column)
    {
        IEnumerable<string?> values = _selection.Rows.Select(row => _selection.ExactText(column, row));
        return $"--where {column}={values.FirstOrDefault(text => text is not null)}";
    }
}
