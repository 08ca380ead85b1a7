using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>Lengthens each side of an interval for the <see cref="RareVisits"/> that a run may have missed.</summary>
internal static class VisitAllowance
{
    // Under this share of a side, such visits cost a 95% interval about one point of coverage.
    private const double Negligible = 0.5;

    // Past so many times its own length, a side tells more of the allowance than of the run, and the row says so.
    private const double MostGrowth = 10;

    // So many visits show in the replicas' spread, even if their chance was put several times too high.
    private const double EnoughVisits = 50;

    public static Finding[] Apply(Finding[] findings, Measurement measurement, Probe probe)
    {
        if (measurement.Plan.Formulas is null)
            return findings;

        Dictionary<Metric, Finding> open = new(ReferenceEqualityComparer.Instance);
        foreach (Finding finding in findings.Where(finding => finding is { StdError: > 0, Status: Status.Ok }))
            open[finding.Metric] = finding;

        Metric[] rows = [.. open.Keys];
        TypicalStates states = new(measurement);
        RareVisits rare = new(measurement, probe, new RareSteps(measurement, states));
        RareConditions conditions = new(measurement, states);
        IEnumerable<RareVisit> visits =
            rows.Length == 0 ? [] : rare.To(rows, Matters).Concat(rows.SelectMany(conditions.Of));
        ILookup<Metric, RareVisit> byRow = visits
            .Where(Matters)
            .ToLookup<RareVisit, Metric>(visit => visit.Metric, open.Comparer);
        return Array.ConvertAll(findings, finding => Widen(finding, [.. byRow[finding.Metric]], measurement));

        bool Matters(RareVisit visit) => Growth(visit, open[visit.Metric], measurement) > Negligible;
    }

    private static Finding Widen(Finding finding, RareVisit[] visits, Measurement measurement)
    {
        if (visits.Length == 0)
            return finding;

        double[] shifts = [0, .. visits.Select(visit => Shift(visit, measurement))];
        (double below, double above) = (-shifts.Min(), shifts.Max());
        (double mean, double low, double high) = (finding.Mean!.Value, finding.Low!.Value, finding.High!.Value);
        RareVisit worst = visits.MaxBy(visit => Growth(visit, finding, measurement))!;
        return finding with
        {
            Low = Math.Min(low, Math.Max(mean - double.Hypot(mean - low, below), finding.Metric.Min)),
            High = Math.Max(high, Math.Min(mean + double.Hypot(high - mean, above), finding.Metric.Max)),
            Allowance = (below, above),
            Doubt = Growth(worst, finding, measurement) > MostGrowth ? Diagnose(worst, finding, measurement) : null,
        };
    }

    private static Diagnosis Diagnose(RareVisit visit, Finding finding, Measurement measurement)
    {
        // The visits that a run may miss stay as many, while its interval narrows as the root of its length.
        double excess = Growth(visit with { Count = null }, finding, measurement) / MostGrowth;

        // A level whose chance is known comes within reach sooner than that.
        if (visit.Count is double count)
            excess = Math.Min(excess, Math.Sqrt(EnoughVisits / Math.Min(count, 1)));

        return new(Reasons.RareEvent, Growth(visit, finding, measurement), MostGrowth, visit.Subject)
        {
            Detail = Remedies.LongerRun(measurement.Size.Slots, excess, measurement.Plan.MayBeSolved),
        };
    }

    private static double Growth(RareVisit visit, Finding finding, Measurement measurement) =>
        Math.Abs(Shift(visit, measurement)) / finding.HalfWidth!.Value;

    private static double Shift(RareVisit visit, Measurement measurement) =>
        visit.Missed / measurement.Whole.Sum(visit.Metric.Divisor());
}
