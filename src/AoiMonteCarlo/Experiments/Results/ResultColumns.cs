using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Experiments;

/// <summary>A column of the result table. <see cref="PerPoint"/> says that all rows of a point share a value.</summary>
internal abstract record Column(string Name, bool PerPoint)
{
    public abstract object? Value(ResultRow row);
}

internal sealed record Column<T>(string Name, bool PerPoint, Func<ResultRow, T> Get) : Column(Name, PerPoint)
{
    public override object? Value(ResultRow row) => Get(row);
}

/// <summary>A column that another program added. It can be shown, tested and plotted, and parts no points.</summary>
internal readonly record struct AddedColumn(string Name, ValueKind Kind);

/// <summary>The columns of a result table, which are the same in Parquet, CSV and JSON.</summary>
internal sealed class ResultColumns
{
    private static readonly string[] StatusNames =
    [
        "ok",
        "not_converged",
        "metastable",
        "unstable",
        "no_events",
        "unsupported",
        "invalid",
    ];
    private static readonly string[] MethodNames = ["plain", "control", "exact"];

    private static readonly Column[] Before =
    [
        OfPoint<string?>("point", row => row.Point),
        OfPoint<string?>("policy", row => row.Policy),
        OfPoint<string?>("channel", row => row.Channel),
    ];

    private static readonly Column[] After =
    [
        OfPoint("start", row => row.Info.Start),
        OfPoint("seed", row => row.Info.Seed),
        OfPoint("replicas", row => row.Info.Replicas),
        OfPoint("slots", row => row.Info.Slots),
        OfPoint("warmup", row => row.Info.Warmup),
        OfPoint("confidence", row => row.Info.Confidence),
        OfRow<string?>("method", row => MethodNames[(int)row.Method]),
        OfRow<string?>("metric", row => row.Metric),
        OfRow("node", row => row.Node),
        OfRow("level", row => row.Level),
        OfRow("mean", row => row.Mean),
        OfRow("std_error", row => row.StdError),
        OfRow("ci_low", row => row.CiLow),
        OfRow("ci_high", row => row.CiHigh),
        OfRow<string?>("status", row => Name(row.Status)),
        OfRow("theory", row => row.Theory),
        OfRow("lower_bound", row => row.LowerBound),
        OfRow("upper_bound", row => row.UpperBound),
        OfRow("diff_mean", row => row.DiffMean),
        OfRow("diff_low", row => row.DiffLow),
        OfRow("diff_high", row => row.DiffHigh),
    ];

    private readonly Dictionary<string, int> _parameterIndices;

    /// <param name="formulaKeys">The parameters that have <see cref="FormulaColumns"/>.</param>
    public ResultColumns(
        IReadOnlyList<ParameterColumn> parameters,
        IEnumerable<string>? formulaKeys = null,
        IReadOnlyList<AddedColumn>? added = null
    )
    {
        Parameters = parameters;
        FormulaKeys = [.. formulaKeys ?? []];
        Added = added ?? [];
        _parameterIndices = parameters.Index().ToDictionary(column => column.Item.Name, column => column.Index);
        Reason = OfRow(
            ReasonName(parameters.Select(column => column.Name).Concat(Added.Select(column => column.Name))),
            row => row.Reason
        );
        Later = [.. FormulaKeys.Select(FormulaOf), .. Added.Select(AddedAt)];
        All = [.. Before, .. parameters.Select(ParameterAt), .. After, Reason, .. Later];
    }

    /// <summary>The columns that every result table is written with.</summary>
    public static ResultColumns Standing => new([.. Scenario.Empty.Columns]);

    public IReadOnlyList<ParameterColumn> Parameters { get; }

    public IReadOnlyList<string> FormulaKeys { get; }

    public IReadOnlyList<AddedColumn> Added { get; }

    /// <summary>Files before format 6 lack it. It follows the usual ones, so none has changed its place.</summary>
    public Column Reason { get; }

    /// <summary>The columns of formulas, and then the added ones.</summary>
    public IReadOnlyList<Column> Later { get; }

    public IReadOnlyList<Column> All { get; }

    private Dictionary<string, string> TypedNames =>
        field ??= Grids.SelectMany(grid => grid.Scenario.TypedNames).DistinctBy(name => name.Name).ToDictionary();

