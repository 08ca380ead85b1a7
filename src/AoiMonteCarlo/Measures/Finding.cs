using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Measures;

/// <summary>How a value was found. The numbers are stored in unfinished runs.</summary>
internal enum Method
{
    Plain = 0,
    Control = 1,
    Exact = 2,
}

/// <summary>What was found for one metric.</summary>
internal sealed record Finding(Metric Metric, Method Method)
{
    public double? Mean { get; init; }

    public double? StdError { get; init; }

    public double? Low { get; init; }

    public double? High { get; init; }

    /// <summary>Why it is not ok, or null.</summary>
    public Diagnosis? Diagnosis { get; init; }

    /// <summary>What the interval allows, down and up, for visits that the run may have missed.</summary>
    public (double Below, double Above) Allowance { get; init; }

    /// <summary>The reason that it gets if no check finds a cause that comes first.</summary>
    public Diagnosis? Doubt { get; init; }

    public Status Status => Diagnosis?.Status ?? Status.Ok;

    /// <summary>Whether so few replicas saw the event that the interval is a gamma interval.</summary>
    public bool IsRare { get; init; }

    public int DegreesOfFreedom { get; init; }

    /// <summary>For paired differences, each replica's part in the error. The squares sum to the variance.</summary>
    public double[]? Influence { get; init; }

    /// <summary>The least standard error that counts of whole events can support.</summary>
    public double Resolution { get; init; }

    /// <summary>Under this, an error that controls or pairing have cut down rests on what the run missed.</summary>
    public double LeastCredibleError { get; init; }

    /// <summary>How far a cycle or rounding, but no transient, can move every replica's total alike.</summary>
    public double SystematicError { get; init; }

    public double? HalfWidth =>
        High is double high && Low is double low && Mean is double mean ? Math.Max(high - mean, mean - low) : null;

    /// <summary>It is 0 where there is nothing to make precise.</summary>
    public double RelativeHalfWidth =>
        HalfWidth is double half && Mean is not 0 and double mean && Status != Status.Unstable
            ? half / Math.Abs(mean)
            : 0;

    /// <summary>Whether the parameters force the value, so that no check of convergence applies.</summary>
    public bool IsForced => StdError == 0 && Resolution == 0;

    /// <summary>
    /// Whether its interval is Student's t from the replicas' spread, and so needs a finite variance.
    /// </summary>
    public bool HasStudentInterval => !IsRare && DegreesOfFreedom is > 0 and < int.MaxValue;

    /// <summary>A finding with no interval, and the reason.</summary>
    public static Finding Failed(Metric metric, Method method, Diagnosis why, double? mean = null) =>
        new(metric, method) { Mean = mean, Diagnosis = why };

    /// <summary>An exact value. Null stands for a ratio whose denominator is 0.</summary>
    public static Finding Exact(Metric metric, double? value) =>
        value is null
            ? Failed(metric, Method.Exact, new(Reasons.ZeroDenominator))
            : new(metric, Method.Exact)
            {
                Mean = value,
                StdError = 0,
                Low = value,
                High = value,
            };

    /// <summary>A row that a chain shows to have no long-run value.</summary>
    public static Finding Growing(Metric metric) =>
        Failed(
            metric,
            Method.Exact,
            new(
                metric.Kind.IsBacklog() ? Reasons.GrowingQueue
                : metric.Kind.IsAge() ? Reasons.GrowingAge
                : Reasons.InfiniteMean
            )
        );

    /// <summary>A row that no chain gives. The cause has no full stop.</summary>
    public static Finding Unsupported(Metric metric, string cause) =>
        Failed(metric, Method.Exact, new(Reasons.UnsolvedChain, Subject: cause));

    /// <summary>
    /// Whether to believe what controls or pairing leave of the error. If that is next to nothing, or sits in a few
    /// replicas, it comes from a rare event whose size this run cannot tell.
    /// </summary>
    public bool IsCredible(double error, ReadOnlySpan<double> residuals) =>
        error > LeastCredibleError && !Intervals.RestsOnFew(residuals);
}
