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
    // A rare side of a start's coin is missed altogether by e to the minus this of all runs.
    private const double LeastTosses = 5;

    // Both limits come from trials. With 64 replicas they pass 96% of exponential samples, and 4% of those with no
    // mean.
    private const double HeaviestShape = 0.3;
    private const double FewIsOneIn = 8;
    private const double NoLongerFew = 20;

    // A queue with no drift moves by under the root of the slots, so one that rises by so many times that is growing.
    private const double RootsRisen = 4;

    // An age that averages this share of the measured slots had next to no update in them.
    private const double ShareOfRun = 1.0 / 8;

    public static readonly Reason FewInstances = new("few_instances", Status.NotConverged, _ =>
        "a few of the drawn instances rule it, or a rare kind may be missing, so its mean may be far off or infinite. "
        + "Use more replicas with fewer slots, or keep the draw away from the values that cost so much."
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
            .Where(finding =>
                finding is { HasStudentInterval: true, Metric.IsBounded: false } && IsHeavy(ratios, finding)
            );
        IEnumerable<Finding> rare = evidence.RestingOn(formulas =>
            formulas.Instances.Any(variable => IsRare(variable, run))
        );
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

    private static bool IsHeavy(ReplicaRatios ratios, Finding finding)
    {
        ratios.Load(finding.Metric);
        double[] residuals =
        [
            .. ratios.Numerators.Zip(ratios.Denominators, (top, bottom) => top - finding.Mean!.Value * bottom),
        ];
        int side = Math.Sign(residuals.MaxBy(Math.Abs));
        return Intervals.EffectiveCount(residuals) < Math.Min(residuals.Length / FewIsOneIn, NoLongerFew)
            && !(ParetoShape.Of(residuals.Select(residual => side * residual)) <= HeaviestShape);
    }

    private static bool IsRare(Variable variable, Measurement run)
    {
        ProgramPoint point = run.Plan.Formulas!;
        Op[] draws = Op.Closure([run.Start.IsLoaded ? variable.Loaded : variable.Start]);
        int table = variable.Value.Table;
        return Enumerable
            .Range(0, point.Count(table))
            .Any(place => LeastTosses * point.SlotsPerRareToss(draws, table, place) > run.Size.Replicas);
    }
}