    /// <summary>None where the experiment is not known.</summary>
    public IReadOnlyList<Grid> Grids { get; init; } = [];

    /// <summary>The columns of the first grid, and then those that later ones add.</summary>
    public static ResultColumns Of(params IReadOnlyList<Grid> grids) =>
        new(
            [.. grids.SelectMany(grid => grid.Parameters).DistinctBy(column => column.Name)],
            FormulaColumns.KeysIn(grids)
        )
        {
            Grids = grids,
        };

    /// <summary>A user's own column keeps the name <c>reason</c>, and ours then gives way.</summary>
    public static string ReasonName(IEnumerable<string> taken)
    {
        string name = "reason";
        while (taken.Contains(name))
            name = "status_" + name;
        return name;
    }

    public static bool IsFixed(string name) => Before.Concat(After).Any(column => column.Name == name);

    public static string Name(Status status) => StatusNames[(int)status];

    public static Status? StatusNamed(string? name) => (Status?)PlaceIn(StatusNames, name);

    public static Method? MethodNamed(string? name) => (Method?)PlaceIn(MethodNames, name);

    public int? IndexOf(string parameter) => _parameterIndices.TryGetValue(parameter, out int index) ? index : null;

    /// <summary>The parameter whose formulas a column holds, or null for any other column.</summary>
    public string? FormulaKeyOf(Column column) =>
        FormulaKeys.FirstOrDefault(key => FormulaColumns.NameFor(key) == column.Name);

    /// <summary>A point's rows under these columns. One that the rows lack is null.</summary>
    public ResultRow[] Adopt(ResultRow[] point)
    {
        PointInfo info = point[0].Info;
        if (info.Columns.Parameters.SequenceEqual(Parameters))
            return point;

        info = info with
        {
            Columns = this,
            Parameters = [.. Parameters.Select(column => info.Parameter(column.Name) ?? double.NaN)],
        };
        return Array.ConvertAll(point, row => row.Under(info));
    }

    /// <summary>
    /// For people to read: a parameter as the user spelt it, or a metric that was not spelt plainly. Else null.
    /// </summary>
    public string? Typed(string name) => TypedNames.GetValueOrDefault(name);

    /// <summary>A column's or a metric's name for people to read.</summary>
    public string Title(string name) => Typed(name) ?? name;

    public Column? TryFind(string name) =>
        All.FirstOrDefault(column => column.Name == name)
        ?? All.FirstOrDefault(column => Names.Comparer.Equals(column.Name, name))
        ?? All.FirstOrDefault(column => Names.Spelt(column.Name) == Names.Spelt(name))
        ?? All.FirstOrDefault(column => Spelling.Folded(column.Name) == Spelling.Folded(Spelling.Plain(name)));

    /// <exception cref="ExperimentException">There is no such column.</exception>
    public Column Find(string name)
    {
        if (TryFind(name) is Column found)
            return found;
        string suggestion = Names.Suggest(name, All.Select(column => column.Name));
        throw new ExperimentException($"there is no column '{Names.Clip(name)}'.{suggestion}");
    }

    private static int? PlaceIn(string[] names, string? name) =>
        Array.IndexOf(names, name) is >= 0 and int place ? place : null;

    private static Column<T> OfPoint<T>(string name, Func<ResultRow, T> get) => new(name, PerPoint: true, get);

    private static Column<T> OfRow<T>(string name, Func<ResultRow, T> get) => new(name, PerPoint: false, get);

    private static Column FormulaOf(string key) => OfPoint(FormulaColumns.NameFor(key), row => row.Info.Formula(key));

    private static Column AddedAt(AddedColumn column, int index) =>
        column.Kind switch
        {
            ValueKind.Word => OfRow(column.Name, row => (string?)row.Added[index]),
            ValueKind.Whole => OfRow(column.Name, row => (long?)row.Added[index]),
            _ => OfRow(column.Name, row => (double?)row.Added[index]),
        };

    private static Column ParameterAt(ParameterColumn parameter, int index) =>
        parameter.Choice is Setting choice
            ? OfPoint(parameter.Name, row =>
                row.Info.Parameter(index) is double place ? choice.Words[(int)place] : null
            )
        : parameter.IsWhole ? OfPoint(parameter.Name, row => (long?)row.Info.Parameter(index))
        : OfPoint(parameter.Name, row => row.Info.Parameter(index));
}
