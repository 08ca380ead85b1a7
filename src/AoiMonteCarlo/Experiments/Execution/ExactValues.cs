using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>Solves the points of simulated rows, for an overlay. A row that gets no value says why.</summary>
internal static class ExactValues
{
    // A point may take seconds, and a figure shows no progress.
    private const int MostPoints = 2000;

    private static readonly Setting[] ModelAxes = [.. ModelSettings.NumericAxes.Except(ModelSettings.Fading)];

    public static IEnumerable<ResultRow> For(ResultRow[] simulated, CancellationToken cancellation)
    {
        ResultRow[][] points = [.. simulated.GroupBy(row => Identity(row.Info), (_, rows) => rows.ToArray())];
        if (points.Length > MostPoints)
        {
            throw new ExperimentException(
                $"overlay: exact values for {points.Length} points would take long, and the limit is {MostPoints}. "
                    + "Run solve into a file, and plot both files."
            );
        }

        HashSet<string> wanted = [.. simulated.Select(row => row.Point)];
        IEnumerable<Grid> grids = simulated.SelectMany(row => row.Info.Columns.Grids).Distinct();
        ILookup<string, Point> stored = grids
            .SelectMany(PointsOf)
            .Where(point => wanted.Contains(point.Id))
            .ToLookup(point => point.Id);
        Planner planner = new(Workers.Unwatched(Environment.ProcessorCount, cancellation).Threads) { Solves = true };
        ResultRow[][] exact = new ResultRow[points.Length][];
        planner.Threads.InStretches(points.Length, 1, (place, _, _) =>
            exact[place] = Solve(points[place], stored, planner)
        );
        return exact.SelectMany(rows => rows);
    }

    /// <summary>The <c>point</c> string leaves out a parameter or a key that only metrics read.</summary>
    private static (ResultColumns, string) Identity(PointInfo point) =>
        (
            point.Columns,
            $"{point.Id} {point.Start} {Numbers.List(point.Parameters)} {string.Join(' ', point.Formulas)}"
        );

    private static IEnumerable<Point> PointsOf(Grid grid) =>
        Shard.Whole.Indices(grid.Count).Select(index => grid[index]);

    private static ResultRow[] Solve(ResultRow[] rows, ILookup<string, Point> stored, Planner planner)
    {
        Point? point = stored[rows[0].Point].FirstOrDefault(point => IsPointOf(rows[0].Info, point))
            ?? FromColumns(rows);
        Finding[] findings = point is null
            ? []
            : new ExactPoint(point, planner).Solve(metric => rows.Any(row => row.Metric == metric.Name)).Findings;
        return Array.ConvertAll(rows, row =>
            ExactRow(
                row,
                Array.Find(findings, found => (found.Metric.Name, found.Metric.NodeName, found.Metric.Level) == row.Key)
            )
        );
    }

    private static ResultRow ExactRow(ResultRow row, Finding? found)
    {
        Diagnosis? why = found is null ? new(Reasons.UnsolvedChain, Subject: WhyUnknown(row)) : found.Diagnosis;
        return new(row.Info, row.Metric, row.Node, row.Level, Method.Exact, why?.Status ?? Status.Ok)
        {
            Mean = found?.Mean,
            Diagnosis = why,
        };
    }

    private static string WhyUnknown(ResultRow row) =>
        (
            row.Info.Columns.Grids.Count == 0
                ? "their file has no scenario in its metadata, which programs such as pandas drop when they save it"
                : "another program has changed them, and their file's scenario has no such rows"
        ) + ". Plot the file that the run wrote, or add one from solve in place of this overlay";

    private static bool IsPointOf(PointInfo info, Point point) =>
        info.Columns.Grids.Contains(point.Grid)
        && info.Formulas.All(given =>
            point.Place.AsGiven(given.Key)?.Formula?.Equals(new(given.Key, given.Text)) == true
        )
        && point.StartsLoaded == (info.Start == RunSettings.LoadedStart)
        && point
            .Grid.Parameters.Zip(point.Parameters)
            .All(own => double.IsNaN(own.Second) || own.Second == info.Parameter(own.First.Name));

    /// <summary>
    /// A file whose experiment another program has dropped still tells all of a built-in two-node point.
    /// </summary>
    private static Point? FromColumns(ResultRow[] rows) =>
        rows[0].IsOfTwoNodes && BuiltInPolicies.Find(rows[0].Policy) is { Minimizes: false }
            ? new Grid(Describe(rows), Mode.Solve)[0]
            : null;

    private static Scenario Describe(ResultRow[] rows)
    {
        PointInfo point = rows[0].Info;
        Scenario scenario = Scenario.Empty.With(RunSettings.Policy.Name, point.Policy);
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
