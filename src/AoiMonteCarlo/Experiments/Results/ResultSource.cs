using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Experiments;

/// <summary>Results that are read a point at a time, as often as needed, and so never all in memory.</summary>
internal sealed record ResultSource(
    Manifest? Manifest,
    ResultColumns Columns,
    IEnumerable<ResultRow[]> Points,
    bool IsPartial = false
)
{
    /// <summary>
    /// The experiment that the rows came from, which a copy that another program saved may still name.
    /// </summary>
    public Manifest? Origin { get; init; } = Manifest;

    /// <summary>Whether an unfinished run has more points, which damage to its journal hides.</summary>
    public bool IsDamaged { get; init; }

    /// <summary>The columns that another program added, and that cannot be read.</summary>
    public string[] PassedOver { get; init; } = [];

    public static ResultSource Of(ResultTable table) =>
        new(table.Manifest, table.Columns, ByPoint(table), table.IsPartial);

    /// <summary>Splits rows into points. The rows of a point share one <see cref="PointInfo"/>.</summary>
    public static IEnumerable<ResultRow[]> ByPoint(IEnumerable<ResultRow> rows)
    {
        List<ResultRow> point = [];
        foreach (ResultRow row in rows)
        {
            if (point.Count > 0 && !ReferenceEquals(point[0].Info, row.Info))
            {
                yield return [.. point];
                point.Clear();
            }

            point.Add(row);
        }

        if (point.Count > 0)
            yield return [.. point];
    }
}

/// <summary>Brings each point's rows together again after another program has sorted the table.</summary>
internal static class ScatteredRows
{
    /// <summary>A table whose points are whole is passed on as it is, and only any other is held in memory.</summary>
    public static IEnumerable<ResultRow[]> Gather(IEnumerable<ResultRow[]> pieces)
    {
        HashSet<ulong> seen = [];
        bool whole = pieces.All(piece => seen.Add(piece[0].Info.Fingerprint()));
        return whole
            ? pieces
            : [.. pieces.SelectMany(piece => piece).GroupBy(row => row.Info, PointInfo.ByValue).SelectMany(Split)];
    }

    /// <summary>A metric that comes twice, as where two tables were joined, belongs to a second point.</summary>
    private static IEnumerable<ResultRow[]> Split(IEnumerable<ResultRow> rows) =>
        rows.GroupBy(row => row.Key)
            .SelectMany(copies => copies.Index())
            .GroupBy(copy => copy.Index, copy => copy.Item)
            .Select(point => point.OrderBy(row => MetricKinds.Place(row.Metric)).ThenBy(row => row.Level).ToArray());
}
