using AoiMonteCarlo.Input;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>A value to start a probe at, and the visits to it that a run may expect if anything tells.</summary>
internal readonly record struct ProbeTarget(double Value, double? Count);

/// <summary>Nodes at which a level is about alike. The middle one is probed, and stands for the others.</summary>
internal sealed class ProbedNodes(SeenLevel[] alike, Metric[] rows, PointPlan plan, Probe probe)
{
    public SeenLevel Middle => alike[alike.Length / 2];

    private HashSet<string?> Names => field ??= [.. alike.Select(NameOf).OfType<string>()];

    private Metric[] Measured =>
        field ??= Array.FindAll(rows, row => row.NodeName == NameOf(Middle) || !Names.Contains(row.NodeName));

    /// <inheritdoc cref="Probe.Visit"/>
    public double[]?[] Costs(double[] values) => probe.Visit(Middle, values, Measured);

    public IEnumerable<RareVisit> Visits(ProbeTarget[] targets)
    {
        double[]?[] sizes = targets.Length > 0 ? Costs(Array.ConvertAll(targets, target => target.Value)) : [];
        return targets.Zip(sizes, (target, costs) => costs is null ? [] : Visits(target, costs)).SelectMany(all => all);
    }

    /// <summary>A visit for each row. One that is not of these nodes feels the visits of them all.</summary>
    public IEnumerable<RareVisit> Visits(ProbeTarget target, double[] costs)
    {
        string subject = $"{Middle.Name} = {Numbers.Rounded(target.Value)}";
        ILookup<(string?, string, double?), double> byRow = Measured
            .Zip(costs)
            .ToLookup(row => (row.First.NodeName, row.First.Name, row.First.Level), row => row.Second);
        double SizeAt(string? node, Metric row) => byRow[(node, row.Name, row.Level)].FirstOrDefault();
        return rows.Select(row =>
            Names.Contains(row.NodeName)
                ? new RareVisit(row, SizeAt(NameOf(Middle), row), target.Count, subject)
                : new(row, SizeAt(row.NodeName, row), target.Count * alike.Length, subject)
        );
    }

    /// <summary>Null for a variable of the scenario.</summary>
    private string? NameOf(SeenLevel level) => level.Node is int node ? plan.Nodes[node].Name : null;
}
