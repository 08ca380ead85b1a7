using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// If what a cycle adds to a total has a tail index under 2, the total has no variance and no normal interval. Under 1
/// it has no mean. The index is estimated from each replica's largest value.
/// </summary>
internal sealed class HeavyTailCheck : Check
{
    // The estimate is good to a tenth with 64 replicas, and an index near 2 costs little coverage.
    private const double LeastIndex = 1.75;

    // The estimate from the highest few is rough. It need only tell a tail that goes on from one with a ceiling.
    private const double LeastIndexOfTop = 3.5;

    // An age or a queue that rises to x and falls again adds about x² to its total.
    private const double PowerOfLevel = 2;

    private static readonly Reason HeavyTail = new("heavy_tail", Status.NotConverged, _ =>
        "rare large values rule it, so its mean may be far higher or infinite. "
        + "Use solve, or cap it at a value that it often reaches."
    );

    private static readonly Reason HeavyTailedAge = new("heavy_tailed_age", Status.NotConverged, _ =>
        "a few long gaps between updates rule the age, so its mean may be far higher or infinite. "
        + "Keep the chance of an update from falling towards 0. Only if it does not will more slots help."
    );

    private static readonly Reason HeavyTailedQueue = new("heavy_tailed_queue", Status.NotConverged, _ =>
        "a few long backlogs rule the queue, so its mean may be far higher or infinite. "
        + "Serve a long queue clearly faster than it fills, or give it a capacity."
    );

    public override IEnumerable<Flag> Run(Evidence evidence) =>
        evidence.Plan.Formulas is null ? [] : OfLevels(evidence).Concat(OfMetrics(evidence));

    private static IEnumerable<Flag> OfMetrics(Evidence evidence) =>
        from finding in evidence.Findings
        where finding is { HasStudentInterval: true, Metric.Typed.Magnitudes: not null }
        where finding.Metric.Typed!.Dependencies.Ops.Any(op => MayBeHeavy(op, evidence.Plan.Formulas!.Ranges))
        where HasHeavySide(finding, sign: 1, evidence) || HasHeavySide(finding, sign: -1, evidence)
        select new Flag(finding, new(HeavyTail));

    private static bool HasHeavySide(Finding finding, int sign, Evidence evidence)
    {
        Metric metric = finding.Metric;
        Tally extreme = sign > 0 ? metric.Typed!.Magnitudes!.Largest : metric.Typed!.Magnitudes!.Least;
        Term term = evidence.Plan.MetricSet.TermOf(extreme, metric.Place);
        Maxima maxima = new(evidence.Measurement.Whole.Evaluate(term with { Factor = sign }));
        return IsHeavy(maxima, origin: sign * (finding.Mean!.Value - metric.Offset), power: 1);
    }

    /// <summary>Ages and queues have light tails, unless the policy can tell how far they have got.</summary>
    private static IEnumerable<Flag> OfLevels(Evidence evidence)
    {
        (PointPlan plan, ProgramPoint point) = (evidence.Plan, evidence.Plan.Formulas!);
        IEnumerable<SeenLevel> Seen(Func<Op, bool> isWanted) =>
            point
                .Program.Extents.Where(extent => isWanted(extent.Value))
                .SelectMany(extent => SeenLevel.All(extent, evidence.Measurement.Whole, plan.MetricSet));
        bool? counts = null;
        foreach (SeenLevel level in Seen(op => op.Subject is NodeInput.Age or NodeInput.Queue))
        {
            if (level.Sign < 0 || !IsHeavy(level.Maxima, origin: 0, PowerOfLevel))
                continue;

            (NodeInput input, int table) = ((NodeInput)level.Extent.Value.Subject!, level.Extent.Value.Table);
            counts ??= Seen(op => op.Operation == Operation.Variable && point.Program.Policy.Ops.Contains(op))
                .Any(variable => variable.IsOpen);
            if (
                !counts.Value
                && !RangeAnalysis.Matters(new Growth(input, table, level.Furthest), point.Program.Policy, point)
            )
                continue;

            int node = point.FirstNode(table) + level.Place;
            int queue = plan.Facts.Queues.GetValueOrDefault(node, node);
            foreach (Finding finding in evidence.Unforced.Where(finding => RestsOnIt(finding.Metric)))
                yield return new(finding, new(input == NodeInput.Age ? HeavyTailedAge : HeavyTailedQueue));

            bool RestsOnIt(Metric row) =>
                row.Typed is not null ? !row.IsBounded && (row.Node == node || row.Node == Metric.WholeSystem)
                : input == NodeInput.Age
                    ? row.Kind == MetricKind.WeightedAoi || (row.Kind == MetricKind.Aoi && row.Node == node)
                : plan.QueuesBehind(row).Contains(queue);
        }
    }

    /// <summary>A polynomial of light tails has all its moments, and so has one with steps, however high.</summary>
    private static bool MayBeHeavy(Op op, Ranges ranges) =>
        !op.IsKnown
        && op.Operation switch
        {
            Operation.Exp => true,
            Operation.Divide => !op.Operands[1].IsKnown,
            Operation.Power => !op.Operands[1].IsKnown || ranges[op.Operands[1]].Low < 0,
            Operation.Variable => !ranges[op].IsTruth,
            _ => false,
        };

    /// <param name="power">A cycle adds about this power of its largest distance from the origin.</param>
    private static bool IsHeavy(Maxima maxima, double origin, double power)
    {
        (double ofAll, double ofTop) = maxima.TailIndex(origin);
        return ofAll < power * LeastIndex && ofTop < power * LeastIndexOfTop;
    }
}
