using System.Reflection;
using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Randomness;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Text;

namespace AoiMonteCarlo.Results;

/// <summary>What a set of results is: the grids that made it, one more for each append, and the part of them that it holds.</summary>
internal sealed record Manifest(IReadOnlyList<Grid> Grids, Shard Shard, int StreamVersion = StreamId.Version)
{
    public Manifest(Grid grid)
        : this([grid], Shard.Whole) { }

    public static string ProductVersion { get; } =
        typeof(Manifest)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion.Split('+')[0];

    /// <summary>The earliest release that made any of the points, which keep the intervals that it gave them.</summary>
    public Version OldestRelease { get; init; } = Version.Parse(ProductVersion.Split('-')[0]);

    /// <summary>
    /// Whether some rows were marked ok by release 1.0, which checked little but the age and the queue.
    /// </summary>
    public bool HasLaxStatuses => First.Mode == Mode.Run && OldestRelease < new Version(1, 1);

    public Grid First => Grids[0];

    /// <summary>This manifest for a result that takes over points from others.</summary>
    public Manifest Keeping(params IEnumerable<Manifest?> others) =>
        this with
        {
            OldestRelease = others.Append(this).Min(other => other?.OldestRelease)!,
        };

    /// <summary>Every point once, in the order of the rows. A later grid leaves out what an earlier one has.</summary>
    public IEnumerable<(Grid Grid, Point Point)> Points()
    {
        HashSet<ulong>? seen = Grids.Count > 1 ? [] : null;
        return Grids
            .SelectMany(grid => Shard.Indices(grid.Count).Select(index => (grid, grid[index])))
            .Where(entry => seen?.Add(entry.Item2.Key) != false);
    }

    /// <summary>The points that the grids after the first <paramref name="finishedGrids"/> add.</summary>
    public IEnumerable<(Grid Grid, Point Point)> PointsAfter(int finishedGrids)
    {
        HashSet<Grid> finished = [.. Grids.Take(finishedGrids)];
        return Points().Where(entry => !finished.Contains(entry.Grid));
    }

    /// <summary>The first thing but the grid in which two results differ, or null if their points can share a file.</summary>
    public string? Difference(Manifest other) =>
        Identity()
            .Zip(other.Identity())
            .Where(pair => pair.First != pair.Second)
            .Select(pair =>
                $"its {pair.First.Name} is {Names.Clip(pair.First.Value)}, not {Names.Clip(pair.Second.Value)}"
            )
            .FirstOrDefault();

    private IEnumerable<(string Name, string Value)> Identity()
    {
        Experiment experiment = First.Experiment;
        yield return ("verb", First.Mode == Mode.Run ? "run" : "solve");
        yield return ("random stream version", Numbers.Text(StreamVersion));
        yield return ("shard", Shard.ToString());
        foreach ((string Name, string Value) rule in RuleSettings.Identity(First.Rules))
            yield return rule;
        yield return ("against", First.ReferenceName);
        yield return (
            "list of nodes",
            string.Join(", ", experiment.Nodes.Select(node => node.Name).DefaultIfEmpty("none"))
        );
        yield return (
            "list of columns",
            string.Join(
                ", ",
                First
                    .Columns.Parameters.Skip(KnownSettings.StandingAxes.Length)
                    .Select(column => column.Name)
                    .DefaultIfEmpty("the usual")
            )
        );
        yield return (
            "list of defaults",
            string.Join(
                ", ",
                experiment
                    .OwnPolicies.SelectMany(policy => policy.Parameters)
                    .Select(parameter => $"{parameter.Name}={parameter.Default}")
            )
        );
    }
}
