using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Kernels;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Networks;

/// <summary>
/// Narrow lanes must give the totals of wide ones, and points that share draws those that they have alone.
/// </summary>
public class NarrowNetworkTests
{
    private const string Tails = "age-thresholds 2,300 queue-thresholds 1,32768,65536";

    [Theory]
    [InlineData("pra", 1, "")]
    [InlineData("pra", 2, "queue-capacity 32770")]
    [InlineData("pra", 3, "queue-capacity 9")]
    [InlineData("randomized", 1, "")]
    public void Stores_and_ages_may_cross_two_to_the_15_and_16(string policy, int capacity, string queue)
    {
        var plan = TileRun.PlanOf(
            Point($"policy {policy} channel-capacity {capacity} {Tails}")
                .WithNode(Node("d", NodeKind.Data, $"lambda 0.9 q 0.2 p 0.8 {queue}"))
                .WithNode(Node("e", NodeKind.Sensor, "delta 0.02 q 0.4 p 0.6"))
                .WithNode(Node("m", NodeKind.Sensor, "q 0.3 age-threshold 150 p 0.05"))
        );
        int most = plan.Nodes[0].Capacity ?? int.MaxValue;
        TileRun[] runs =
        [
            .. from edge in new[] { 400, 1 << 15, 1 << 16 }
            from age in new[] { 1, edge - 300 }
            let start = new NodeStart[] { new(Math.Min(edge - 400, most)), new(edge + 300), new(0, age) }
            select TileRun.AssertBothWidthsAgree(plan, start, 6001),
        ];
        Assert.True(runs.Any(run => run.NarrowBlocks > 0) && runs.Any(run => run.WideBlocks > 0));
    }

    [Theory]
    [InlineData("1e5", 32)]
    [InlineData("1e8", 1)]
    public void Long_points_do_not_wait_for_one_another_to_be_saved(string slots, int sharing)
    {
        Experiment sweep = Point($"policy pra slots {slots} threads 1")
            .WithNode(Node("s", NodeKind.Sensor, "count 10 q 0.01:0.01:0.64"));
        Grid grid = new(sweep.Scenario, Mode.Run);
        Assert.Equal(sharing, new MemoryEstimate(Workload.Of(grid, Shard.Whole)).BatchSize());
    }

    [Fact]
    public void Aloha_on_mains_stays_narrow_with_ages_in_the_hundreds()
    {
        var plan = TileRun.PlanOf(Point("policy pra").WithNode(Node("s", NodeKind.Sensor, "count 10 q 0.32")));
        Assert.Equal(0, TileRun.AssertBothWidthsAgree(plan, plan.EmptyLevels(), 20_000).WideBlocks);
    }

    [Theory]
    [InlineData("policy pra,max-weight", "q 0.05,0.3 count 3,40")]
    [InlineData("policy pra quantiles 0.9", "q 0.05,0.3 count 3,40 lambda 0.004 buffer fcfs")]
    [InlineData("policy pra channel rayleigh,collision", "q 0.05,0.3 count 3,40 p 1/(1+mod(age,3))")]
    public void A_point_that_shares_its_draws_is_the_same_as_alone(string settings, string keys)
    {
        string[] Cells(string changes) =>
            Point($"{settings} slots 3000 warmup 100 replicas 19 threads 1")
                .WithNode(Node("s", NodeKind.Sensor, $"{keys} {changes}"))
                .Run()
                .Cells();

        Assert.Subset(Cells("").ToHashSet(), Cells("q 0.3 count 3").ToHashSet());
    }
}
