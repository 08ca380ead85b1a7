using System.Reflection;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Experiments;

/// <summary>Where a point stands, and what a journal knows it by.</summary>
internal readonly record struct PointKey(Grid Grid, long Index, ulong Key);

/// <summary>
/// What a set of results is: the grids that made it, one more for each append, and which shard it is.
/// </summary>
internal sealed record Manifest(IReadOnlyList<Grid> Grids, Shard Shard, int StreamVersion = StreamId.Version)
{
    // Earlier releases checked little but the age and the queue before they marked a row ok.
    private static readonly Version FirstStrictRelease = new(1, 1);

    public Manifest(Grid grid)
        : this([grid], Shard.Whole) { }

    public static string ProductVersion { get; } = ReadProductVersion();

    public static Version Release => Version.Parse(ProductVersion.Split('-')[0]);

    /// <summary>The earliest release that made any of the points, which keep the intervals that it gave them.</summary>
    public Version OldestRelease { get; init; } = Release;

    /// <summary>In the order in which they were made.</summary>
    public IReadOnlyList<Refinement> Refinements { get; init; } = [];

    /// <summary>Whether some rows were marked ok by a release that checked less than this one.</summary>
    public bool HasLaxStatuses => First.Mode == Mode.Run && OldestRelease < FirstStrictRelease;

    public bool HasOtherStreams => StreamVersion != StreamId.Version;

    public Grid First => Grids[0];

    public ResultColumns Columns => ResultColumns.Of(Grids);

    /// <summary>The names of the typed metrics, which are the same for all the grids.</summary>
    public IEnumerable<string> TypedMetrics => First.Scenario.MetricNames;

    /// <summary>The names of the policies in C# that the scenarios run, or give a parameter of.</summary>
    public IEnumerable<string> PoliciesInCSharp =>
        (
            from scenario in Grids.Select(grid => grid.Scenario)
            from policy in scenario.OwnPolicies.Except(scenario.TypedPolicies)
            where
                scenario.Policies.Contains(policy)
                || policy.Parameters.Intersect(scenario.OwnParameters).Any(scenario.Given.Has)
            select policy.Name
        ).Distinct();

    /// <summary>Whether a point's length says only how much was run, and is no choice of the user's.</summary>
    public bool HasOwnLengths => First.HasPrecision || Refinements.Count > 0;

    /// <summary>The names of the metrics that a precision applied to.</summary>
    public IEnumerable<string> Targets =>
        First.Rules.Targets.Union(
            Refinements.SelectMany(refinement => refinement.Given.Of(RunSettings.Target), (_, name) => name.Word!)
        );

    /// <summary>The axes that take more than one value.</summary>
    public IEnumerable<string> VaryingColumns =>
        Grids
            .SelectMany(grid => grid.Blocks)
            .SelectMany(block => block.Axes)
            .GroupBy(axis => axis.Key, axis => axis.Values)
            .Where(lists => lists.Any(values => values.Length > 1 || values[0] != lists.First()[0]))
            .Select(lists => lists.Key);

    /// <summary>The columns that may alone tell apart two points with one <c>point</c> string and seed.</summary>
    public IEnumerable<Column> ColumnsBesideId
    {
        get
        {
            IEnumerable<string> outsideId = Grids
                .SelectMany(grid => grid.Blocks)
                .SelectMany(block => block.Axes)
                .Where(axis =>
                    axis.IsOnlyRead || axis.Setting == RunSettings.Start || axis.Setting == RunSettings.Slots
                )
                .Select(axis => axis.Key);
            HashSet<string> keys = [.. outsideId.Intersect(VaryingColumns)];
            ResultColumns columns = Columns;
            return columns.All.Where(column => keys.Contains(columns.FormulaKeyOf(column) ?? column.Name));
        }
    }

    /// <summary>In the order of the rows.</summary>
    public IEnumerable<Point> Points => Entries().Select(entry => entry.Point);

