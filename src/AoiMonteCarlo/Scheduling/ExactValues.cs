using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Scheduling;

/// <summary>Solves the points of simulated rows from their columns alone, for an overlay.</summary>
internal static class ExactValues
{
    // A point takes up to a few seconds, and a figure shows no progress.
    private const int MostPoints = 2000;

    private static readonly Setting[] ModelAxes = [.. ModelSettings.NumericAxes.Except(ModelSettings.Fading)];

    public static IEnumerable<ResultRow> For(ResultRow[] simulated)
    {
        ResultRow[][] points =
        [
            .. simulated.Where(MayHaveChain).GroupBy(row => row.Point, (_, rows) => rows.ToArray()),
        ];
        if (points.Length > MostPoints)
        {
            throw new ExperimentException(
                $"overlay: exact values for {points.Length} points would take long, and the limit is {MostPoints}. "
                    + "Run solve into a file, and plot both files."
            );
        }

        return points.AsParallel().AsOrdered().SelectMany(Solve);
    }

    private static bool MayHaveChain(ResultRow row) => row.IsOfTwoNodes && BuiltInPolicies.Find(row.Policy) is not null;

    private static IEnumerable<ResultRow> Solve(ResultRow[] point)
    {
        ResultTable exact = new Engine(new(Describe(point), Mode.Solve), null, CancellationToken.None).Collect();
        return point.Select(row => new ResultRow(row.Info, row.Metric, row.Node, row.Level, Method.Exact, Status.Ok)
        {
            Mean = exact.FirstOrDefault(solved => solved.Metric == row.Metric && solved.Level == row.Level)?.Mean,
        });
    }

    private static Scenario Describe(ResultRow[] rows)
    {
        PointInfo point = rows[0].Info;
        Scenario scenario = Scenario
            .Empty.With(RunSettings.Policy.Name, point.Policy)
            .With(RunSettings.Threads.Name, "1");
        foreach (Setting axis in ModelAxes.Concat(BuiltInPolicies.Find(point.Policy)!.Parameters))
        {
            if (point.Parameter(axis.Column) is double value)
                scenario = scenario.With(axis.Name, Numbers.Text(value));
        }

        foreach (IGrouping<Setting, ResultRow> tails in rows.Where(row => row.Level is not null).GroupBy(LevelSetting))
            scenario = scenario.With(tails.Key.Name, Numbers.List(tails.Select(row => row.Level!.Value)));
        return scenario;
    }

    private static Setting LevelSetting(ResultRow tail) =>
        tail.Metric == MetricKind.AoiViolation.Name() ? RunSettings.AgeThresholds
        : tail.Metric == MetricKind.QueueViolation.Name() ? RunSettings.QueueThresholds
        : RunSettings.Quantiles;
}
