using System.IO.Hashing;
using System.Text;

namespace AoiMonteCarlo.Experiments;

/// <summary>The columns that all rows of a point share. NaN in <see cref="Parameters"/> stands for null.</summary>
internal sealed record PointInfo(ResultColumns Columns, string Id, string Policy, string Channel, double[] Parameters)
{
    /// <summary>Equal where every column is.</summary>
    public static IEqualityComparer<PointInfo> ByValue { get; } =
        EqualityComparer<PointInfo>.Create(
            (one, other) =>
                one! with { Parameters = other!.Parameters, Formulas = other.Formulas } == other
                && one.Parameters.SequenceEqual(other.Parameters)
                && one.Formulas.SequenceEqual(other.Formulas),
            point => point.Fingerprint().GetHashCode()
        );

    public string? Start { get; init; }

    public long? Seed { get; init; }

    public long? Replicas { get; init; }

    public long? Slots { get; init; }

    public long? Warmup { get; init; }

    public double? Confidence { get; init; }

    public GivenFormula[] Formulas { get; init; } = [];

    /// <summary>Null for a value that was given as a number.</summary>
    public string? Formula(string column) => Formulas.FirstOrDefault(formula => formula.Key == column).Text;

    public double? Parameter(int index) => double.IsNaN(Parameters[index]) ? null : Parameters[index];

    /// <summary>Null also where the table has no such column.</summary>
    public double? Parameter(string column) => Columns.IndexOf(column) is int index ? Parameter(index) : null;

    /// <summary>The same for all rows of a point, and all but surely different for two points of one run.</summary>
    public ulong Fingerprint() =>
        XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{Id} {Start} {Seed} {Slots}")));
}

/// <summary>
/// A finished point. Each row's values per replica are there only if they were asked for, and a quantile has none.
/// </summary>
internal sealed record PointResult(long Index, ulong Key, ResultRow[] Rows, double[][]? ReplicaValues = null)
{
    /// <summary>A point that is read back is known by its key alone.</summary>
    public const long NoIndex = -1;

    public PointInfo Info => Rows[0].Info;
}
