using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Networks;

public class PoolTests : Workspace
{
    // Three sensors that never meet, so each age is geometric.
    private const string Apart = $$"""
        policies.all.send = 1
        channel_capacity = "inf"
        age_thresholds = 4
        quantiles = 0.9
        slots = 2e4
        metrics.s.square = { value = "age^2", when = "delivered", thresholds = 4 }{{Sensor}}
        count = 3
        p = "i/5"
        pooled = true
        """;

    private static readonly double[] Chances = [0.2, 0.4, 0.6];

    [Fact]
    public void Averages_are_means_over_the_nodes_and_ratios_and_tails_pool_them()
    {
        double Tail(double level) => Chances.Average(p => Math.Pow(1 - p, level));
        (string Metric, double? Level, double Exact)[] values =
        [
            ("aoi", null, Chances.Average(p => 1 / p)),
            ("update_rate", null, 0.4),
            ("peak_aoi", null, 1 / 0.4),
            ("aoi_violation", 4, Tail(4)),
            ("aoi_quantile", 0.9, Enumerable.Range(1, 99).First(level => Tail(level) <= 0.1)),
            ("square", null, Chances.Sum(p => (2 - p) / p) / Chances.Sum()),
            ("square_violation", 4, Chances.Sum(p => p * Math.Pow(1 - p, 2)) / Chances.Sum()),
        ];
        (ResultTable run, ResultTable solved) = (Toml(Apart).Run(), Solve(Apart));
        Assert.Equal([null, "s"], run.Select(row => row.Node).Distinct());
        Assert.Equal(run.Select(row => row.Key), solved.Select(row => row.Key));
        foreach (var (metric, level, exact) in values)
        {
            Assert.Equal(Status.Ok, run.Of(metric, level).Status);
            run.Of(metric, level).Meets(exact);
            solved.Of(metric, level).IsExactly(exact);
        }
    }

    [Fact]
    public void Pooling_changes_no_draw_and_no_other_row()
    {
        const string network =
            $"policy = 'pra'\nslots = 2e4\nestimator = 'plain'{Data}lambda = 0.05\n{Sensor}count = 4\nlambda = 0.3\n";
        (ResultTable each, ResultTable pooled) = (Toml(network).Run(), Toml(network + "pooled = true").Run());
        Assert.Equal(each.Where(row => row.Node is null or "d").Cells(), pooled.Where(row => row.Node != "s").Cells());
        double Sum(string metric, Func<ResultRow, double> weight) =>
            each.AllOf(metric).Where(row => row.Node != "d").Sum(row => row.Mean.Value * weight(row));
        double Rate(ResultRow row) => each.AllOf("throughput").Single(rate => rate.Node == row.Node).Mean.Value;
        Assert.Equal(Sum("queue", _ => 0.25), pooled.Of("queue").Mean.Value, 1e-12);
        Assert.Equal(Sum("delay", Rate) / Sum("throughput", _ => 1), pooled.Of("delay").Mean.Value, 1e-12);
    }

    [Fact]
    public void Intervals_cover_and_are_those_of_all_nodes_together()
    {
        ResultTable rows = Toml(
                "policy = 'pra'\nslots = 4000\nreplicas = 32\nseed = '1:200'"
                    + $"{Sensor}count = 20\nq = 0.05\npooled = true"
            )
            .Run();
        double age = 1 / (0.05 * Math.Pow(0.95, 19));
        Assert.Equal(age, rows.Of("aoi").Theory.Value, 1e-9);
        Assert.InRange(rows.AllOf("aoi").Count(row => row.Status == Status.Ok), 196, 200);
        Assert.InRange(rows.AllOf("aoi").Count(row => row.Covers(age)), 182, 198);
        Assert.Equal(rows.Of("weighted_aoi").StdError.Value, rows.Of("aoi").StdError.Value, 1e-9);
    }

    [Fact]
    public void What_is_wrong_at_any_node_is_wrong_with_the_pool()
    {
        const string lastFails =
            $"policy = 'pra'\nslots = 2e4\nchannel_capacity = 'inf'\nmetrics.d.x = 'sqrt(i - 2)'"
            + $"{Data}count = 3\nq = 1\np = 0.5\nlambda = 'i/5'\npooled = true";
        foreach (ResultTable rows in new[] { Toml(lastFails).Run(), Solve(lastFails) })
        {
            rows.Of("queue").Is(Status.Unstable);
            rows.Of("x").Is(Status.Invalid, "of d1");
        }
    }

    [Fact]
    public void A_file_keeps_it_and_a_precision_is_that_of_the_pool()
    {
        Write("s.toml", Apart);
        var rows = Aoimc(
            "run @s.toml --precision 0.1% --target aoi --out @a.parquet --raw @raw.parquet --format csv"
        ).Rows;
        var apart = Aoimc("run @s.toml --precision 0.1% --target aoi --set s.pooled=false --format csv").Rows;
        Assert.Equal(apart[0]["point"], rows[0]["point"]);
        Assert.True(rows[0].Number("slots") < apart[0].Number("slots"));
        Write("again.toml", Aoimc("show @a.parquet --scenario").Output);
        Assert.Equal(rows, Aoimc("run @again.toml --format csv").Rows);
        Aoimc("run @again.toml --set s.pooled=false --append --out @a.parquet").Refused("pooled");
    }
}
