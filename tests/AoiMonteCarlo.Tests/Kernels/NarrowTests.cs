using System.Globalization;
using AoiMonteCarlo.Kernels;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Kernels;

/// <summary>
/// Narrow lanes must give the totals of wide ones. <see cref="TwinTests"/> holds them to the scalar twin as well.
/// </summary>
public class NarrowTests
{
    private const string Tails = "age-thresholds 0,3,200,32768 queue-thresholds 0,40,32600,32768,65536";

    public static TheoryData<string> Policies => ["pra q1 0.9 q2 0.4", "dpp-aoi", "dpp-paoi", "dpp-energy"];

    [Theory]
    [MemberData(nameof(Policies))]
    public void The_papers_points_stay_narrow(string policy)
    {
        Assert.All(["strong lambda 0.1", "strong lambda 0.8", "weak delta 0.2", "rayleigh"], model =>
        {
            var plan = TileRun.PlanOf(Point($"policy {policy} channel {model}"));
            Assert.Equal(0, TileRun.AssertBothWidthsAgree(plan, plan.EmptyLevels(), 40_001, false).WideBlocks);
        });
    }

    [Theory]
    [MemberData(nameof(Policies))]
    public void Stores_may_cross_two_to_the_15_and_16_either_way(string policy)
    {
        int narrowBlocks = 0;
        foreach (int edge in new[] { 1 << 15, 1 << 16 })
        {
            foreach (string capacities in new[] { "", $"queue-capacity {edge + 3} battery-capacity {edge - 2}" })
            {
                var rising = TileRun.PlanOf(
                    Point($"policy {policy} lambda 1 delta 1 p1-alone 0.65 {Tails} {capacities}")
                );
                var falling = TileRun.PlanOf(Point($"policy {policy} lambda 0 delta 0.01 {Tails}"));
                NodeStart[][] below =
                [
                    [new(edge - 900), new(edge - 900)],
                    [new(0), new(edge - 900)],
                ];
                NodeStart[][] above =
                [
                    [new(edge + 400), new(edge + 400)],
                    [new(0), new(edge + 400)],
                ];
                narrowBlocks += below.Sum(start => TileRun.AssertBothWidthsAgree(rising, start, 4001).NarrowBlocks);
                narrowBlocks += above.Sum(start => TileRun.AssertBothWidthsAgree(falling, start, 4001).NarrowBlocks);
            }
        }

        Assert.NotEqual(0, narrowBlocks);
    }

    [Theory]
    [MemberData(nameof(Policies))]
    public void An_age_may_outgrow_narrow_lanes_and_come_back(string policy)
    {
        var silent = TileRun.PlanOf(Point($"policy {policy} lambda 0.2 delta 0 {Tails}"));
        TileRun growing = TileRun.AssertBothWidthsAgree(silent, [new(0), new(0)], 70_000);
        Assert.True(growing is { NarrowBlocks: > 0, WideBlocks: > 0 });

        var seldom = TileRun.PlanOf(Point($"policy {policy} lambda 0.2 delta 0.002 {Tails}"));
        Assert.All([(1 << 15) - 300, (1 << 16) - 300], age =>
        {
            TileRun returning = TileRun.AssertBothWidthsAgree(seldom, [new(0), new(0, age)], 20_000);
            Assert.True(returning is { NarrowBlocks: > 0, WideBlocks: > 0 });
        });
    }

    [Theory]
    [InlineData("dpp-aoi v 1")]
    [InlineData("dpp-aoi v 4")]
    [InlineData("dpp-paoi v 6")]
    [InlineData("dpp-paoi v 5 alpha-max 0.5")]
    [InlineData("dpp-energy v 2")]
    public void Ties_fall_the_same_way(string policy)
    {
        // With these, scores are often equal.
        const string channel = "p1-alone 0.5 p2-alone 0.5 p1-together 0.25 p2-together 0.25";
        var plan = TileRun.PlanOf(Point($"policy {policy} {channel} lambda 0.25 delta 0.5"));
        Assert.Equal(0, TileRun.AssertBothWidthsAgree(plan, [new(0), new(0)], 20_000).WideBlocks);
    }

    [Fact]
    public void Random_points_and_starts_agree()
    {
        Random random = new(3);
        int narrowBlocks = 0;
        for (int round = 0; round < 300; round++)
        {
            (double first, double second) = (Chance(), Chance());
            string[] policies = [$"pra q1 {Text(Chance())} q2 {Text(Chance())}", "dpp-aoi", "dpp-paoi", "dpp-energy"];
            string settings =
                $"policy {policies[round % 4]} v {Level(5000)} alpha-max {Text(Chance() + random.Next(2))} "
                + $"lambda {Text(Chance())} delta {Text(Chance())} p1-alone {Text(first)} p2-alone {Text(second)} "
                + $"p1-together {Text(first * Chance())} p2-together {Text(second * Chance())} "
                + (random.Next(3) == 0 ? Tails : "");
            NodeStart[] start = [new(Level(40_000)), new(Level(70_000), 1 + Level(9000))];
            var plan = TileRun.PlanOf(Point(settings));
            narrowBlocks += TileRun.AssertBothWidthsAgree(plan, start, 3001, random.Next(2) == 0).NarrowBlocks;
        }

        Assert.True(narrowBlocks > 1500);

        double Chance() => Math.Round(Math.Clamp(1.2 * random.NextDouble() - 0.1, 0, 1), 2);
        int Level(int most) => (int)Math.Pow(most, random.NextDouble()) - 1;
        static string Text(double number) => number.ToString("0.####", CultureInfo.InvariantCulture);
    }
}
