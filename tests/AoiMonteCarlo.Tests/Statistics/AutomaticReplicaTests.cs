using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Statistics;

public class AutomaticReplicaTests : Workspace
{
    private const string Precise = "policy pra lambda 0.3 slots 1e4 precision 0.02% target aoi replicas auto";

    [Fact]
    public void A_precision_is_reached_with_more_replicas_that_each_outweigh_their_warm_up()
    {
        ResultRow row = Point(Precise).Run().Of("aoi");

        row.Meets(Point("policy pra lambda 0.3").Solve().Of("aoi").Mean.Value);
        Assert.InRange(row.HalfWidth() / row.Mean.Value, 0, 2e-4);
        Assert.InRange((long)row["replicas"], 512, 4096);
        Assert.InRange((long)row["slots"], 5 * (long)row["warmup"], 20 * (long)row["warmup"]);
    }

    [Fact]
    public void The_threads_have_no_say() =>
        Assert.Equal(Point(Precise + " threads 1").Run().Cells(), Point(Precise + " threads 48").Run().Cells());

    [Theory]
    [InlineData("precision 0.1% warmup 1e5", 64)]
    [InlineData("precision 0.02% warmup 100 slots 1000", 4096)]
    public void The_slots_grow_where_the_warm_up_or_the_limit_allows_no_more_replicas(string settings, long replicas)
    {
        ResultRow row = Point($"{Precise} {settings}").Run().Of("aoi");

        Assert.Equal(replicas, row["replicas"]);
        Assert.True((long)row["slots"] > 1e4);
    }

    [Fact]
    public void The_replicas_keep_within_max_slots()
    {
        ResultRow row = Point(Precise + " warmup 1000 max-slots 5e6").Run().Of("aoi");

        Assert.Equal("precision_missed", row["reason"]);
        Assert.InRange((long)row["replicas"] * ((long)row["slots"] + 1000), 4e6, 5e6);
    }

    [Fact]
    public void With_no_precision_there_are_the_usual_replicas_and_a_warning()
    {
        Outcome run = Aoimc("run --policy pra --slots 1000 --replicas auto --format csv");

        Assert.Equal(Aoimc("run --policy pra --slots 1000 --format csv").Rows, run.Rows);
        Assert.Contains("--replicas auto is for a precision", run.Errors);
    }
}
