using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Simulation;
using AoiMonteCarlo.Statistics;

namespace AoiMonteCarlo.Findings;

/// <summary>What was found for one metric.</summary>
internal sealed class Finding(Metric metric, Method method)
{
    // An end is the mean plus a reach, so the reach comes back from it only to about this share.
    private const double Rounding = 1e-4;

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

    /// <summary>
    /// Under this, a standard error that controls or pairing have cut down rests on what the run did not see.
    /// </summary>
    public double LeastCredibleError { get; init; }

    public double? HalfWidth =>
        High is double high && Low is double low && Mean is double mean ? Math.Max(high - mean, mean - low) : null;

    /// <summary>Marks a row that has passed every check so far.</summary>
    public void Flag(Status status, Diagnosis diagnosis)
    {
        if (Status == Status.Ok)
            (Status, Diagnosis) = (status, diagnosis);
    }

    /// <summary>
    /// Whether to believe what controls or pairing leave of the error. If that is next to nothing, or sits in a few
    /// replicas, it comes from a rare event whose size this run cannot tell, and the narrow interval would rest on
    /// luck.
    /// </summary>
    public bool IsCredible(double error, ReadOnlySpan<double> residuals) =>
        error > LeastCredibleError && !Intervals.RestsOnFew(residuals);

    /// <summary>The difference from another policy's finding, paired by replica.</summary>
    public (double? Mean, double? Low, double? High) Less(Finding other, double confidence)
    {
        double? difference = Mean - other.Mean;
        if (
            method == Method.Exact
            || (StdError == 0 && other.StdError == 0 && Status == Status.Ok && other.Status == Status.Ok)
        )
            return (difference, difference, difference);

        // A row that is ok vouches for its difference too, so that needs the other row to be ok.
        if (Influence is null || other.Influence is null || (Status == Status.Ok && other.Status != Status.Ok))
            return (difference, null, null);
        double[] parts = new double[Math.Max(Influence.Length, other.Influence.Length)];
        for (int i = 0; i < parts.Length; i++)
            parts[i] = Influence.ElementAtOrDefault(i) - other.Influence.ElementAtOrDefault(i);
        double paired = Math.Sqrt(ReplicaRegression.Dot(parts, parts)),
            unpaired = double.Hypot(StdError!.Value, other.StdError!.Value);
        double error =
            IsCredible(paired, parts) && other.IsCredible(paired, parts) ? paired : Math.Max(paired, unpaired);
        error = Math.Max(error, Math.Max(Resolution, other.Resolution));

        // Each row lends the difference its own lopsidedness, by its share of the variance.
        double t = Intervals.Student(confidence, Math.Min(Freedom, other.Freedom));
        (double ownBelow, double ownAbove) = Excess(confidence, unpaired);
        (double otherBelow, double otherAbove) = other.Excess(confidence, unpaired);
        return (
            difference,
            difference - t * error * (1 + ownBelow + otherAbove),
            difference + t * error * (1 + ownAbove + otherBelow)
        );
    }

    /// <summary>By what share each side outreaches Student's t, times this row's share of a variance.</summary>
    private (double Below, double Above) Excess(double confidence, double totalError)
    {
        if (StdError is not (> 0 and double error))
            return (0, 0);
        double half = Intervals.Student(confidence, Freedom) * error,
            share = error * error / (totalError * totalError);
        return (Beyond((Mean - Low)!.Value), Beyond((High - Mean)!.Value));

        double Beyond(double reach) => reach > (1 + Rounding) * half ? share * (reach / half - 1) : 0;
    }
}

/// <summary>What was found at a point, with a finding for each metric. An exact solution has no size.</summary>
internal sealed record PointOutcome(
    PointPlan Plan,
    Finding[] Findings,
    RunSize? Size = null,
    double[][]? ReplicaValues = null
);
