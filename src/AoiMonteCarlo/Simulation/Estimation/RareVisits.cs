using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>Something that a run seldom or never met, and what one visit to it adds to a metric's total.</summary>
/// <param name="Count">How many visits a run of this size may expect, or null if nothing tells.</param>
internal sealed record RareVisit(Metric Metric, double Size, double? Count, string Subject)
{
    // The upper end of the 95% interval for a Poisson mean, when none was seen.
    private const double MostUnseen = 3.7;

    /// <summary>What the visits that a run may have missed add. It would have seen some of any more.</summary>
    public double Missed => Size * Math.Min(Count ?? MostUnseen, MostUnseen);
}

/// <summary>
/// Finds what the formulas do past the furthest levels that the run saw. The replicas' spread knows nothing of a visit
/// that did not happen.
/// </summary>
internal sealed class RareVisits(Measurement measurement, Probe probe, RareSteps steps)
{
    // The probes may cost this share of the run, or so many slots of one node if that is more.
    private const double ShareForProbes = 0.5;
    private const double LeastWorkForProbes = 3e8;

    // Where a level is probed, in Gumbel's scales past its usual extreme. Further off, a run expects under 10⁻⁷ visits.
    private static readonly double[] Distances = [0, 2, 4, 6, 8, 10, 13, 20];

    private ProgramPoint Formulas => measurement.Plan.Formulas!;

    /// <summary>How many nodes of a table can be probed, were every visit to last as long as it may.</summary>
    private int NodesProbed
    {
        get
        {
            int nodes = measurement.Plan.Nodes.Count;
            double slots = Math.Max(ShareForProbes * measurement.Size.Total, LeastWorkForProbes / nodes);
            double perNode = Formulas.Program.Extents.Length * Distances.Length * probe.MostSlots;
            return (int)Math.Clamp(slots / perNode, 1, nodes);
        }
    }

    /// <param name="matters">Whether a visit would change its metric's interval.</param>
    public IEnumerable<RareVisit> To(Metric[] rows, Func<RareVisit, bool> matters) =>
        from extent in Formulas.Program.Extents
        from side in SeenLevel.All(extent, measurement.Whole, measurement.Plan.MetricSet).GroupBy(level => level.Sign)
        let nodesPerProbe = (int)Math.Ceiling((double)side.Count() / NodesProbed)
        from alike in side.OrderBy(level => level.Usual).Chunk(nodesPerProbe)
        let nodes = new ProbedNodes(alike, rows, measurement.Plan, probe)
        from visit in nodes.Visits(Targets(nodes, matters))
        select visit;

    /// <summary>The values of a level that are worth a probe.</summary>
    private ProbeTarget[] Targets(ProbedNodes nodes, Func<RareVisit, bool> matters)
    {
        SeenLevel level = nodes.Middle;
        double furthest = level.Beyond(Distances[^1]);
        List<ProbeTarget> targets = [];
        if (furthest != level.Usual && double.IsFinite(furthest))
        {
            // A value that would not matter with the cost of the furthest needs no run, and mostly that leaves none.
            double[]? costs = nodes.Costs([furthest])[0];
            bool MayMatter(ProbeTarget target) => costs is null || nodes.Visits(target, costs).Any(matters);
            targets.AddRange(InTail(level).TakeWhile(MayMatter));
        }

        bool IsPastTail(double value) => level.Sign * value > level.Sign * furthest;
        if (level.Jump() is double jump && IsPastTail(jump))
            targets.Add(new(jump, Count: null));

        return [.. targets, .. steps.Of(level).Where(target => IsPastTail(target.Value))];
    }

    /// <summary>Each counts as often as the one before it is passed, since a step may lie just past that.</summary>
    private static IEnumerable<ProbeTarget> InTail(SeenLevel level) =>
        Distances[1..]
            .Zip(Distances, (own, before) => new ProbeTarget(level.Beyond(own), level.Maxima.Exceeding(before)))
            .DistinctBy(target => target.Value);
}
