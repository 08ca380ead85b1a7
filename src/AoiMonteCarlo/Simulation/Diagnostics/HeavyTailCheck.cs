using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// If what a cycle adds to a total has a tail index under 2, the total has no variance and no normal interval. Under 1
/// it has no mean. The index is estimated from each replica's largest value.
/// </summary>
internal sealed class HeavyTailCheck : Check
{
    private const string Cap = "Cap it at a value that it often reaches";

    public static readonly Reason HeavyTail = new("heavy_tail", Status.NotConverged, found =>
        "rare large values rule it, so its mean may be far higher or infinite. "
        + $"{found.Detail ?? Remedies.OrSolve(Cap, mayBeSolved: true)} More slots help only if its variance is finite."
    );

    private static readonly Reason HeavyTailedAge = new("heavy_tailed_age", Status.NotConverged, _ =>
        "a few long gaps between updates rule the age, so its mean may be far higher or infinite. "
        + "Keep the chance of an update from falling towards 0. Only if it does not will more slots help."
    );

    private static readonly Reason HeavyTailedQueue = new("heavy_tailed_queue", Status.NotConverged, _ =>
        "a few long backlogs rule the queue, so its mean may be far higher or infinite. "
        + "Serve a long queue clearly faster than it fills, or give it a capacity."
    );

    public override IEnumerable<Flag> Run(Evidence evidence)
    {
        if (evidence.Plan.Formulas is null)
            return [];

        SeenLevel[] levels =
        [
            .. Seen(evidence, op => op.Subject is NodeInput.Age or NodeInput.Queue).Where(level => level.Sign > 0),
        ];
        Lazy<bool> mayFade = new(() => MayFade(levels, evidence));
        TailTest tails = new(evidence);
        SeenLevel[] heavy = Array.FindAll(levels, level => tails.IsHeavy(level) && mayFade.Value);
        IEnumerable<Flag> ofLevels =
            from finding in heavy.Length > 0 ? evidence.Unforced : []
            from level in LevelsBehind(finding.Metric, heavy, tails, evidence)
            select new Flag(finding, new(IsAge(level) ? HeavyTailedAge : HeavyTailedQueue));
        IEnumerable<Flag> ofMetrics =
            from finding in evidence.Findings
            where finding is { HasStudentInterval: true, Metric: { Typed.Magnitudes: not null, Members: [] } }
            where tails.IsHeavy(finding.Metric, levels, mayFade)
            select new Flag(finding, new(HeavyTail) { Detail = evidence.OrSolve(Cap) });
        return ofLevels.Concat(ofMetrics);
    }

    private static IEnumerable<SeenLevel> Seen(Evidence evidence, Func<Op, bool> isWanted) =>
        from extent in evidence.Plan.Formulas!.Program.Extents
        where isWanted(extent.Value)
        from level in SeenLevel.All(extent, evidence.Measurement.Whole, evidence.Plan.MetricSet)
        select level;

    /// <summary>Ages and queues have light tails, unless the policy can tell how far one of them has got.</summary>
    private static bool MayFade(SeenLevel[] levels, Evidence evidence)
    {
        ProgramPoint point = evidence.Plan.Formulas!;
        Dependencies policy = point.Program.Policy;
        IEnumerable<Growth> growths =
            from atNodes in levels.GroupBy(level => level.Extent.Value)
            select new Growth((NodeInput)atNodes.Key.Subject!, atNodes.Key.Table, atNodes.Max(level => level.Furthest));
        return growths.Any(growth => RangeAnalysis.Matters(growth, policy, point))
            || Seen(evidence, op => op.Operation == Operation.Variable && policy.Ops.Contains(op))
                .Any(variable => variable.IsOpen);
    }

    private static IEnumerable<SeenLevel> LevelsBehind(
        Metric row,
        SeenLevel[] levels,
        TailTest tails,
        Evidence evidence
    )
    {
        if (row.Typed is null)
            return levels.Where(level => RestsOn(level, row, evidence.Plan));

        bool hasRoom = tails.IsOutOfReach(row.Max - row.Min, row);
        bool readsNodes = row.Typed.Dependencies.Ops.Any(op => op.ReadsNodes);
        return hasRoom ? levels.Where(level => readsNodes || level.Node == row.Node) : [];
    }

    private static bool RestsOn(SeenLevel level, Metric builtIn, PointPlan plan)
    {
        int node = level.Node!.Value;
        return IsAge(level)
            ? builtIn.Kind == MetricKind.WeightedAoi || (builtIn.Kind == MetricKind.Aoi && builtIn.Node == node)
            : plan.QueuesBehind(builtIn).Contains(plan.Facts.Queues.GetValueOrDefault(node, node));
    }

    private static bool IsAge(SeenLevel level) => level.Extent.Value.Subject is NodeInput.Age;
}
