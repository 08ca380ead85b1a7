using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Experiments;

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
