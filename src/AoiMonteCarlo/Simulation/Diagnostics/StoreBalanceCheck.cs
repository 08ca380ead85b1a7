using AoiMonteCarlo.Input;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Flags the rows that queues or batteries which are out of <see cref="StoreBalance"/> may have moved.
/// </summary>
internal sealed class StoreBalanceCheck : Check
{
    // These shifts are reckoned on the high side, so they may be as much as this share of the half-width.
    private const double ShiftAllowed = 0.5;

    private static readonly Reason SlowBattery = new("slow_battery", Status.NotConverged, found =>
        "a battery is still slowly filling or draining, which may have moved the estimate by "
        + $"{found.RoughValue} half-widths, where {Numbers.Rounded(found.Limit)} is allowed. "
        + (found.Detail ?? Remedies.AnyLongerWarmup)
    );

    private static readonly Reason SlowQueue = new("slow_queue", Status.NotConverged, found =>
        "a queue has yet to settle, which may have moved the estimate by "
        + $"{found.RoughValue} half-widths, where {Numbers.Rounded(found.Limit)} is allowed. "
        + (found.Detail ?? Remedies.AnyLongerWarmup)
    );

    public override IEnumerable<Flag> Run(Evidence evidence)
    {
        // An unstable queue never balances, and the other metrics are judged on their own.
        IEnumerable<int> stableQueues = evidence
            .Findings.Where(finding => finding is { Metric.Kind: MetricKind.Queue, Status: not Status.Unstable })
            .Select(finding => finding.Metric.Node);
        StoreBalance balance = new(evidence.Measurement, stableQueues, evidence.WarmupConverged);
        if (balance.IsEven)
            yield break;

        foreach (Finding finding in evidence.Findings.Where(finding => finding.StdError > 0))
        {
            (double byBatteries, double byQueues) = balance.Shifts(finding.Metric, finding.Mean!.Value);

            // A bias may lie on the short side of a lopsided interval.
            double reach =
                Intervals.Student(evidence.Rules.Confidence, finding.DegreesOfFreedom) * finding.StdError!.Value;
            double shift = Math.Max(byBatteries, byQueues) / reach;
            if (shift > ShiftAllowed)
                yield return new(
                    finding,
                    new(byBatteries > byQueues ? SlowBattery : SlowQueue, shift, ShiftAllowed)
                    {
                        Detail = evidence.LongerWarmup,
                    }
                );
        }
    }
}
