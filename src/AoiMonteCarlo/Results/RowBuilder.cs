using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Results;

/// <summary>Turns what was found at a point into rows of the result table.</summary>
internal static class RowBuilder
{
    public static PointResult Build(Point point, PointOutcome outcome, PointOutcome? reference, RunRules rules)
    {
        PointInfo info = point.Describe();
        if (outcome.Size is RunSize size)
            info = info with
            {
                Start = point.StartsLoaded ? "loaded" : "empty",
                Seed = point.Seed,
                Replicas = size.Replicas,
                Slots = size.Slots,
                Warmup = size.Warmup,
                Confidence = rules.Confidence,
            };

        ResultRow[] rows = new ResultRow[outcome.Findings.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            Finding finding = outcome.Findings[i];
            (double? mean, double? low, double? high) = reference is null
                ? default
                : finding.Less(reference.Findings[i], rules.Confidence);
            KnownValues known = finding.Status == Status.Unstable ? default : outcome.Plan.Known(finding.Metric);
            rows[i] = new(
                info,
                finding.Metric.Kind.Name(),
                finding.Metric.NodeName,
                finding.Metric.Level,
                finding.Method,
                finding.Status
            )
            {
                Mean = finding.Mean,
                StdError = finding.StdError,
                CiLow = finding.Low,
                CiHigh = finding.High,
                Theory = known.Theory,
                LowerBound = known.LowerBound,
                UpperBound = known.UpperBound,
                DiffMean = mean,
                DiffLow = low,
                DiffHigh = high,
                Diagnosis = finding.Diagnosis,
            };
        }

        return new(point.Index, point.Key, rows, outcome.ReplicaValues);
    }
}
