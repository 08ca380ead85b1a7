namespace AoiMonteCarlo.Tests.Support;

/// <summary>Finding result rows, and holding them to exact values.</summary>
internal static class Rows
{
    // The slack is relative to the exact value, or to this where that is nearer to 0.
    private const double LeastScale = 1e-2;

    public static ResultRow Of(this IEnumerable<ResultRow> rows, string metric, double? level = null) =>
        rows.First(row => row.Metric == metric && row.Level == level);

    public static List<ResultRow> AllOf(this IEnumerable<ResultRow> rows, params string[] metrics) =>
        [.. rows.Where(row => metrics.Contains(row.Metric))];

    public static double HalfWidth(this ResultRow row) => (row.CiHigh.Value - row.CiLow.Value) / 2;

    public static bool Covers(this ResultRow row, double? value) => row.CiLow <= value && value <= row.CiHigh;

    public static bool IsQuantile(this ResultRow row) => row.Metric.EndsWith("quantile", StringComparison.Ordinal);

    /// <summary>Every cell of every row, with all its digits.</summary>
    public static string[] Cells(this IEnumerable<ResultRow> rows) => [.. rows.Select(Line)];

    /// <summary>The slack is for the digits that the exact value was given to.</summary>
    public static void Meets(this ResultRow row, double exact, double errors = 4.5, double slack = 1e-7)
    {
        double off = Math.Abs(row.Mean.Value - exact);
        double allowed = errors * (row.StdError ?? 0) + slack * Math.Max(Math.Abs(exact), LeastScale);
        string name = Invariant($"{row.Policy} {row.Metric} {row.Node} {row.Level}");
        Assert.True(
            off <= allowed,
            Invariant($"{name} is {row.Mean} ± {row.StdError} ({row.Status}), and the exact value is {exact}")
        );
    }

    private static string Line(ResultRow row) =>
        string.Join(',', row.Info.Columns.All.Select(column => Invariant($"{column.Value(row)}")));
}
