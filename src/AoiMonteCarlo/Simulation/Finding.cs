using AoiMonteCarlo.Results;
using AoiMonteCarlo.Statistics;

namespace AoiMonteCarlo.Simulation;

/// <summary>What was found for one metric.</summary>
internal sealed class Finding(Metric metric, Method method)
{
    public Metric Metric => metric;

    public Method Method => method;

    public double? Mean { get; set; }

    public double? StdError { get; set; }

    public double? Low { get; set; }

    public double? High { get; set; }

    public Status Status { get; set; }

    public Diagnosis Diagnosis { get; set; }

    /// <summary>Whether so few replicas saw the event that the interval is a gamma interval.</summary>
    public bool IsRare { get; set; }

    public int Freedom { get; init; }

    /// <summary>Each replica's part in the error, scaled so that the squares sum to the variance. Kept for paired differences.</summary>
    public double[]? Influence { get; set; }

    /// <summary>The least standard error that counts of whole events can support.</summary>
    public double Resolution { get; init; }

    public double? HalfWidth => High is double high && Low is double low && Mean is double mean ? Math.Max(high - mean, mean - low) : null;

    /// <summary>Marks a row that has passed every check so far.</summary>
    public void Flag(Status status, Diagnosis diagnosis)
    {
        if (Status == Status.Ok)
            (Status, Diagnosis) = (status, diagnosis);
    }

    /// <summary>The difference from another policy's finding, paired by replica.</summary>
    public (double? Mean, double? Low, double? High) Less(Finding other, double confidence)
    {
        double? difference = Mean - other.Mean;
        if (method == Method.Exact || (StdError == 0 && other.StdError == 0 && Status == Status.Ok && other.Status == Status.Ok))
            return (difference, difference, difference);

        // A row that is ok vouches for its difference too, so that needs the other row to be ok.
        if (Influence is null || other.Influence is null || (Status == Status.Ok && other.Status != Status.Ok))
            return (difference, null, null);
        double variance = 0;
        for (int i = 0; i < Math.Max(Influence.Length, other.Influence.Length); i++)
        {
            double part = (i < Influence.Length ? Influence[i] : 0) - (i < other.Influence.Length ? other.Influence[i] : 0);
            variance += part * part;
        }

        double half = Intervals.Student(confidence, Math.Min(Freedom, other.Freedom)) * Math.Max(Math.Sqrt(variance), Math.Max(Resolution, other.Resolution));
        return (difference, difference - half, difference + half);
    }
}

/// <summary>What was found at a point, with a finding for each metric. An exact solution has no size.</summary>
internal sealed record PointOutcome(PointPlan Plan, Finding[] Findings, RunSize? Size = null, double[][]? ReplicaValues = null);
