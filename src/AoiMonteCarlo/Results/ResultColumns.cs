using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Results;

/// <summary>A column of the result table. <see cref="PerPoint"/> says that all rows of a point share its value.</summary>
internal abstract record Column(string Name, bool PerPoint)
{
    public abstract object? Value(ResultRow row);
}

internal sealed record Column<T>(string Name, bool PerPoint, Func<ResultRow, T> Get) : Column(Name, PerPoint)
{
    public override object? Value(ResultRow row) => Get(row);
}

/// <summary>A numeric axis as a column.</summary>
internal readonly record struct ParameterColumn(string Name, bool IsWhole);

/// <summary>
/// A column that another program added. It can be shown, tested and plotted, and tells no points apart.
/// </summary>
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
    ];
    private static readonly string[] MethodNames = ["plain", "control", "exact"];

    private static readonly Column[] Before =
    [
        new Column<string?>("point", true, row => row.Point),
        new Column<string?>("policy", true, row => row.Policy),
        new Column<string?>("channel", true, row => row.Channel),
    ];

    private static readonly Column[] After =
    [
        new Column<string?>("start", true, row => row.Info.Start),
        new Column<long?>("seed", true, row => row.Info.Seed),
        new Column<long?>("replicas", true, row => row.Info.Replicas),
        new Column<long?>("slots", true, row => row.Info.Slots),
        new Column<long?>("warmup", true, row => row.Info.Warmup),
        new Column<double?>("confidence", true, row => row.Info.Confidence),
        new Column<string?>("method", false, row => MethodNames[(int)row.Method]),
        new Column<string?>("metric", false, row => row.Metric),
        new Column<string?>("node", false, row => row.Node),
        new Column<double?>("level", false, row => row.Level),
        new Column<double?>("mean", false, row => row.Mean),
        new Column<double?>("std_error", false, row => row.StdError),
        new Column<double?>("ci_low", false, row => row.CiLow),
        new Column<double?>("ci_high", false, row => row.CiHigh),
        new Column<string?>("status", false, row => Name(row.Status)),
        new Column<double?>("theory", false, row => row.Theory),
        new Column<double?>("lower_bound", false, row => row.LowerBound),
        new Column<double?>("upper_bound", false, row => row.UpperBound),
        new Column<double?>("diff_mean", false, row => row.DiffMean),
        new Column<double?>("diff_low", false, row => row.DiffLow),
        new Column<double?>("diff_high", false, row => row.DiffHigh),
    ];

    private readonly Dictionary<string, int> _parameterIndices;

    public ResultColumns(IReadOnlyList<ParameterColumn> parameters, IReadOnlyList<AddedColumn>? added = null)
    {
        Parameters = parameters;
        Added = added ?? [];
        _parameterIndices = parameters
            .Index()
            .ToDictionary(parameter => parameter.Item.Name, parameter => parameter.Index);
        All = [.. Before, .. parameters.Select(ParameterAt), .. After, .. Added.Select(AddedAt)];
    }

    public IReadOnlyList<ParameterColumn> Parameters { get; }

    public IReadOnlyList<AddedColumn> Added { get; }

    public IReadOnlyList<Column> All { get; }

    public static ResultColumns For(Experiment experiment) =>
        new([
            .. KnownSettings.StandingAxes.Select(setting => new ParameterColumn(
                setting.Column,
                setting.Kind == ValueKind.Whole
            )),
            .. experiment.OwnParameters.Select(setting => new ParameterColumn(setting.Column, IsWhole: false)),
            .. experiment.Nodes.SelectMany(node =>
                node.Keys.Select(key => new ParameterColumn(node.Column(key), key.Kind == ValueKind.Whole))
            ),
        ]);

    public static bool IsFixed(string name) => Before.Concat(After).Any(column => column.Name == name);

    public static string Name(Status status) => StatusNames[(int)status];

    public static Status? StatusNamed(string? name) =>
        Array.IndexOf(StatusNames, name) is >= 0 and int index ? (Status)index : null;

    public static Method? MethodNamed(string? name) =>
        Array.IndexOf(MethodNames, name) is >= 0 and int index ? (Method)index : null;

    public int IndexOf(string parameter) => _parameterIndices[parameter];

    public Column? TryFind(string name) =>
        All.FirstOrDefault(column => column.Name == name)
        ?? All.FirstOrDefault(column => Names.Comparer.Equals(column.Name, name))
        ?? All.FirstOrDefault(column => Names.Spelt(column.Name) == Names.Spelt(name));

    public Column Find(string name) =>
        TryFind(name)
        ?? throw new ExperimentException(
            $"there is no column '{Names.Clip(name)}'.{Names.Suggest(name, All.Select(column => column.Name))}"
        );

    private static Column AddedAt(AddedColumn column, int index) =>
        column.Kind switch
        {
            ValueKind.Word => new Column<string?>(column.Name, false, row => (string?)row.Added[index]),
            ValueKind.Whole => new Column<long?>(column.Name, false, row => (long?)row.Added[index]),
            _ => new Column<double?>(column.Name, false, row => (double?)row.Added[index]),
        };

    private static Column ParameterAt(ParameterColumn parameter, int index) =>
        parameter.IsWhole
            ? new Column<long?>(parameter.Name, true, row =>
                row.Info.Parameters[index] is var value && double.IsNaN(value) ? null : (long)value
            )
            : new Column<double?>(parameter.Name, true, row =>
                row.Info.Parameters[index] is var value && double.IsNaN(value) ? null : value
            );
}
