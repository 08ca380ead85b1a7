namespace AoiMonteCarlo.Tests.Support;

internal static class Rows
{
    /// <summary>An experiment from options as typed, such as "policy pra lambda 0.3".</summary>
    public static Experiment Point(string settings, Experiment onto = null) =>
        settings
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Chunk(2)
            .Aggregate(onto ?? new Experiment(), (experiment, pair) => experiment.With(pair[0], pair[1]));

    public static NodeGroup Node(string name, NodeKind kind, string keys) =>
        keys.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Chunk(2)
            .Aggregate(new NodeGroup(name, kind), (node, pair) => node.With(pair[0], pair[1]));

    public static ResultRow Of(this IEnumerable<ResultRow> rows, string metric, double? level = null) =>
        rows.First(row => row.Metric == metric && row.Level == level);

    public static double HalfWidth(this ResultRow row) => (row.CiHigh.Value - row.CiLow.Value) / 2;

    /// <summary>Every cell of every row, with all its digits.</summary>
    public static string[] Cells(this IEnumerable<ResultRow> rows) =>
        [
            .. rows.Select(row =>
                string.Join(',', row.Info.Columns.All.Select(column => Invariant($"{column.Value(row)}")))
            ),
        ];

    /// <summary>The slack is for the digits that the exact value was given to.</summary>
    public static void Meets(this ResultRow row, double exact, double errors = 4.5, double slack = 1e-7)
    {
        double off = Math.Abs(row.Mean.Value - exact);
        Assert.True(
            off <= errors * (row.StdError ?? 0) + slack * Math.Max(Math.Abs(exact), 1e-2),
            Invariant(
                $"{row.Policy} {row.Metric} {row.Node} {row.Level} is {row.Mean} ± {row.StdError} ({row.Status}), and the exact value is {exact}"
            )
        );
    }
}
