using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>Flags the rows whose <see cref="DriftTest"/> shows that the measured slots began too early.</summary>
internal sealed class InitialTransientCheck : Check
{
    // A shorter run has a head of a few dozen slots, whose contrast is far from normal. The pilot's word then stands.
    private const long LeastSlotsAfterPilot = 1000;

    // After a pilot's own warm-up, drift is unlikely, so only a score that noise all but never reaches counts.
    private const double ErrorsAfterPilot = 6;
    private const double ConfidenceAfterPilot = 1 - 1e-5;

    // After a warm-up that the user chose, this keeps false alarms rare over so many metrics of a point.
    private const double UsualErrors = 4.5;
    private const double UsualMetrics = 16;

    // More metrics give noise more chances, so each doubling of them raises the limit.
    private const double ErrorsPerDoubling = 0.1;

    // With few replicas Student's t is the higher limit.
    private const double UsualConfidence = 0.999;

    // Once the run is known to drift, less is proof enough for each metric.
    private const double ConfidenceOnceDrifting = 0.98;

    // A queue this many times past the limit is far from where it settles.
    private const double FarFromSettled = 2;

    public static readonly Reason InitialTransient = new("initial_transient", Status.NotConverged, found =>
        "the first sixteenth of the measured slots differs from the rest by "
        + $"{found.RoughValue} standard errors, and the limit is {found.RoughLimit}. "
        + (found.Detail ?? Remedies.AnyLongerWarmup)
    );

    private static readonly Reason OneSlot = new("one_slot", Status.NotConverged, _ =>
        "one measured slot is too few to check for start-up bias. Use more slots."
    );

    public override IEnumerable<Flag> Run(Evidence evidence)
    {
        RunSize size = evidence.Measurement.Size;
        if (size.Replicas == 1 || (evidence.WarmupConverged && size.Slots < LeastSlotsAfterPilot))
            return [];

        return size.Slots == 1 ? FlagAll(evidence.Findings.Where(CanBeTested), new(OneSlot)) : Drifting(evidence);
    }

    private static IEnumerable<Flag> Drifting(Evidence evidence)
    {
        Finding[] findings = evidence.Findings;
        DriftTest test = new(evidence.Measurement, evidence.Controls);
        double[] scores = Array.ConvertAll(findings, finding => CanBeTested(finding) ? test.Score(finding) : 0);
        int degreesOfFreedom = evidence.Measurement.Size.Replicas - 1 - evidence.Controls.Count;
        double limit = Limit(findings.Length, tests: 1, degreesOfFreedom, evidence.WarmupConverged);

        // The rows of the whole system pool the nodes, so they show what each node's own few replicas cannot.
        double tests = Math.Max(findings.Length / UsualMetrics, 1);
        double ofNode = Limit(findings.Length, tests, degreesOfFreedom, evidence.WarmupConverged);
        if (
            findings
                .Zip(scores)
                .All(row =>
                    row.Second
                    <= (row.First.Metric is { Node: Metric.WholeSystem } or { Members.Length: > 1 } ? limit : ofNode)
                )
        )
            yield break;

        // A policy that reads the queue can hold one course, with no drift elsewhere, until a growing queue turns it.
        double queueScore = evidence.Plan.ReadsQueue ? HighestQueueScore(findings, scores) : 0;
        bool mayYetTurn = queueScore > FarFromSettled * ofNode;
        double lowered = Math.Min(limit, Intervals.Student(ConfidenceOnceDrifting, degreesOfFreedom));
        foreach ((Finding finding, double score) in findings.Zip(scores))
        {
            if (score > lowered)
                yield return new(finding, new(InitialTransient, score, lowered) { Detail = evidence.LongerWarmup });
            else if (mayYetTurn && !finding.IsForced)
                yield return new(
                    finding,
                    new(InitialTransient, queueScore, lowered) { Detail = evidence.LongerWarmup }
                );
        }
    }

    private static bool CanBeTested(Finding finding) =>
        finding is { Status: Status.Ok, IsRare: false, StdError: not null, IsForced: false };

    /// <param name="tests">Bonferroni's divisor of the chance of a false alarm.</param>
    private static double Limit(int metrics, double tests, int degreesOfFreedom, bool warmupConverged)
    {
        double doublings = Math.Log2(Math.Max(metrics / UsualMetrics, 1));
        (double errors, double confidence) = warmupConverged
            ? (ErrorsAfterPilot, ConfidenceAfterPilot)
            : (UsualErrors + ErrorsPerDoubling * doublings, UsualConfidence);
        return Math.Max(errors, Intervals.Student(1 - (1 - confidence) / tests, degreesOfFreedom));
    }

    private static double HighestQueueScore(Finding[] findings, double[] scores) =>
        scores.Where((_, i) => findings[i].Metric.Kind == MetricKind.Queue).DefaultIfEmpty().Max();
}