    /// <summary>Whether two points differ in nothing but their slots.</summary>
    public bool ComparesLengths =>
        VaryingColumns.Contains(RunSettings.Slots.Column)
        && Points.CountBy(point => point.KeyAt(slots: 0)).Any(alike => alike.Value > 1);

    /// <summary>The verb that made the results.</summary>
    public string Verb => First.Mode == Mode.Run ? "run" : "solve";

    /// <summary>This manifest for a result that takes over points from others.</summary>
    public Manifest Keeping(params IEnumerable<Manifest?> others) =>
        this with
        {
            OldestRelease = others.Append(this).Min(other => other?.OldestRelease)!,
        };

    /// <summary>The points that the grids after the first so many add, in the order of the rows.</summary>
    public IEnumerable<PointKey> Keys(int finishedGrids = 0)
    {
        HashSet<Grid> finished = [.. Grids.Take(finishedGrids)];
        return Entries()
            .Where(entry => !finished.Contains(entry.Grid))
            .Select(entry => new PointKey(entry.Grid, entry.Point.Index, entry.Point.Key));
    }

    /// <summary>The first thing but the grid in which two results differ, or null if they can share a file.</summary>
    public string? Difference(Manifest other)
    {
        foreach (((string name, string own), (_, string others)) in Identity().Zip(other.Identity()))
        {
            if (own != others)
                return $"its {name} is {Names.Clip(own)}, not {Names.Clip(others)}";
        }

        return Grids
            .SelectMany(_ => other.Grids, Compatibility.Difference)
            .FirstOrDefault(difference => difference is not null);
    }

    /// <summary>Whether this is another result with one more refinement.</summary>
    public bool Refines(Manifest other) =>
        Refinements.Count == other.Refinements.Count + 1
        && Difference(other) is null
        && Grids.Select(grid => grid.Count).SequenceEqual(other.Grids.Select(grid => grid.Count));

    /// <summary>Whether these are all the rows of all the points, in their order.</summary>
    public bool IsWholeIn(IEnumerable<ResultRow[]> stored)
    {
        using IEnumerator<ResultRow[]> points = stored.GetEnumerator();
        return Points.All(point => points.MoveNext() && AreRowsOf(point, points.Current)) && !points.MoveNext();
    }

    private static bool AreRowsOf(Point point, ResultRow[] rows)
    {
        Metric[] metrics = point.MetricSet.Rows;
        IEnumerable<(string, string?, double?)> wanted = metrics.Select(metric =>
            (metric.Name, metric.NodeName, metric.Level)
        );

        // Solve adds a few metrics after those of a run.
        bool hasMetrics = rows.Take(metrics.Length).Select(row => row.Key).SequenceEqual(wanted);
        return rows[0].Point == point.Id && (rows[0].Info.Seed ?? 0) == point.Seed && hasMetrics;
    }

    private static string ReadProductVersion()
    {
        Assembly library = typeof(Manifest).Assembly;
        string withCommit = library.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
        return withCommit.Split('+')[0];
    }

    private static string List(IEnumerable<string> items, string empty) =>
        string.Join(", ", items.DefaultIfEmpty(empty));

    /// <summary>Every point once. A later grid leaves out what an earlier one has.</summary>
    private IEnumerable<(Grid Grid, Point Point)> Entries()
    {
        HashSet<ulong>? seen = Grids.Count > 1 ? [] : null;
        foreach (Grid grid in Grids)
        {
            foreach (Point point in Shard.Indices(grid.Count).Select(index => grid[index]))
            {
                if (seen is null || seen.Add(point.Key))
                    yield return (grid, point);
            }
        }
    }

    private IEnumerable<(string Name, string Value)> Identity()
    {
        Scenario scenario = First.Scenario;

        return
        [
            ("verb", Verb),
            ("random stream version", Numbers.Text(StreamVersion)),
            ("shard", Shard.ToString()),
            .. RuleSettings.Identity(First.Rules),
            ("against", First.ReferenceName),
            (
                "list of nodes",
                List(scenario.Nodes.Select(node => node.Name + (node.IsPooled ? " (pooled)" : "")), "none")
            ),
        ];
    }
}
