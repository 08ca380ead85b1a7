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
