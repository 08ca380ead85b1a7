using System.Globalization;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>The table for people: a row per point, with what varies and the main metrics. What all points share stands above it.</summary>
internal sealed class SummaryTable(ResultColumns columns, bool showsEveryMetric, int mostPoints, TextWriter output)
{
    private const int PageLength = 2000,
        MostNodes = 4;

    // With many tail measures a page is shorter, so that it still fits in memory.
    private const int PageRows = 50_000;

    private readonly List<ResultRow[]> _page = [];
    private long _points,
        _rowsOnPage;

    public void Add(ResultRow[] point)
    {
        if (++_points > mostPoints)
            return;
        _page.Add(showsEveryMetric ? point : MainRows(point));
        _rowsOnPage += _page[^1].Length;
        if (_page.Count == PageLength || _rowsOnPage >= PageRows)
            WritePage();
    }

    public void Finish()
    {
        WritePage();
        if (_points > mostPoints)
            output.WriteLine($"... and {_points - mostPoints} more points, which aoimc show prints from the file.");
    }

    private static bool IsNetwork(ResultRow row) => row["lambda"] is null;

    private static ResultRow[] MainRows(ResultRow[] point)
    {
        bool network = IsNetwork(point[0]),
            crowded = point.Count(row => row.Metric is "aoi" or "queue") > MostNodes;
        ResultRow[] main = Array.FindAll(point, row => row.Metric switch
            {
                "weighted_aoi" => true,
                _ when crowded => row.Node == point[0].Node,
                "aoi" or "queue" or "service_rate" or "max_stable_lambda" or "mpr_strength" => true,
                "peak_aoi" => !network,
                "drop_probability" => row.Mean > 0,
                _ => row.Level is not null,
            } && !(crowded && row.Metric.StartsWith("share_", StringComparison.Ordinal)));
        return main.Length > 0 ? main : point;
    }

    private static string Estimate(ResultRow? row) =>
        row switch
        {
            null => "",
            { Mean: null } => ResultColumns.Name(row.Status),
            { Metric: "mpr_strength", Mean: double strength } =>
                $"{Numbers.Rounded(strength)} {(strength > 1 ? "strong" : "weak")}",
            _ => Digits.Interval(row.Mean.Value, row.CiLow, row.CiHigh) + (row.Status == Status.Ok ? "" : " *"),
        };

    /// <summary>Rounding must not show a policy that sits on the bound as below it.</summary>
    private static string Gap(ResultRow? row) =>
        row is { Mean: double mean, LowerBound: double least }
            ? (Math.Round(100 * (mean / least - 1), 1) + 0.0).ToString("0.0", CultureInfo.InvariantCulture) + "%"
            : "";

    private static string Theory(ResultRow? row) =>
        row?.Theory is double theory ? (row.TheoryIsApproximate ? "≈" : "") + Numbers.Rounded(theory, 5) : "";

    /// <summary>Pads cells so that their ± signs line up.</summary>
    private static string[] AlignSigns(string[] cells)
    {
        static int Tail(string cell) => cell.IndexOfAny(['±', '[', '*']) is > 0 and int at ? cell.Length - at + 1 : 0;
        int longest = cells.Max(Tail);
        return Array.ConvertAll(cells, cell => cell + new string(' ', longest - Tail(cell)));
    }

    /// <summary>A column that another program added does so if it has one value in each point.</summary>
    private bool LabelsPoints(Column column) =>
        columns.Added.Any(added => added.Name == column.Name)
            ? _page.All(point => point.DistinctBy(column.Value).Count() == 1)
            : column.PerPoint && column.Name != "point";

