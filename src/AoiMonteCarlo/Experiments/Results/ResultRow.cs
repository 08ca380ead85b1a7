using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Policies;

namespace AoiMonteCarlo;

/// <summary>One metric of one node at one point. A missing value is null, never NaN or infinity.</summary>
public sealed class ResultRow
{
    // NaN stands for null, which halves the size of these.
    private readonly double _mean = double.NaN;
    private readonly double _stdError = double.NaN;
    private readonly double _ciLow = double.NaN;
    private readonly double _ciHigh = double.NaN;
    private readonly double _theory = double.NaN;
    private readonly double _lowerBound = double.NaN;
    private readonly double _upperBound = double.NaN;
    private readonly double _diffMean = double.NaN;
    private readonly double _diffLow = double.NaN;
    private readonly double _diffHigh = double.NaN;

    internal ResultRow(PointInfo point, string metric, string? node, double? level, Method method, Status status) =>
        (Info, Metric, Node, Level, Method, Status) = (point, metric, node, level, method, status);

    /// <summary>A hash of the model's parameters, the same in every run of that model.</summary>
    public string Point => Info.Id;

    /// <summary>The policy's name.</summary>
    public string Policy => Info.Policy;

    /// <summary>The channel's name.</summary>
    public string Channel => Info.Channel;

    /// <summary>The metric's name, such as <c>aoi</c>.</summary>
    public string Metric { get; }

    /// <summary>The node's name, or null for a metric of the whole system.</summary>
    public string? Node { get; }

    /// <summary>The threshold or the quantile of a tail measure.</summary>
    public double? Level { get; }

    /// <summary>The estimate.</summary>
    public double? Mean
    {
        get => OrNull(_mean);
        internal init => _mean = value ?? double.NaN;
    }

    /// <summary>The estimate's standard error.</summary>
    public double? StdError
    {
        get => OrNull(_stdError);
        internal init => _stdError = value ?? double.NaN;
    }

    /// <summary>The lower end of the confidence interval.</summary>
    public double? CiLow
    {
        get => OrNull(_ciLow);
        internal init => _ciLow = value ?? double.NaN;
    }

    /// <summary>The upper end of the confidence interval.</summary>
    public double? CiHigh
    {
        get => OrNull(_ciHigh);
        internal init => _ciHigh = value ?? double.NaN;
    }

    /// <summary>Whether the interval can be trusted.</summary>
    public Status Status { get; }

    /// <summary>
    /// The closed form, where there is one. For <c>aoi</c> under two-node <c>pra</c> it is approximate.
    /// </summary>
    public double? Theory
    {
        get => OrNull(_theory);
        internal init => _theory = value ?? double.NaN;
    }

    /// <summary>The least value that any stable policy can reach.</summary>
    public double? LowerBound
    {
        get => OrNull(_lowerBound);
        internal init => _lowerBound = value ?? double.NaN;
    }

    /// <summary>The drift-plus-penalty bound on the mean queue.</summary>
    public double? UpperBound
    {
        get => OrNull(_upperBound);
        internal init => _upperBound = value ?? double.NaN;
    }

    /// <summary>This policy's value less that of the <c>against</c> policy.</summary>
    public double? DiffMean
    {
        get => OrNull(_diffMean);
        internal init => _diffMean = value ?? double.NaN;
    }

    /// <summary>The lower end of the difference's interval.</summary>
    public double? DiffLow
    {
        get => OrNull(_diffLow);
        internal init => _diffLow = value ?? double.NaN;
    }

    /// <summary>The upper end of the difference's interval.</summary>
    public double? DiffHigh
    {
        get => OrNull(_diffHigh);
        internal init => _diffHigh = value ?? double.NaN;
    }

    /// <summary>
    /// The check that the row failed, its value and the remedy, and last the word of the column <c>reason</c>. Null for
    /// a sound row, and for one read from a file.
    /// </summary>
    public string? Warning => Diagnosis is null ? null : Diagnosis.Explanation + Diagnosis.Reason.Ending;

    internal PointInfo Info { get; private set; }

    internal Method Method { get; }

    internal Diagnosis? Diagnosis { get; init; }

    /// <summary>The word for why it is not ok, which is all that a result file keeps of the diagnosis.</summary>
    internal string? Reason { get; init; }

    /// <summary>In a network each node has its own λ, and the column is null.</summary>
    internal bool IsOfTwoNodes => Info.Parameter(ModelSettings.Lambda.Column) is not null;

    internal bool TheoryIsApproximate => IsOfTwoNodes && BuiltInPolicies.Find(Policy)?.Approximates(Metric) == true;

    /// <summary>What tells the rows of one point apart.</summary>
    internal (string Metric, string? Node, double? Level) Key => (Metric, Node, Level);

    /// <summary>The cells of the columns that another program added.</summary>
    internal object?[] Added { get; init; } = [];

    /// <summary>
    /// Any column by name: a <see cref="string"/>, a <see cref="double"/>, a <see cref="long"/> or null.
    /// </summary>
    /// <exception cref="ExperimentException">There is no such column.</exception>
    public object? this[string column] => Info.Columns.Find(column).Value(this);

    /// <summary>A copy whose point has other columns.</summary>
    internal ResultRow Under(PointInfo info)
    {
        ResultRow copy = (ResultRow)MemberwiseClone();
        copy.Info = info;
        return copy;
    }

    private static double? OrNull(double value) => double.IsNaN(value) ? null : value;
}
