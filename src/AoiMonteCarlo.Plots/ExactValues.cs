using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Plots;

/// <summary>Solves the points of simulated rows, for an overlay.</summary>
internal static class ExactValues
{
    private const int MostPoints = 2000;

    public static IEnumerable<ResultRow> For(ResultRow[] simulated)
    {
        IGrouping<string, ResultRow>[] points = [.. simulated.Where(HasChain).GroupBy(row => row.Point)];
        if (points.Length > MostPoints)
            throw new ExperimentException(
                $"overlay: exact values for {points.Length} points would take long, and the limit is {MostPoints}. Run solve into a file, and plot both files."
            );
        return points
            .AsParallel()
            .AsOrdered()
            .SelectMany(point =>
            {
                ResultTable exact = Describe([.. point]).Solve();
                return point.Select(row => new ResultRow(
                    row.Info,
                    row.Metric,
                    row.Node,
                    row.Level,
                    Method.Exact,
                    Status.Ok
                )
                {
                    Mean = exact.First(solved => solved.Metric == row.Metric && solved.Level == row.Level).Mean,
                });
            });
    }

    private static bool HasChain(ResultRow row) =>
        row["lambda"] is not null && BuiltInPolicies.All.Any(policy => policy.Name == row.Policy);

    private static Experiment Describe(ResultRow[] rows)
    {
        Setting[] axes =
        [
            ModelSettings.Lambda,
            ModelSettings.Delta,
            ModelSettings.P1Alone,
            ModelSettings.P1Together,
            ModelSettings.P2Alone,
            ModelSettings.P2Together,
            ModelSettings.PBoth,
            ModelSettings.QueueCapacity,
            ModelSettings.BatteryCapacity,
            .. KnownSettings.SharedParameters,
        ];
        Experiment experiment = new Experiment().With("policy", rows[0].Policy).With("threads", 1);
        foreach (Setting axis in axes.Where(axis => rows[0][axis.Column] is not null))
            experiment = experiment.With(axis.Name, rows[0].Info.Parameters[rows[0].Info.Columns.IndexOf(axis.Column)]);
        foreach (
            IGrouping<string, ResultRow> levels in rows.Where(row => row.Level is not null)
                .GroupBy(row =>
                    row.Metric switch
                    {
                        "aoi_violation" => "age-thresholds",
                        "queue_violation" => "queue-thresholds",
                        _ => "quantiles",
                    }
                )
        )
            experiment = experiment.With(levels.Key, [.. levels.Select(row => row.Level!.Value)]);
        return experiment;
    }
}
