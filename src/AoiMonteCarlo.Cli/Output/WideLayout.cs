using AoiMonteCarlo.Results;
using AoiMonteCarlo.Text;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>A row per point. Column names have only letters, digits and _, so MATLAB and pgfplots take them as they are.</summary>
internal sealed class WideLayout
{
    private static readonly (string Suffix, Func<ResultRow, object?> Value)[] Parts =
    [
        ("", row => row.Mean),
        ("_low", row => row.CiLow),
        ("_high", row => row.CiHigh),
        ("_status", row => ResultColumns.Name(row.Status)),
        ("_theory", row => row.Theory),
        ("_lower_bound", row => row.LowerBound),
        ("_upper_bound", row => row.UpperBound),
        ("_diff", row => row.DiffMean),
        ("_diff_low", row => row.DiffLow),
        ("_diff_high", row => row.DiffHigh),
    ];

    private readonly Column[] _shared;
    private readonly ((string, string?, double?) Key, int Part)[] _cells;

    public WideLayout(ResultColumns columns, IEnumerable<ResultRow> rows)
    {
        // The first four parts are always there. The others are columns only where some point has them.
        const int always = 0b1111;
        OrderedDictionary<(string Metric, string? Node, double? Level), int> parts = [];
        foreach (ResultRow row in rows)
        {
            int present = parts.GetValueOrDefault(row.Key, always);
            for (int part = 4; part < Parts.Length; part++)
                present |= Parts[part].Value(row) is null ? 0 : 1 << part;
            parts[row.Key] = present;
        }

        bool network =
            columns.Parameters.Any(column => column.Name.Contains('.'))
            || parts.Keys.Any(key => key.Metric == "weighted_aoi" || key.Node is not (null or "data" or "sensor"));
        _shared = [.. columns.All.Where(column => column.PerPoint)];
        _cells =
        [
            .. parts.SelectMany(entry =>
                Enumerable
                    .Range(0, Parts.Length)
                    .Where(part => (entry.Value >> part & 1) == 1)
                    .Select(part => (entry.Key, part))
            ),
        ];
        ColumnFamily[] families =
        [
            .. _shared.Select(column => new ColumnFamily(column.Name, [""])),
            .. _cells
                .GroupBy(cell => cell.Key, cell => Parts[cell.Part].Suffix)
                .Select(metric => new ColumnFamily(Name(metric.Key, network), [.. metric])),
        ];
        (ColumnFamily Family, string Stem)[] named = [.. families.Zip(WideNames.Stems(families))];
        Header = [.. named.SelectMany(entry => entry.Family.Endings.Select(ending => entry.Stem + ending))];
        Renamed =
        [
            .. named
                .Where(entry => entry.Stem != WideNames.Plain(entry.Family.Stem))
                .Select(entry => $"{entry.Stem} for {entry.Family.Stem}"),
        ];
    }

    public string[] Header { get; }

    /// <summary>The names that had to be numbered, each with what it stands for.</summary>
    public IReadOnlyList<string> Renamed { get; }

    public object?[] Cells(ResultRow[] point)
    {
        Dictionary<(string, string?, double?), ResultRow> rows = point
            .DistinctBy(row => row.Key)
            .ToDictionary(row => row.Key);
        return
        [
            .. _shared.Select(column => column.Value(point[0])),
            .. _cells.Select(cell =>
                rows.TryGetValue(cell.Key, out ResultRow? row) ? Parts[cell.Part].Value(row) : null
            ),
        ];
    }

    private static string Name((string Metric, string? Node, double? Level) key, bool network) =>
        key.Metric
        + (network && key.Node is not null ? "_" + key.Node : "")
        + (key.Level is double level ? "_" + Numbers.Text(level) : "");
}
