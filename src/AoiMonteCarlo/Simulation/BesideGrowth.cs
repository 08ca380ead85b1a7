using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Judges the rows beside a queue that grows without bound. They hold only once it no longer matters.
/// </summary>
internal sealed class BesideGrowth(Measurement measurement, Finding[] findings)
{
    // The slots in which such a queue was still empty may move a metric by this share of its half-width.
    private const double ShiftAllowed = 0.5;

    private readonly PointPlan _plan = measurement.Plan;

    private readonly int[] _queues =
    [
        .. findings
            .Where(finding => finding is { Metric.Kind: MetricKind.Queue, Status: Status.Unstable })
            .Select(finding => finding.Metric.Node),
    ];

    private IEnumerable<Finding> Others => _queues.Length > 0 ? findings.Where(finding => !finding.IsForced) : [];

    /// <summary>Of a typed policy, its formulas tell more exactly whether it may turn.</summary>
    public void CheckTurns()
    {
        if (_plan.Formulas?.Program.HasPolicy == true)
            return;
        bool ageGrows = Array.Exists(_queues, queue => _plan.Nodes[queue].Owner is not null);
        Reason? doubt =
            _plan.Scheduler.MayTurnAtLongQueue ? Reasons.ReadsGrowingQueue
            : ageGrows && _plan.Scheduler.ComparesAges ? Reasons.StarvedNodes
            : null;
        foreach (Finding finding in doubt is null ? [] : Others)
            finding.Flag(Status.NotConverged, new(doubt!));
    }

    /// <summary>
    /// At the very edge of stability a queue is empty ever more seldom, but only as 1/√t. Beside a data node's queue,
    /// the rows of a window that the user chose stand for that window.
    /// </summary>
    public void CheckEmptySlots(bool pilotChoseWarmup)
    {
        double slots = measurement.Whole.Sum(new Term(Total.Slots));
        double empty = _queues
            .Where(queue => pilotChoseWarmup || _plan.Nodes[queue].Owner is not null)
            .Sum(queue => 1 - measurement.Whole.Sum(new Term(queue, NodeTotal.Nonempty)) / slots);
        foreach (Finding finding in Others.Where(finding => finding.StdError > 0))
        {
            double shift = finding.HalfWidth is > 0 and double reach
                ? empty * finding.Metric.EventSize(finding.Mean!.Value) / reach
                : 0;
            if (shift > ShiftAllowed)
                finding.Flag(Status.NotConverged, new(Reasons.CriticalLoad, empty));
        }
    }
}
