using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>Turns what was found at a grid's points into rows of the result table.</summary>
internal sealed class RowBuilder(Grid grid)
{
    private readonly ResultColumns _columns = ResultColumns.Of(grid);
    private readonly double _confidence = grid.Rules.Confidence;

    public PointResult Build(Point point, PointOutcome outcome, PointOutcome? reference)
    {
        PointInfo info = Describe(point, outcome);
        ResultRow[] rows = new ResultRow[outcome.Findings.Length];
        for (int i = 0; i < rows.Length; i++)
            rows[i] = Row(info, outcome.Plan, outcome.Findings[i], Counterpart(outcome.Findings[i], i, reference));
        return new(point.Index, point.Key, rows, outcome.ReplicaValues);
    }

    /// <summary>The metrics that only <c>solve</c> has come last, and differ between policies.</summary>
    private static Finding? Counterpart(Finding own, int place, PointOutcome? reference) =>
        place < reference?.Findings.Length && reference.Findings[place].Metric.Kind == own.Metric.Kind
            ? reference.Findings[place]
            : reference?.Findings.FirstOrDefault(other => other.Metric.Kind == own.Metric.Kind);

    private PointInfo Describe(Point point, PointOutcome outcome)
    {
        double[] values = [.. point.Parameters];
        if (outcome.Plan.Scheduler.Tuned is (string column, double value))
            values[grid.IndexOf(column)!.Value] = value;
        PointInfo info = new(_columns, point.Id, point.Policy.Name, point.Place.Block.ChannelName, values)
        {
            Formulas = PointFormulas.Of(point),
        };
        if (outcome.Size is not RunSize size)
            return info;
        return info with
        {
            Start = point.StartsLoaded ? RunSettings.LoadedStart : RunSettings.EmptyStart,
            Seed = point.Seed,
            Replicas = size.Replicas,
            Slots = size.Slots,
            Warmup = size.Warmup,
            Confidence = _confidence,
        };
    }

    private ResultRow Row(PointInfo info, PointPlan plan, Finding finding, Finding? reference)
    {
        Metric metric = finding.Metric;
        KnownValues known = finding.Status is Status.Unstable or Status.Invalid ? default : plan.Known(metric);
        PairedDifference difference = reference is null
            ? default
            : PairedDifference.Of(finding, reference, _confidence);
        return new(info, metric.Name, metric.NodeName, metric.Level, finding.Method, finding.Status)
        {
            Mean = finding.Mean,
            StdError = finding.StdError,
            CiLow = finding.Low,
            CiHigh = finding.High,
            Theory = known.Theory,
            LowerBound = known.LowerBound,
            UpperBound = known.UpperBound,
            DiffMean = difference.Mean,
            DiffLow = difference.Low,
            DiffHigh = difference.High,
            Reason = finding.Diagnosis?.Reason.Word,
            Diagnosis = finding.Diagnosis,
        };
    }
}
