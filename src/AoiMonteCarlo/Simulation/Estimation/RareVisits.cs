using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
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
internal sealed class RareVisits(Measurement measurement, Probe probe)
{
    // The probes of one level may cost this share of the run, or so many slots of one node if that is more.
    private const double ShareForProbes = 0.5;
    private const double LeastWorkForProbes = 3e8;

    // In Gumbel's scales past the usual extreme. Further off, a run expects under 10⁻⁷ visits.
    private static readonly double[] Rungs = [0, 2, 4, 6, 8, 10, 13, 20];

    private ProgramPoint Formulas => measurement.Plan.Formulas!;

    /// <summary>How many nodes of a table can be probed, were every visit to last as long as it may.</summary>
    private int NodesProbed
    {
        get
        {
            double slots = Math.Max(
                ShareForProbes * measurement.Size.Total,
                LeastWorkForProbes / measurement.Plan.Nodes.Count
            );
            return (int)Math.Clamp(slots / (Rungs.Length * probe.MostSlots), 1, measurement.Plan.Nodes.Count);
        }
    }

    /// <param name="matters">Whether a visit would change its metric's interval.</param>
    public IEnumerable<RareVisit> To(Metric[] rows, Func<RareVisit, bool> matters) =>
        from extent in Formulas.Program.Extents
        from side in SeenLevel.All(extent, measurement.Whole, measurement.Plan.MetricSet).GroupBy(level => level.Sign)
        from alike in side.OrderBy(level => level.Usual).Chunk((side.Count() - 1) / NodesProbed + 1)
        from visit in ToLevels(alike, rows, matters)
        select visit;

    /// <summary>The middle node is probed, and stands for the others.</summary>
    private IEnumerable<RareVisit> ToLevels(SeenLevel[] alike, Metric[] rows, Func<RareVisit, bool> matters)
    {
        SeenLevel level = alike[alike.Length / 2];
        double furthest = level.Beyond(Rungs[^1]);
        if (furthest == level.Usual || !double.IsFinite(furthest))
            return [];

        HashSet<string?> nodes = [.. alike.Select(NameOf).OfType<string>()];
        Metric[] measured = Array.FindAll(rows, row => row.NodeName == NameOf(level) || !nodes.Contains(row.NodeName));
        double[]? ofFurthest = probe.Visit(level, [furthest], measured)[0];

        // A level counts as often as the rung below it is passed, since a step in the formula may lie just past that.
        // One that would not matter with the cost of the furthest needs no run, and mostly that leaves none.
        (double Value, double? Count)[] ladder =
        [
            .. Rungs[1..]
                .Select((scales, below) => (Value: level.Beyond(scales), Count: level.VisitsBeyond(Rungs[below])))
                .DistinctBy(rung => rung.Value)
                .TakeWhile(rung => ofFurthest is null || Visits(furthest, rung.Count, ofFurthest).Any(matters)),
        ];
        if (ladder.Length == 0)
            return [];

        return ladder
            .Zip(probe.Visit(level, [.. ladder.Select(rung => rung.Value)], measured))
            .SelectMany(rung => rung.Second is null ? [] : Visits(rung.First.Value, rung.First.Count, rung.Second));

        IEnumerable<RareVisit> Visits(double value, double? count, double[] sizes)
        {
            string subject = $"{level.Name} = {Numbers.Rounded(value)}";
            ILookup<(string?, string, double?), double> byRow = measured
                .Zip(sizes)
                .ToLookup(row => (row.First.NodeName, row.First.Name, row.First.Level), row => row.Second);
            double SizeAt(string? node, Metric row) => byRow[(node, row.Name, row.Level)].FirstOrDefault();
            return rows.Select(row =>
                nodes.Contains(row.NodeName)
                    ? new RareVisit(row, SizeAt(NameOf(level), row), count, subject)
                    : new(row, SizeAt(row.NodeName, row), count * alike.Length, subject)
            );
        }
    }

    /// <summary>Null for a variable of the scenario.</summary>
    private string? NameOf(SeenLevel level) =>
        level.Extent.Value.Table == Op.Scenario
            ? null
            : measurement.Plan.Nodes[Formulas.FirstNode(level.Extent.Value.Table) + level.Place].Name;
}
