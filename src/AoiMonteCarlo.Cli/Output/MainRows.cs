using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Cli.Output;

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
