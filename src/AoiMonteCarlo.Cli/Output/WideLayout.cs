using AoiMonteCarlo.Experiments;
using RowKey = (string Metric, string? Node, double? Level);

namespace AoiMonteCarlo.Cli.Output;

/// <summary>
/// A row per point. Column names have only letters, digits and _, so MATLAB and pgfplots take them as they are.
/// </summary>
internal sealed class WideLayout
{
    // The estimate, its ends and its status. The other parts are columns only where some point has them.
    private const int StandingParts = 4;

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
    private readonly (RowKey Key, int Part)[] _cells;
    private readonly Column[] _later;
    private readonly (RowKey Key, Column Column)[] _laterOfRows;

    public WideLayout(ResultColumns columns, IEnumerable<ResultRow[]> points)
    {
        OrderedDictionary<RowKey, int> partMasks = [];
        List<Column> ofPoints = [.. columns.Later];
        foreach (ResultRow[] point in points)
        {
            NoteParts(point, partMasks);
            ofPoints.RemoveAll(column => !column.PerPoint && point.DistinctBy(column.Value).Count() > 1);
        }

        _shared = [.. columns.All.Except(columns.Later).Where(column => column.PerPoint)];
        _cells = [.. partMasks.SelectMany(entry => CellsOf(entry.Key, entry.Value))];

        // An added column that differs within a point needs a column for each of its rows.
        _later = [.. ofPoints];
        _laterOfRows =
        [
            .. columns.Later.Except(_later).SelectMany(_ => partMasks.Keys, (column, key) => (key, column)),
        ];

        bool hasNodeParameters = columns.Parameters.Any(column => column.Name.Contains('.'));
        ColumnFamily[] families = Families(network: hasNodeParameters || partMasks.Keys.Any(IsOfNetwork));
        List<string> header = [];
        List<string> renamed = [];
        foreach ((ColumnFamily family, string stem) in families.Zip(WideNames.Stems(families)))
        {
            header.AddRange(family.Endings.Select(ending => stem + ending));
            if (stem != WideNames.Plain(family.Stem))
                renamed.Add($"{stem} for {family.Stem}");
        }

        Header = [.. header];
        Renamed = renamed;
    }

    public string[] Header { get; }

    /// <summary>The names that had to be numbered, each with what it stands for.</summary>
    public IReadOnlyList<string> Renamed { get; }

    public object?[] Cells(ResultRow[] point)
    {
        Dictionary<RowKey, ResultRow> rows = point.DistinctBy(row => row.Key).ToDictionary(row => row.Key);
        return
        [
            .. _shared.Select(column => column.Value(point[0])),
            .. _cells.Select(cell => OfRow(cell.Key, Parts[cell.Part].Value)),
            .. _later.Select(column => column.Value(point[0])),
            .. _laterOfRows.Select(cell => OfRow(cell.Key, cell.Column.Value)),
        ];

        object? OfRow(RowKey key, Func<ResultRow, object?> value) =>
            rows.TryGetValue(key, out ResultRow? row) ? value(row) : null;
    }

    /// <summary>Sets, for each row's key, a bit for each part that gets a column.</summary>
    private static void NoteParts(ResultRow[] rows, OrderedDictionary<RowKey, int> masks)
    {
        const int standingMask = (1 << StandingParts) - 1;
        foreach (ResultRow row in rows)
        {
            int mask = masks.GetValueOrDefault(row.Key, standingMask);
            for (int part = StandingParts; part < Parts.Length; part++)
            {
                if (Parts[part].Value(row) is not null)
                    mask |= 1 << part;
            }
            masks[row.Key] = mask;
        }
    }

    private static IEnumerable<(RowKey Key, int Part)> CellsOf(RowKey key, int partMask) =>
        Enumerable.Range(0, Parts.Length).Where(part => (partMask & (1 << part)) != 0).Select(part => (key, part));

    private static bool IsOfNetwork(RowKey key) =>
        key.Metric == "weighted_aoi" || key.Node is not (null or "data" or "sensor");

    private ColumnFamily[] Families(bool network)
    {
        IEnumerable<ColumnFamily> shared = _shared.Select(column => new ColumnFamily(column.Name, [""]));
        IEnumerable<ColumnFamily> metrics = _cells
            .GroupBy(cell => cell.Key, cell => Parts[cell.Part].Suffix)
            .Select(suffixes => new ColumnFamily(Stem(suffixes.Key), [.. suffixes]));
        IEnumerable<string> later =
        [
            .. _later.Select(column => column.Name),
            .. _laterOfRows.Select(cell => $"{Stem(cell.Key)}_{cell.Column.Name}"),
        ];
        return [.. shared, .. metrics, .. later.Select(name => new ColumnFamily(name, [""], GivesWay: true))];

        string Stem(RowKey key) => RowNames.Join(key, network, beforeNode: "_", beforeLevel: "_");
    }
}

/// <summary>
/// A column, or a metric's columns, before each has a name of its own: a stem, and an ending for each.
/// </summary>
/// <param name="GivesWay">Whether the others keep their names beside it, as they have them without it.</param>
internal sealed record ColumnFamily(string Stem, string[] Endings, bool GivesWay = false);

/// <summary>Gives every column of a wide table a distinct name of letters, digits and _.</summary>
internal static class WideNames
{
    /// <summary>
    /// The stem of each family. One whose columns would clash with an earlier family's gets _2, _3 and so on. A name
    /// that is plain as typed comes before one that was made so, and a short one before a longer that extends it.
    /// </summary>
    public static string[] Stems(IReadOnlyList<ColumnFamily> families)
    {
        string[] stems = [.. families.Select(family => Plain(family.Stem))];
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        int[] byClaim =
        [
            .. Enumerable
                .Range(0, stems.Length)
                .OrderBy(i => families[i].GivesWay)
                .ThenBy(i => stems[i].Length)
                .ThenBy(i => stems[i] != families[i].Stem),
        ];
        // All that can keep their names do so first, so that a numbered name never takes another's.
        int[] clashing = [.. byClaim.Where(i => !TryTake(stems[i], families[i]))];
        foreach (int i in clashing)
        {
            int number = 2;
            while (!TryTake($"{stems[i]}_{number}", families[i]))
                number++;
            stems[i] = $"{stems[i]}_{number}";
        }
        return stems;

        bool TryTake(string stem, ColumnFamily family)
        {
            string[] names = Array.ConvertAll(family.Endings, ending => stem + ending);
            if (names.Any(taken.Contains))
                return false;
            taken.UnionWith(names);
            return true;
        }
    }

    public static string Plain(string name) =>
        string.Concat(name.Select(letter => char.IsLetterOrDigit(letter) ? letter : '_'));
}
