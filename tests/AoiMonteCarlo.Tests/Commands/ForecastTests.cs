using AoiMonteCarlo.Experiments;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Commands;

/// <summary>What a dry run foresees of the slots. Its times are checked by scripts/speed.py.</summary>
public class ForecastTests : Workspace
{
    [Fact]
    public void A_few_slow_points_that_hold_most_of_the_warm_up_are_foreseen()
    {
        // The last 3% of the loads are near the edge of stability, which is at 0.854.
        Experiment sweep = Point("policy pra q1 1 q2 0.3 lambda 0.003:0.005:0.853 seed 1:3 replicas 16 slots 1000");
        double[] warmups = [.. sweep.Run().AllOf("aoi").Select(row => 16.0 * (long)row["warmup"]).OrderDescending()];
        Assert.True(warmups.Take(warmups.Length / 20).Sum() > warmups.Sum() / 2);

        Between foreseen = Forecast.For([Workload.Of(new(sweep.Scenario, Mode.Run), Shard.Whole)], default).WarmupSlots;

        // The pilots take about as many slots again.
        Assert.InRange(2 * warmups.Sum(), foreseen.Least / 3, 3 * foreseen.Most);
    }

    [Fact]
    public void A_precision_gives_a_range() =>
        Assert.Matches(
            @"Estimated time: from [\d.]+ s to [\d.]+ \w+ on 3 threads\n",
            Aoimc("run --policy pra --precision 0.01% --threads 3 --dry-run").Succeeded().Output
        );

    [Fact]
    public void A_refinement_counts_only_its_own_points_and_changes_nothing()
    {
        Aoimc("run --policy pra --lambda 0.1,0.2,0.3 --slots 1000 --warmup 100 --out @a.parquet").Succeeded();
        byte[] before = File.ReadAllBytes(In("a.parquet"));

        string plan = Aoimc("refine @a.parquet --slots 1e6 --where lambda>0.1 --dry-run").Succeeded().Output;

        Assert.StartsWith("Points: 2 of 3 fall short\nTotal slots: 128000000 measured, and 12800 of warm-up\n", plan);
        Assert.Equal(before, File.ReadAllBytes(In("a.parquet")));
    }
}
