using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Statistics;

public class WarmupCapTests : Workspace
{
    private const string Sweep = "policy pra,dpp-aoi lambda 0.1:0.1:0.8 delta 0.3,0.6 slots 1e4 replicas 16";

    private static readonly Lazy<ResultTable> Uncapped = new(() => Point(Sweep).Run());

    [Theory]
    [InlineData(0)]
    [InlineData(5000)]
    [InlineData(60000)]
    public void A_point_within_the_cap_is_unchanged_and_any_other_is_flagged(long cap)
    {
        var pairs = Uncapped.Value.Zip(Point(Sweep).With("max-warmup", cap).Run()).ToList();
        var within = pairs.Where(pair => (long)pair.First["warmup"] <= cap).ToList();
        var past = pairs.Except(within).Select(pair => pair.Second).ToList();

        Assert.Equal(within.Select(pair => pair.First).Cells(), within.Select(pair => pair.Second).Cells());
        Assert.True(cap == 0 || within.Count > 0);
        Assert.NotEmpty(past);
        Assert.All(past, row => Assert.Equal(cap, row["warmup"]));
        Assert.All(past.AllOf("aoi"), row => Assert.Equal("warmup_capped", row["reason"]));
        Assert.DoesNotContain(past, row => row.Status == Status.Ok && row.StdError > 0);
    }

    [Fact]
    public void A_cap_beside_a_numeric_warm_up_has_no_effect_and_says_so()
    {
        const string command = "run --policy pra --slots 1000 --warmup 500 --format csv";
        Outcome capped = Aoimc(command + " --max-warmup 10");

        Assert.Equal(Aoimc(command).Rows, capped.Rows);
        Assert.Contains("--max-warmup has no effect unless warmup is auto", capped.Errors);
    }

    [Fact]
    public void A_file_takes_no_points_with_another_cap()
    {
        const string command = "run --policy pra --slots 1000 --out @out.parquet";
        Aoimc(command + " --max-warmup 1e4").Succeeded();

        Aoimc(command + " --lambda 0.1 --append").Refused("its max-warmup is 10000, not none");
    }

    [Fact]
    public void A_typed_parameter_keeps_the_name()
    {
        const string text = "parameters.max_warmup = 3\npolicies.own.send = 'sensor.age >= max_warmup'";

        ResultRow row = Point("slots 1000 lambda 0.01 max_warmup 4", Toml(text)).Run()[0];

        Assert.Equal(4.0, row["max_warmup"]);
        Assert.True((long)row["warmup"] > 4);
    }

    [Fact]
    public void A_parameter_in_C_sharp_keeps_the_name()
    {
        Policy own = Policy.FromTwoNodeRule("own", _ => _ => (true, false), ("max-warmup", 3));

        ResultRow row = Point("slots 100 lambda 0.1 max-warmup 4", new Experiment().WithPolicy(own)).Run()[0];

        Assert.Equal(4.0, row["max_warmup"]);
        Assert.True((long)row["warmup"] > 4);
    }
}
