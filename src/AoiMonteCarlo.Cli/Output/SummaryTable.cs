using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>
/// The table for people: a row per point, with what varies and the main metrics. What all points share stands above it.
/// </summary>
internal sealed class SummaryTable(ResultColumns columns, bool showsEveryMetric, int mostPoints, TextWriter output)
{
    // With many tail measures a page is shorter, so that it still fits in memory.
    private const int PageRows = 50_000;

    private readonly List<ResultRow[]> _page = [];
    private long _points;
    private long _rowsOnPage;

    public bool IsFull => _points >= mostPoints;

    public void Add(ResultRow[] point)
    {
        _points++;
        if (_points > mostPoints)
            return;
        ResultRow[] shown = showsEveryMetric ? point : MainRows.Of(point);
        _page.Add(shown);
        _rowsOnPage += shown.Length;
        if (_page.Count == TextTable.PageLength || _rowsOnPage >= PageRows)
            WritePage();
    }

    /// <summary>Counts points that it would not show.</summary>
    public void Pass(long points) => _points += points;

    public void Finish()
    {
        WritePage();
        if (_points > mostPoints)
            output.WriteLine($"... and {_points - mostPoints} more points, which aoimc show prints from the file.");
    }

    /// <summary>The statuses behind a point's starred estimates.</summary>
    private static string Doubts(ResultRow[] point)
    {
        IEnumerable<string> statuses = point
            .Where(row => row.Status != Status.Ok && row.Mean is not null)
            .Select(row => ResultColumns.Name(row.Status));
        return string.Join(", ", statuses.Distinct());
    }

    private static bool HasText(TextColumn column) => column.Cells.Any(cell => cell.Length > 0);

    private void WritePage()
    {
        if (_page.Count == 0)
            return;
        PointLabels labels = new(columns, _page);
        IEnumerable<TextColumn> metrics = MetricColumns.Of(_page, showsEveryMetric);
        TextColumn statuses = new("* status", [.. _page.Select(Doubts)], AlignLeft: true);
        TextColumn[] table = [.. labels.Varying, .. metrics.Append(statuses).Where(HasText)];

        output.WriteLine(ControlCharacters.EscapeAll(string.Join(", ", labels.Shared)) + "\n");
        TextTable.Write(output, table);
        if (MetricColumns.Legend(table) is string legend)
            output.WriteLine("\n" + legend);
        _page.Clear();
        _rowsOnPage = 0;
    }
}

/// <summary>Chooses what the summary table shows of a point when the user has chosen no metrics.</summary>
internal static class MainRows
{
    // With columns for more nodes than this, a line would be too wide to read.
    private const int MostNodes = 4;

    public static ResultRow[] Of(ResultRow[] point)
    {
        ResultRow first = point[0];
        bool network = !first.IsOfTwoNodes;
        bool crowded =
            point.Where(row => row.Metric is "aoi" or "queue").DistinctBy(row => row.Node).Count() > MostNodes;
        ResultRow[] main = Array.FindAll(point, row => crowded ? IsMainInCrowd(row, first) : IsMain(row, network));
        return main.Length > 0 ? main : point;
    }

    private static bool IsMain(ResultRow row, bool network) =>
        row.Metric switch
        {
            "weighted_aoi" or "aoi" or "queue" or "service_rate" or "max_stable_lambda" or "mpr_strength" => true,
            "peak_aoi" => !network,
            "drop_probability" => row.Mean > 0,
            _ => row.Level is not null || MetricKinds.IsTyped(row.Metric),
        };

    private static bool IsMainInCrowd(ResultRow row, ResultRow first)
    {
        bool isShare = row.Metric.StartsWith("share_", StringComparison.Ordinal);
        bool isOfSystem = row.Metric == "weighted_aoi" || (row.Node is null && MetricKinds.IsTyped(row.Metric));
        return isOfSystem || (row.Node == first.Node && !isShare);
    }
}
