using AoiMonteCarlo.Input;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Where each replica draws an instance of its own, the replicas are a sample of the instances. Its mean says little
/// if a few of them rule it, if a kind of them is too rare to be in it, or if some of them never settle.
/// </summary>
internal sealed class InstanceCheck : Check
{
    // A side of a start's condition that fewer instances took says too little of their share.
    private const int LeastOfKind = 5;

    // Both limits come from trials. With 64 replicas they pass 96% of exponential samples, and 4% of those with no
    // mean.
    private const double HeaviestShape = 0.3;
    private const double RulingIsOneIn = 8;
    private const double MostRuling = 20;

    // A queue with no drift moves by under the root of the slots, so one that rises by so many times that is growing.
    private const double RootsRisen = 4;

    // An age that averages this share of the measured slots had next to no update in them.
    private const double ShareOfRun = 1.0 / 8;

    public static readonly Reason FewInstances = new("few_instances", Status.NotConverged, _ =>
        "a few of the drawn instances rule it, or a rare kind may be missing, so its mean may be far off or infinite. "
        + "Use more replicas with fewer slots, or bound what is drawn with min or max."
    );

    private static readonly Reason GrowingInstance = new("growing_instance", Status.NotConverged, found =>
        $"in {Numbers.Text(found.Value)} of the drawn instances {found.Subject} still grows, "
        + "so its mean may be infinite. Draw only instances that are stable. If they are just slow, use more slots."
    );

    public override IEnumerable<Flag> Run(Evidence evidence)
    {
        if (evidence.Plan.Formulas is not { Program.HasInstances: true } point)
            return [];

        Measurement run = evidence.Measurement;
        ReplicaRatios ratios = new(run.Whole);
        IEnumerable<Flag> growing =
            from level in evidence.Findings.Select(finding => finding.Metric)
            let replicas = point.Program.Policy.Instances.Length > 0 ? CountGrowing(level, run) : 0
            where replicas > 0
            from finding in evidence.Unforced
            where RestsOn(finding.Metric, level, evidence.Plan)
            let subject = (level.Kind == MetricKind.Aoi ? "the age of " : "the queue of ") + level.NodeName
            select new Flag(finding, new(GrowingInstance, replicas, Subject: subject));
        IEnumerable<Finding> few = evidence
            .RestingOn(formulas => formulas.Instances.Length > 0)
            .Where(finding => (finding.HasStudentInterval || finding.IsRare) && !IsShare(finding.Metric))
            .Where(finding => IsHeavy(ratios, finding));
        IEnumerable<Finding> rare =
            from variable in point.Program.Variables
            where variable.IsInstance
            let nodes = point.Count(variable.Value.Table)
            let rarest = RarestSide(variable, run, enough: LeastOfKind * nodes)
            where rarest < LeastOfKind * nodes
            from finding in evidence.RestingOn(formulas => formulas.Instances.Contains(variable))
            where rarest < LeastOfKind || finding.Metric is { Node: not Metric.WholeSystem, Members: [] }
            select finding;
        return growing.Concat(FlagAll(few.Concat(rare), new(FewInstances)));
    }

    private static int CountGrowing(Metric level, Measurement run)
    {
        double slots = run.Size.Slots;
        return level.Kind switch
        {
            MetricKind.Aoi => run
                .Whole.Evaluate(new Term(level.Node, NodeTotal.Level))
                .Count(sum => sum > ShareOfRun * slots * slots),
            MetricKind.Queue => run
                .Whole.Evaluate(new Term(level.Node, NodeTotal.StoreChange))
                .Count(rise => rise > RootsRisen * Math.Sqrt(slots)),
            _ => 0,
        };
    }

    private static bool RestsOn(Metric row, Metric level, PointPlan plan) =>
        row.Typed is TypedMetric typed ? !row.IsBounded && typed.Dependencies.Ops.Any(Extents.IsLevel)
        : level.Kind == MetricKind.Queue ? plan.QueuesBehind(row).Contains(level.Node)
        : row.Kind == MetricKind.WeightedAoi || (row.Kind == MetricKind.Aoi && row.Node == level.Node);

    /// <summary>The interval of a chance or a rate is already lengthened for the skew that it must have.</summary>
    private static bool IsShare(Metric metric) => metric is { IsBounded: true, Typed: null or { Magnitudes: null } };

    /// <summary>A bound that the instances come near ends their tail, and one far off does not.</summary>
    private static bool IsHeavy(ReplicaRatios ratios, Finding finding)
    {
        ratios.Load(finding.Metric);
        double[] residuals =
        [
            .. ratios.Numerators.Zip(ratios.Denominators, (top, bottom) => top - finding.Mean!.Value * bottom),
        ];
        int side = Math.Sign(residuals.MaxBy(Math.Abs));
        double room = side > 0 ? finding.Metric.Max - finding.Mean!.Value : finding.Mean!.Value - finding.Metric.Min;
        return room * ratios.Denominators.Average() > TailTest.OutOfReach * residuals.Max(Math.Abs)
            && Intervals.EffectiveCount(residuals) < Math.Min(residuals.Length / RulingIsOneIn, MostRuling)
            && !(ParetoShape.Of(residuals.Select(residual => side * residual)) <= HeaviestShape);
    }

    /// <summary>
    /// How many of a table's drawn starts took the rarest side of any condition in them, up to so many.
    /// </summary>
    private static double RarestSide(Variable variable, Measurement run, int enough)
    {
        ProgramPoint point = run.Plan.Formulas!;
        IEnumerable<Op> conditions = Op.Closure([run.Start.IsLoaded ? variable.Loaded : variable.Start], BesideGuards)
            .Where(op => op.Operation.IsComparison() || op.Operation is Operation.Coin or Operation.And or Operation.Or)
            .Where(op => point.Ranges[op].Low < point.Ranges[op].High)
            .Where(op => op.KnownChance is not Op chance || point.Known[chance].Any(heads => heads is > 0 and < 1));
        return conditions.Select(RarerSide).Append(enough).Min();

        double RarerSide(Op condition)
        {
            int nodes = point.Count(variable.Value.Table);
            (double held, double failed) = (0, 0);
            for (int replica = 0; replica < run.Size.Replicas && Math.Min(held, failed) < enough; replica++)
            {
                double[] holds = point.Drawn(condition, stream => run.Seeds.Uniform(stream, replica));
                double count = nodes * holds.Average(each => each == 1 ? 1.0 : 0);
                (held, failed) = (held + count, failed + nodes - count);
            }

            return Math.Min(held, failed);
        }
    }

    /// <summary>The test of an argument or of a value that went wrong is meant never to fail.</summary>
    private static IEnumerable<Op> BesideGuards(Op op) =>
        op
            is {
                Operation: Operation.If,
                Operands: [_, _, { Number: double.NaN }] or [{ Operation: Operation.Fails }, _, _]
            }
            ? op.Operands[1..]
            : op.Operands;
}