    private void WritePage()
    {
        if (_page.Count == 0)
            return;
        List<string> shared = [];
        List<TextColumn> table = [];
        foreach (Column column in columns.All.Where(LabelsPoints))
        {
            bool size = column.Name is "replicas" or "warmup" or "confidence";
            string?[] cells =
            [
                .. _page.Select(point =>
                    !size && GivenColumns.IsDerived(column, point[0]) ? null : GivenColumns.Text(column, point[0])
                ),
            ];
            string[] values = [.. cells.OfType<string>().Distinct()];
            if (column.Name == "warmup" && values.Length > 1)
                shared.Add(
                    $"warmup {_page.Min(point => point[0].Info.Warmup)} to {_page.Max(point => point[0].Info.Warmup)}"
                );
            else if (values.Length > 1 || column.Name == "policy")
                table.Add(
                    new(column.Name, Array.ConvertAll(cells, cell => cell ?? ""), AlignLeft: column is Column<string?>)
                );
            else if (values is [string value] && value != Setting.Unlimited)
                shared.Add($"{column.Name} {value}");
        }

        table.AddRange(MetricColumns().Where(column => column.Cells.Any(cell => cell.Length > 0)));
        string[] doubts =
        [
            .. _page.Select(point =>
                string.Join(
                    ", ",
                    point
                        .Where(row => row.Status != Status.Ok && row.Mean is not null)
                        .Select(row => ResultColumns.Name(row.Status))
                        .Distinct()
                )
            ),
        ];
        if (doubts.Any(doubt => doubt.Length > 0))
            table.Add(new("* status", doubts, AlignLeft: true));

        output.WriteLine(string.Join(", ", shared) + "\n");
        TextTable.Write(output, table);
        if (table.Any(column => column.Heading == "gap"))
            output.WriteLine(
                "\ngap: above the least that any stable policy can reach."
                    + (
                        table.Any(column => column.Cells.Any(cell => cell.StartsWith('≈')))
                            ? " ≈: the paper's formula, approximate for AoI."
                            : ""
                    )
            );
        _page.Clear();
        _rowsOnPage = 0;
    }

    /// <summary>
    /// The columns of every row on the page, in the order that a run gives them, whichever point has them.
    /// </summary>
    private IEnumerable<TextColumn> MetricColumns()
    {
        Dictionary<(string, string?, double?), ResultRow>[] points =
        [
            .. _page.Select(point => point.DistinctBy(row => row.Key).ToDictionary(row => row.Key)),
        ];
        // Where some networks are too large to show their nodes, the columns for the others' would be mostly blank.
        bool weightedOnly =
            !showsEveryMetric
            && _page.All(point => point[0].Metric == "weighted_aoi")
            && _page.Any(point => point.All(row => row.Node is null));
        ResultRow[] metrics =
        [
            .. _page
                .SelectMany(point => point)
                .DistinctBy(row => row.Key)
                .Where(row => !weightedOnly || row.Node is null)
                .GroupBy(row => row.Metric == "weighted_aoi" ? "" : row.Node)
                .OrderBy(node => node.Min(row => MetricKinds.Place(row.Metric)))
                .SelectMany(node => node.OrderBy(row => MetricKinds.Place(row.Metric)).ThenBy(row => row.Level)),
        ];
        return metrics.SelectMany(first =>
            MetricColumns(
                first,
                Array.ConvertAll(points, point => point.GetValueOrDefault(first.Key)),
                isHeadline: first.Metric == metrics[0].Metric
            )
        );
    }

    private IEnumerable<TextColumn> MetricColumns(ResultRow first, ResultRow?[] rows, bool isHeadline)
    {
        string node = IsNetwork(first) && first.Node is not null ? " " + first.Node : "",
            level = first.Level is double number ? " " + Numbers.Text(number) : "";
        yield return new(first.Metric + node + level, AlignSigns(Array.ConvertAll(rows, Estimate)));
        yield return new("gap", Array.ConvertAll(rows, Gap));
        if (showsEveryMetric || isHeadline)
        {
            yield return new("theory", Array.ConvertAll(rows, Theory));
            yield return new(
                "diff",
                AlignSigns(
                    Array.ConvertAll(rows, row =>
                        row?.DiffMean is double diff ? Digits.Interval(diff, row.DiffLow, row.DiffHigh) : ""
                    )
                )
            );
        }
    }
}
