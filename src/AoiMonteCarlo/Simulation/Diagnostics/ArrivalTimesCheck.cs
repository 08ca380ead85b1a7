using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>A queue of updates that lost arrival times gives a wrong age, which any policy may read.</summary>
internal sealed class ArrivalTimesCheck : Check
{
    private static readonly Reason LostArrivalTimes = new("lost_arrival_times", Status.NotConverged, found =>
        $"the queue of {found.Subject} outgrew the room for its updates' arrival times, so some waits "
        + "are only estimates. Lower its lambda, or give it a smaller queue_capacity or a deadline."
    );

    public override IEnumerable<Flag> Run(Evidence evidence) =>
        from queue in evidence.Plan.Facts.Queues.Values.Where(queue => LostTimes(queue, evidence) > 0).Take(1)
        from finding in evidence.Unforced
        select new Flag(finding, new(LostArrivalTimes, Subject: evidence.Plan.Nodes[queue].Name));

    private static double LostTimes(int queue, Evidence evidence) =>
        evidence.Measurement.Whole.Sum(new Term(queue, NodeTotal.LostTimes));
}
