using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>Ages and queues have light tails, unless the formulas can count how far one has got.</summary>
internal sealed class HeavyTailedLevelCheck : Check
{
    // With no memory the mean age is the mean peak. One this many times as high comes from rare long gaps.
    private const double BurstyAge = 2;

    // A replica that is not this many times as long as such an age holds only a few of its gaps.
    private const double LeastAgesInRun = 100;

    // Replicas whose mean queues spread by more than this share have each seen only a few of the backlogs that matter.
    private const double MostSpreadOfQueues = 0.5;

    private static readonly Reason HeavyTailedAge = new("heavy_tailed_age", Status.NotConverged, _ =>
        "a few long gaps between updates rule the age, so its mean may be far higher or infinite. "
        + "Use many more slots, or keep the chance of an update from falling towards 0."
    );

    private static readonly Reason HeavyTailedQueue = new("heavy_tailed_queue", Status.NotConverged, _ =>
        "a few long backlogs rule the queue, so its mean may be far higher or infinite. "
        + "Use many more slots, or serve a long queue faster."
    );

    public override IEnumerable<Flag> Run(Evidence evidence) =>
        evidence.Plan.Formulas is ProgramPoint formulas && CanCount(formulas)
            ? evidence
                .Findings.Where(finding => finding.StdError > 0)
                .SelectMany(level => FlagsFrom(level.Metric, evidence))
            : [];

    private static bool CanCount(ProgramPoint formulas) =>
        formulas.Program.Policy.Ops.Any(op =>
            (op.Subject is NodeInput || op.Operation == Operation.Variable) && !formulas.Ranges[op].IsTruth
        );

    private static IEnumerable<Flag> FlagsFrom(Metric level, Evidence evidence)
    {
        (PointPlan plan, Sample sample) = (evidence.Plan, evidence.Measurement.Whole);
        if (level.Kind == MetricKind.Aoi && AgeIsHeavyTailed(level, sample))
            return FlagAll(Rows(row => row == level || row.Kind == MetricKind.WeightedAoi), new(HeavyTailedAge));

        bool isUnlimitedQueue = level.Kind == MetricKind.Queue && plan.Nodes[level.Node].Capacity is null;
        return isUnlimitedQueue && QueueIsHeavyTailed(level, sample)
            ? FlagAll(Rows(row => plan.QueuesBehind(row).Contains(level.Node)), new(HeavyTailedQueue))
            : [];

        IEnumerable<Finding> Rows(Func<Metric, bool> isInDoubt) =>
            evidence.Findings.Where(row => isInDoubt(row.Metric));
    }

    /// <summary>
    /// Whether a sensor's age rests on a few gaps. A chance that falls as the age rises, such as 1/age, can make their
    /// mean square infinite.
    /// </summary>
    private static bool AgeIsHeavyTailed(Metric age, Sample sample)
    {
        double mean = sample.Value(age);
        double peak =
            sample.Sum(new Term(age.Node, NodeTotal.Peaks)) / sample.Sum(new Term(age.Node, NodeTotal.Deliveries));
        return mean > BurstyAge * peak
            && (LeastAgesInRun * mean > sample.Slots || Intervals.RestsOnFew(Residuals(age, sample)));
    }

    /// <summary>The same for a queue, whose service may fall towards its arrivals as it grows.</summary>
    private static bool QueueIsHeavyTailed(Metric queue, Sample sample)
    {
        double mean = sample.Value(queue);
        double[] residuals = Residuals(queue, sample);
        double spread = Math.Sqrt(ReplicaRegression.Dot(residuals, residuals) / sample.Replicas) / sample.Slots;
        return mean > 1 && spread > MostSpreadOfQueues * mean;
    }

    private static double[] Residuals(Metric perSlot, Sample sample) =>
        sample.Evaluate([.. perSlot.Numerator, new(Total.Slots, -sample.Value(perSlot))]);
}
