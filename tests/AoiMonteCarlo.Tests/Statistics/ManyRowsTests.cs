using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Statistics;

/// <summary>Many nodes or metrics neither spoil the intervals nor raise false alarms.</summary>
public class ManyRowsTests
{
    [Theory]
    [InlineData("max-age", "count = 200\np = 0.5", "aoi")]
    [InlineData("max-age", "count = 100\np = 0.9", "aoi")]
    [InlineData("max-age", "count = 100\np = 0.9", "update_rate")]
    [InlineData("round-robin", "count = 300\np = 0.95", "update_rate")]
    public void Nodes_that_take_turns_are_ok_and_cover(string policy, string keys, string metric)
    {
        var rows = Toml($"policy = '{policy}'\nslots = 2e4\nseed = '1:3'{Sensor}{keys}").Run().AllOf(metric);

        Assert.All(rows, row => Assert.Equal(Status.Ok, row.Status));
        Assert.InRange(rows.Count(row => row.Covers((double)row["theory"])), 0.92 * rows.Count, rows.Count);
        Assert.All(rows, row => Assert.InRange(row.HalfWidth(), 0, 0.03 * row.Mean.Value));
    }

    [Fact]
    public void A_transient_does_not_pass_for_a_long_cycle()
    {
        const string scenario = "policy = 'pra'\nstart = 'loaded'\nwarmup = 500\nslots = 2000\nreplicas = 16";

        ResultTable rows = Toml($"{scenario}{Sensor}count = 400\nq = 0.011725\nage_threshold = 880").Run();

        Assert.Equal("initial_transient", rows.Of("weighted_aoi")["reason"]);
    }

    [Fact]
    public void The_worst_of_many_nodes_raises_no_alarm()
    {
        const string scenario = "policies.own.score = 'age - wait'\nslots = 2e4\nreplicas = 8\nseed = '1:3'";

        ResultTable rows = Toml($"{scenario}{Sensor}count = 100\nlambda = 0.01").Run();

        Assert.DoesNotContain(rows, row => row.Status is not (Status.Ok or Status.NoEvents));
    }

    [Fact]
    public void The_worst_of_many_variables_raises_no_alarm()
    {
        const string scenario = """
            state.s.charge = { start = 0, next = "if(send, 0, min(charge + coin(0.005), 8))" }
            policies.own.send = "charge == 8 and coin(1/n)"
            warmup = 3e4
            slots = 2e4
            replicas = 8
            seed = 2
            """;

        ResultTable rows = Toml($"{scenario}{Sensor}count = 400").Run();

        Assert.DoesNotContain(rows, row => row.Status is not (Status.Ok or Status.NoEvents));
    }

    [Fact]
    public void Metrics_of_rare_events_do_not_lengthen_the_warm_up()
    {
        string metrics = string.Concat(Enumerable.Range(20, 10).Select(age => $"metrics.s.x{age} = 'age > {age}'\n"));

        ResultTable rows = Toml($"policy = 'max-age'\nslots = 2e4\nseed = '1:5'\n{metrics}{Sensor}count = 4\np = 0.5")
            .Run();

        Assert.All(rows, row => Assert.InRange((long)row["warmup"], 1, 5000));
    }
}
