using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Beside a queue that grows without bound, the other rows hold only if the policy can no longer change course with it.
/// Of a typed policy, <see cref="GrowingLevelCheck"/> tells that more exactly.
/// </summary>
internal sealed class UnstableNeighbourCheck : Check
{
    private static readonly Reason ReadsGrowingQueue = new("reads_growing_queue", Status.NotConverged, _ =>
        "the policy reads a queue that grows without bound, and may change course at a "
        + "length that the run never reached. Lower the arrival rate, or give the queue a capacity."
    );

    private static readonly Reason StarvedNodes = new("starved_nodes", Status.NotConverged, _ =>
        "the policy weighs an age that grows with its queue, so that sensor slowly crowds "
        + "out the other nodes. Lower its lambda, or give it a queue_capacity or a deadline."
    );

    public override IEnumerable<Flag> Run(Evidence evidence)
    {
        PointPlan plan = evidence.Plan;
        if (plan.Formulas?.Program.HasPolicy == true || !evidence.UnstableQueues.Any())
            return [];

        if (plan.Scheduler.MayTurnAtLongQueue)
            return FlagAll(evidence.Unforced, new(ReadsGrowingQueue));

        bool ageGrows = evidence.UnstableQueues.Any(queue => plan.Nodes[queue].Owner is not null);
        return ageGrows && plan.Scheduler.ComparesAges ? FlagAll(evidence.Unforced, new(StarvedNodes)) : [];
    }
}
