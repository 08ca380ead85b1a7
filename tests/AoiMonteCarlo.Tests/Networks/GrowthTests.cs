using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Networks;

/// <summary>The statuses at the edge of stability, where a run looks more settled than it is.</summary>
public class GrowthTests
{
    private const string Edge = "lambda 0.5 p 0.5 buffer fcfs";

    [Theory]
    [InlineData("max-age")]
    [InlineData("dpp-aoi")]
    public void A_neighbour_that_an_unstable_sensor_crowds_out_is_not_vouched_for(string policy)
    {
        ResultTable rows = Sensor($"policy {policy} seed 1:3", Edge)
            .WithNode(Node("t", NodeKind.Sensor, "p 0.8"))
            .Run();

        Assert.DoesNotContain(rows.AllOf("aoi", "update_rate"), row => row.Status == Status.Ok);
    }

    [Theory]
    [InlineData(NodeKind.Sensor, Edge)]
    [InlineData(NodeKind.Data, "lambda 0.5 p 0.5")]
    public void Rates_beside_a_queue_that_still_empties_are_not_vouched_for(NodeKind kind, string keys)
    {
        ResultTable rows = Point("policy round-robin slots 1e5 seed 1:3").WithNode(Node("s", kind, keys)).Run();

        Assert.All(rows.AllOf("throughput", "queue_nonempty"), row => Assert.Equal(Status.NotConverged, row.Status));
    }

    [Fact]
    public void Rates_beside_a_queue_that_has_run_away_hold()
    {
        ResultRow rate = Sensor("policy max-age", "lambda 0.6 p 0.5 buffer fcfs").Run().Of("update_rate");

        Assert.Equal(Status.Ok, rate.Status);
        rate.Meets(0.5);
    }

    [Theory]
    [InlineData("0.3+0.3/(queue+4)", Status.NotConverged)]
    [InlineData("0.3+0.4/(queue+4)", Status.NotConverged)]
    [InlineData("0.35+0.4/(queue+4)", Status.Ok)]
    public void A_queue_with_an_infinite_mean_is_not_vouched_for(string p, Status status) =>
        Assert.All(
            Sensor("policy max-age seed 1:5", $"lambda 0.3 buffer fcfs p {p}").Run().AllOf("queue", "delay", "aoi"),
            row => Assert.Equal(status, row.Status)
        );

    [Theory]
    [InlineData("deadline 1e6")]
    [InlineData("queue-capacity 1e6")]
    [Trait("Category", "Long")]
    public void A_bounded_queue_that_is_still_filling_is_unsettled_and_not_unstable(string bound) =>
        Assert.All(
            Sensor("policy max-age replicas 16", $"lambda 0.5 p 0.49 buffer fcfs {bound}").Run().AllOf("queue", "aoi"),
            row => Assert.Equal(Status.NotConverged, row.Status)
        );

    private static Experiment Sensor(string settings, string keys) =>
        Point(settings + " slots 1e4").WithNode(Node("s", NodeKind.Sensor, keys));
}
