using System.Globalization;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Model;
using RowKey = (string Metric, string? Node, double? Level);

namespace AoiMonteCarlo.Cli.Output;

/// <summary>The summary table's estimates, each with its gap, theory and difference.</summary>
internal static class MetricColumns
{
    // Enough to hold against the estimate beside it.
    private const int TheoryDigits = 5;

    private const string GapHeading = "gap";

    /// <summary>
    /// The columns of every row on the page, in the order that a run gives them, whichever point has them.
    /// </summary>
    public static IEnumerable<TextColumn> Of(IReadOnlyList<ResultRow[]> page, bool showsEveryMetric)
    {
        Dictionary<RowKey, ResultRow>[] points = [.. page.Select(ByKey)];
        ResultRow[] samples = OneRowPerColumn(page, showsEveryMetric);

        // Beside the optimum itself, the distance from a bound would only mislead.
        bool hasOptimum = page.Any(point => point.Any(row => row.Policy == Decisions.OptimalPolicy));
        foreach (ResultRow sample in samples)
        {
            ResultRow?[] rows = Array.ConvertAll(points, point => point.GetValueOrDefault(sample.Key));
            string heading = RowNames.Title(sample, beforeNode: " ", beforeLevel: " ");
            yield return new(heading, AlignSigns(Array.ConvertAll(rows, Estimate)));
            if (!hasOptimum)
                yield return new(GapHeading, Array.ConvertAll(rows, Gap));

            bool isHeadline = sample.Metric == samples[0].Metric || sample.Metric == Declarations.Objective;
            if (showsEveryMetric || isHeadline)
            {
                yield return new("theory", Array.ConvertAll(rows, Theory));
                yield return new("diff", AlignSigns(Array.ConvertAll(rows, Difference)));
            }
        }
    }

    /// <summary>The line that explains a table's gaps and approximations, or null if it has no gaps.</summary>
    public static string? Legend(IReadOnlyList<TextColumn> table)
    {
        if (!table.Any(column => column.Heading == GapHeading))
            return null;
        const string gap = "gap: above a lower bound that no stable policy can beat.";
        bool approximates = table.Any(column => column.Cells.Any(cell => cell.StartsWith('≈')));
        return approximates ? gap + " ≈: the paper's formula, approximate for AoI." : gap;
    }

    private static Dictionary<RowKey, ResultRow> ByKey(ResultRow[] point) =>
        point.DistinctBy(row => row.Key).ToDictionary(row => row.Key);

    private static ResultRow[] OneRowPerColumn(IReadOnlyList<ResultRow[]> page, bool showsEveryMetric)
    {
        // Where some networks are too large to show their nodes, the columns for the others' would be mostly blank.
        bool weightedOnly =
            !showsEveryMetric
            && page.All(point => point[0].Metric == "weighted_aoi")
            && page.Any(point => point.All(row => row.Node is null));
        IEnumerable<ResultRow> samples = page.SelectMany(point => point)
            .DistinctBy(row => row.Key)
            .Where(row => !weightedOnly || row.Node is null);
        IEnumerable<IEnumerable<ResultRow>> nodes = samples
            .GroupBy(row => row.Metric == "weighted_aoi" ? "" : row.Node)
            .OrderBy(node => node.Min(Place));
        return [.. nodes.SelectMany(node => node.OrderBy(Place).ThenBy(row => row.Level))];

        static int Place(ResultRow row) => MetricKinds.Place(row.Metric);
    }

    private static string Estimate(ResultRow? row)
    {
        if (row is null)
            return "";
        if (row.Mean is not double mean)
            return ResultColumns.Name(row.Status);
        if (row.Metric == "mpr_strength")
            return Numbers.Rounded(mean) + (mean > 1 ? " strong" : " weak");

        string interval = Digits.Interval(mean, row.CiLow, row.CiHigh);
        return row.Status == Status.Ok ? interval : interval + " *";
    }

    private static string Gap(ResultRow? row)
    {
        if (row is not { Mean: double mean, LowerBound: double least } || SlackBounds.IsSlack(row))
            return "";
        // Adding zero turns -0 into 0, so that a policy that sits on the bound is not shown as below it.
        double percent = Math.Round(100 * (mean / least - 1), 1) + 0.0;
        return percent.ToString("0.0", CultureInfo.InvariantCulture) + "%";
    }

    private static string Theory(ResultRow? row)
    {
        if (row?.Theory is not double theory)
            return "";
        string number = Numbers.Rounded(theory, TheoryDigits);
        return row.TheoryIsApproximate ? "≈" + number : number;
    }

    private static string Difference(ResultRow? row) =>
        row?.DiffMean is double mean ? Digits.Interval(mean, row.DiffLow, row.DiffHigh) : "";

    /// <summary>Pads cells so that their ± signs line up.</summary>
    private static string[] AlignSigns(string[] cells)
    {
        int longest = cells.Max(LengthAfterNumber);
        return Array.ConvertAll(cells, cell => cell + new string(' ', longest - LengthAfterNumber(cell)));
    }

    private static int LengthAfterNumber(string cell)
    {
        int sign = cell.IndexOfAny(['±', '[', '*']);
        return sign > 0 ? cell.Length - sign + 1 : 0;
    }
}

/// <summary>Tells a row from the others of its point, in a heading or a warning.</summary>
internal static class RowNames
{
    /// <summary>For people to read, with the user's own spelling of the metric.</summary>
    public static string Title(ResultRow row, string beforeNode, string beforeLevel)
    {
        RowKey key = row.Key with { Metric = row.Info.Columns.Title(row.Metric) };
        return Join(key, network: !row.IsOfTwoNodes, beforeNode, beforeLevel);
    }

    /// <summary>Metric, node and level. With just the two nodes, a metric's name already says whose it is.</summary>
    public static string Join(
        (string Metric, string? Node, double? Level) key,
        bool network,
        string beforeNode,
        string beforeLevel
    )
    {
        string node = network && key.Node is not null ? beforeNode + key.Node : "";
        string level = key.Level is double number ? beforeLevel + Numbers.Text(number) : "";
        return key.Metric + node + level;
    }
}
