using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Networks;

/// <summary>The two-node model's channels, under a network of one data node and one sensor.</summary>
public class PairTests : Workspace
{
    private const string Data = "[[node]]\nname = 'data'\nkind = 'data'\nlambda = 0.6\n";
    private const string Sensor = "[[node]]\nname = 'sensor'\nkind = 'sensor'\ndelta = 0.5\nbattery_capacity = 4\n";

    [Theory]
    [InlineData("policy = 'dpp-aoi'\nchannel = 'strong'")]
    [InlineData("policy = 'dpp-paoi'\nchannel = 'weak'\np1_together = 0.6\np_both = 0.05")]
    [InlineData(
        "channel = 'weak'\npolicies.own = { data.score = 'success*queue', sensor.score = 'p*p2_together*age' }"
    )]
    public void It_gives_the_two_node_models_numbers(string settings)
    {
        string shared = $"v = 5\nwarmup = 100\nslots = 5000\nestimator = 'plain'\n{settings}\n";
        ResultTable twoNodes = Toml(shared + "lambda = 0.6\ndelta = 0.5\nbattery_capacity = 4").Run();
        ResultRow[] network = [.. Toml(shared + Data + Sensor).Run().Skip(1)];

        Assert.Equal(twoNodes.Select(Essence), network.Select(Essence));
        Assert.Equal(2L, network[0]["max_senders"]);
        static object Essence(ResultRow row) => (row.Channel, row["p_both"], row.Metric, row.Mean);
    }

    [Fact]
    public void The_data_node_is_node_1_wherever_it_is_listed_and_controls_hold()
    {
        const string shared = "policy = 'dpp-aoi'\nchannel = 'strong'\nv = 5\nslots = 1e5\n";
        ResultTable exact = Toml(shared + "lambda = 0.6\ndelta = 0.5\nbattery_capacity = 4").Solve();
        ResultTable rows = Toml(shared + Sensor + Data).Run();
        Assert.Equal("control", rows.Of("aoi")["method"]);
        Assert.All(rows.Skip(1), row => row.Meets(exact.Of(row.Metric).Mean.Value));
        Assert.Null(rows[0].LowerBound);
    }

    [Theory]
    [InlineData("channel = 'weak'", "p = 0.5", "line 12|sensor.p|p2_alone")]
    [InlineData("channel = 'weak'", "count = [1, 2]", "one data node and one sensor")]
    [InlineData("channel = 'weak'\np1_together = 0.99", "", "p1-together|above")]
    [InlineData("channel = ['weak', 'collision']\nmetrics.x = 'p_both'", "", "p_both|collision")]
    public void What_does_not_fit_is_refused(string settings, string key, string words) =>
        Aoimc("run --policy pra", Write("s.toml", $"{settings}\n\n{Data}{Sensor}{key}")).Refused(words.Split('|'));

    [Fact]
    public void The_default_channel_stays_collision_where_the_five_chances_do_not_count()
    {
        Write("s.toml", Data + Sensor);
        Outcome outcome = Aoimc("run @s.toml --policy pra --p1-alone 0.9 --slots 100 --warmup 0 --format csv");
        Assert.Equal(("collision", ""), (outcome.Rows[0]["channel"], outcome.Rows[0]["p1_alone"]));
        Assert.Contains("p1-alone has no effect", outcome.Errors, StringComparison.Ordinal);
    }
}
