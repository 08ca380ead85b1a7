using AoiMonteCarlo.Input;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// At the very edge of stability a queue is null recurrent: it is empty ever more seldom, but only as 1/√t. The slots
/// in which it still was bias the other rows.
/// </summary>
internal sealed class CriticalLoadCheck : Check
{
    // Those slots may move a metric by this share of its half-width.
    private const double ShiftAllowed = 0.5;

    private static readonly Reason CriticalLoad = new("critical_load", Status.NotConverged, found =>
        "a queue that grows without bound was still empty in "
        + $"{Numbers.Rounded(100 * found.Value, Diagnosis.RoughDigits)}% of the slots, "
        + "and in the long run it never is. Move the arrival rate off the edge of stability."
    );

    public override IEnumerable<Flag> Run(Evidence evidence)
    {
        Sample sample = evidence.Measurement.Whole;

        // Beside a data node's queue, the rows of a window that the user chose stand for that window.
        double empty = evidence
            .UnstableQueues.Where(queue =>
                evidence.Rules.WarmupIsAutomatic || evidence.Plan.Nodes[queue].Owner is not null
            )
            .Sum(queue => 1 - sample.Sum(new Term(queue, NodeTotal.Nonempty)) / sample.Sum(new Term(Total.Slots)));
        return from finding in evidence.Findings
            where finding is { StdError: > 0, HalfWidth: > 0 }
            where
                empty * evidence.Measurement.EventSize(finding.Metric, finding.Mean!.Value) / finding.HalfWidth
                > ShiftAllowed
            select new Flag(finding, new(CriticalLoad, empty));
    }
}
