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

    // A bound so many times as far off as all that a run saw leaves a tail as heavy as none does.
    private const double OutOfReach = 10;

    private static readonly Reason HeavyTail = new("heavy_tail", Status.NotConverged, _ =>
        "rare large values rule it, so its mean may be far higher or infinite. "
        + "Use solve, or cap it at a value that it often reaches. More slots help only if its variance is finite."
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
        if (evidence.Plan.Formulas is not ProgramPoint point)
            return [];

        SeenLevel[] levels =
        [
            .. Seen(evidence, op => op.Subject is NodeInput.Age or NodeInput.Queue).Where(level => level.Sign > 0),
        ];
        Lazy<bool> mayFade = new(() => MayFade(levels, evidence));
        SeenLevel[] heavy = Array.FindAll(levels, level => IsHeavy(level, evidence) && mayFade.Value);
        IEnumerable<Flag> ofLevels =
            from finding in heavy.Length > 0 ? evidence.Unforced : []
            from level in LevelsBehind(finding.Metric, heavy, evidence)
            select new Flag(finding, new(IsAge(level) ? HeavyTailedAge : HeavyTailedQueue));
        IEnumerable<Flag> ofMetrics =
            from finding in evidence.Findings
            where finding is { HasStudentInterval: true, Metric.Typed.Magnitudes: not null }
            let ops = finding.Metric.Typed!.Dependencies.Ops
            where ops.Any(op => MayBeHeavy(op, point.Ranges) || (RaisesDegree(op) && mayFade.Value))
            where HasHeavySide(finding.Metric, sign: 1, evidence) || HasHeavySide(finding.Metric, sign: -1, evidence)
            select new Flag(finding, new(HeavyTail));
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

    private static IEnumerable<SeenLevel> LevelsBehind(Metric row, SeenLevel[] levels, Evidence evidence)
    {
        if (row.Typed is null)
            return levels.Where(level => RestsOn(level, row, evidence.Plan));

        SlotValues? seen = SlotValues.Of(row, evidence.Measurement.Whole, evidence.Plan.MetricSet);
        bool hasRoom = row.Max - row.Min > OutOfReach * (seen?.Largest - seen?.Least);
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

    private static bool IsHeavy(SeenLevel level, Evidence evidence) =>
        IsHeavy(sample => level.In(sample).Maxima.TailIndex(origin: 0), PowerOfLevel, evidence);

    private static bool HasHeavySide(Metric metric, int sign, Evidence evidence)
    {
        Tally extreme = sign > 0 ? metric.Typed!.Magnitudes!.Largest : metric.Typed!.Magnitudes!.Least;
        Term term = evidence.Plan.MetricSet.TermOf(extreme, metric.Place) with { Factor = sign };
        double Mean(Sample sample) => sign * (sample.Value(metric) - metric.Offset);
        return IsHeavy(sample => new Maxima(sample.Evaluate(term)).TailIndex(Mean(sample)), power: 1, evidence);
    }

    /// <summary>
    /// A polynomial of light tails has all its moments, and so has one with steps, however high. A probe weighs its far
    /// values, but no probe can set a draw.
    /// </summary>
    private static bool MayBeHeavy(Op op, Ranges ranges) =>
        !op.IsKnown
        && op.Operation switch
        {
            Operation.Exp => true,
            Operation.Divide => !op.Operands[1].IsKnown,
            Operation.Power => !op.Operands[1].IsKnown
                || ranges[op.Operands[1]].Low < 0
                || Op.Closure([op]).Any(read => read.Operation == Operation.Uniform),
            Operation.Variable => !ranges[op].IsTruth,
            _ => false,
        };

    private static bool RaisesDegree(Op op) =>
        op is { Operation: Operation.Power, IsKnown: false }
        || (op.Operation == Operation.Multiply && op.Operands.All(factor => !factor.IsKnown && !factor.IsYesOrNo()));

    /// <param name="power">A cycle adds about this power of its largest distance from the origin.</param>
    private static bool IsHeavy(Func<Sample, (double, double)> tailIndex, double power, Evidence evidence)
    {
        Sample run = evidence.Measurement.Whole;
        (double ofAll, double ofTop) = tailIndex(run);

        // A few replicas tell little, so the pilot's count too. Its window is short, and may not reach a ceiling.
        if (evidence.Pilot?.Empty is Sample pilot && run.Replicas < pilot.Replicas)
        {
            (double OfAll, double OfTop) more = tailIndex(pilot);
            double pooled = (run.Replicas + pilot.Replicas) / (run.Replicas / ofAll + pilot.Replicas / more.OfAll);
            (ofAll, ofTop) = double.IsNaN(ofAll) ? more : (double.IsNaN(pooled) ? ofAll : pooled, ofTop);
        }

        return ofAll < power * LeastIndex && ofTop < power * LeastIndexOfTop;
    }
}
