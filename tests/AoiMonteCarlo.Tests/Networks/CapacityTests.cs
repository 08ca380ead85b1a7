using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Networks;

/// <summary>A collision channel that takes several senders.</summary>
public class CapacityTests : Workspace
{
    private const string Sensors = "node = [{ name = 's', kind = 'sensor', count = 4, p = 0.5 }]\n";

    [Theory]
    [InlineData("pra", "2")]
    [InlineData("pra", "3")]
    [InlineData("pra", "inf")]
    [InlineData("round-robin", "2")]
    [InlineData("whittle", "5")]
    public void Closed_forms_hold(string policy, string capacity)
    {
        ResultTable rows = Point($"policy {policy} channel-capacity {capacity} slots 5e4")
            .WithNode(Node("s", NodeKind.Sensor, "count 5 q 0.15*i p 1-0.1*i"))
            .Run();
        Assert.All(rows.AllOf("weighted_aoi", "aoi", "update_rate"), row => row.Meets(row.Theory.Value));
    }

    [Fact]
    public void What_rests_on_one_sender_is_null()
    {
        ResultRow row = Toml($"policy = 'max-age'\nchannel_capacity = 2\nslots = 100\n{Sensors}").Run()[0];
        Assert.Null(row.Theory);
        Assert.Null(row.LowerBound);
    }

    /// <summary>The larger capacities are found by another method, and would be far too many sets to list.</summary>
    [Theory]
    [InlineData("2")]
    [InlineData("16")]
    [InlineData("17")]
    [InlineData("inf")]
    public void Built_in_and_typed_policies_pick_the_same_best_nodes(string capacity)
    {
        string scenario = $$"""
            policy = ["max-age", "dpp-aoi", "oldest", "likeliest"]
            channel_capacity = "{{capacity}}"
            warmup = 0
            slots = 300
            estimator = "plain"
            policies.oldest.score = "age"
            policies.likeliest.score = "success * age"
            node = [{ name = "s", kind = "sensor", count = 60, delta = 0.5, p = "(1 + mod(i, 5)) / 10" }]
            """;
        var means = Toml(scenario).Run().ToLookup(row => row.Policy, row => row.Mean);
        Assert.Equal(means["oldest"], means["max-age"]);
        Assert.Equal(means["likeliest"], means["dpp-aoi"]);
        Assert.NotEqual(means["oldest"], capacity == "inf" ? [] : means["likeliest"]);
    }

    [Fact]
    public void A_score_that_adds_next_to_nothing_is_a_tie_even_with_room_for_all()
    {
        const string rule =
            "channel_capacity = inf\nslots = 100\nwarmup = 0\npolicies.own.score = 'if(i < 4, 1, 1e-13)'\n";
        var rates = Toml(rule + Sensors).Run().AllOf("update_rate");
        Assert.Equal([true, true, true, false], rates.Select(row => row.Mean > 0));
    }

    [Fact]
    public void It_is_the_default_of_max_senders_and_its_own_default_makes_no_new_point()
    {
        Experiment plain = Toml($"policy = 'dpp-aoi'\nslots = 100\nwarmup = 0\n{Sensors}");
        var rows = plain.With("channel-capacity", "1,3,inf").Run().AllOf("weighted_aoi");
        Assert.Equal([1L, 3L, null], rows.Select(row => row["channel_capacity"]));
        Assert.Equal([1L, 3L, 4L], rows.Select(row => row["max_senders"]));
        Assert.Equal((plain.Run()[0].Point, plain.Run()[0].Mean), (rows[0].Point, rows[0].Mean));
        Assert.Equal(3, rows.DistinctBy(row => row.Point).Count());
    }

    [Fact]
    public void A_file_without_the_column_takes_no_other_capacity()
    {
        Write("s.toml", $"policy = 'max-age'\nslots = 100\n{Sensors}");
        Aoimc("run @s.toml --out @r.parquet").Succeeded();
        Aoimc("run @s.toml --out @r.parquet --append --channel-capacity 2").Refused("channel_capacity");
    }

    [Fact]
    public void A_parameter_in_C_sharp_keeps_the_name()
    {
        Policy everyone = Policy.FromNetworkRule("all", _ => (_, send) => send.Fill(true), ("channel-capacity", 9));
        Experiment experiment = Toml($"slots = 100\nwarmup = 0\n{Sensors}").WithPolicy(everyone);
        ResultRow row = experiment.With("channel-capacity", 7.5).Run().Of("update_rate");
        Assert.Equal(7.5, row["channel_capacity"]);
        Assert.Equal(0, row.Mean);
    }
}
