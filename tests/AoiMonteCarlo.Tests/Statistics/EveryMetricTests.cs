using MathNet.Numerics.Distributions;
using static AoiMonteCarlo.Tests.Support.Rows;

namespace AoiMonteCarlo.Tests.Statistics;

/// <summary>
/// Points at which some metric's interval is easily too narrow. Every metric must cover or say why not.
/// </summary>
public class EveryMetricTests
{
    // The chance that a sound metric fails here, of which there are some 130.
    private const double FalseAlarm = 1e-4;

    [Theory]
    // A rare long queue makes the policy change course, and the controls explain all else.
    [InlineData("policy dpp-energy channel weak lambda 0.17 delta 0.8 battery-capacity 100 slots 1e5", 100)]
    [InlineData("policy dpp-paoi channel weak lambda 0.294 delta 0.67 battery-capacity 10 slots 1e5", 40)]
    [InlineData("policy dpp-aoi channel weak lambda 0.288 delta 0.68 battery-capacity 10 slots 1e5", 40)]
    // The battery gains a little more than it spends.
    [InlineData("policy dpp-energy channel weak lambda 0.05 delta 0.95 v 1 queue-capacity 1 slots 1e5", 40)]
    [InlineData("policy dpp-energy channel weak lambda 0.05 delta 0.95 v 1 queue-capacity 1 slots 1e5 warmup 1e4", 40)]
    [InlineData("policy dpp-energy lambda 0.4 delta 0.8152 v 1 battery-capacity 300 slots 1e5", 40)]
    // A warm-up of the user's own leaves a slow queue far from where it settles.
    [InlineData("policy pra channel weak lambda 0.58 delta 0.8481 slots 1e5 warmup 1e3", 40)]
    // Few replicas of a slow queue are skewed.
    [InlineData("policy pra lambda 0.78 replicas 8 slots 2e4", 100)]
    [InlineData("policy pra lambda 0.74 replicas 4 slots 2e4", 400)]
    [InlineData("policy pra lambda 0.7 queue-capacity 20 replicas 8 slots 2e4", 400)]
    public void The_rows_marked_ok_cover(string point, int seeds)
    {
        ResultTable exact = Point(point).Solve(), rows = Point(Invariant($"{point} seed 1:{seeds}")).Run();
        Assert.All(
            rows.Where(row => row.Status == Status.Ok).GroupBy(row => row.Metric),
            metric =>
            {
                double truth = exact.Of(metric.Key).Mean.Value,
                    rounding = 1e-9 * Math.Max(truth, 1);
                RequireCoverage(
                    metric.Key,
                    [.. metric.Select(row => row.CiLow - rounding <= truth && truth <= row.CiHigh + rounding)]
                );
            }
        );
        if (!point.Contains("warmup", StringComparison.Ordinal))
            Assert.InRange(rows.Count(row => row is { Metric: "aoi", Status: Status.Ok }), 0.9 * seeds, seeds);
    }

    [Fact]
    public void A_battery_that_is_still_filling_is_named()
    {
        ResultRow idle = Point(
                "policy dpp-energy channel weak lambda 0.05 delta 0.95 v 1 queue-capacity 1 slots 1e5 warmup 1e4"
            )
            .Run()
            .Of("share_idle");
        Assert.Equal(Status.NotConverged, idle.Status);
        Assert.Contains("still slowly filling", idle.Warning, StringComparison.Ordinal);
    }

    [Fact]
    public void A_difference_that_comes_only_from_rare_events_covers()
    {
        Experiment pair = Point(
            "policy dpp-paoi,dpp-aoi against dpp-aoi channel weak lambda 0.288 delta 0.68 battery-capacity 10 "
                + "slots 2e4 estimator plain"
        );
        ResultTable exact = pair.Solve();
        var paired = pair.With("seed", "1:60")
            .Run()
            .Where(row => row is { Status: Status.Ok, DiffLow: not null })
            .ToList();
        Assert.InRange(paired.Count, 500, 780);
        Assert.All(
            paired.GroupBy(row => row.Metric),
            metric =>
                RequireCoverage(
                    metric.Key,
                    [
                        .. metric.Select(row =>
                            exact.Of(row.Metric).DiffMean is var truth
                            && row.DiffLow - 1e-9 <= truth
                            && truth <= row.DiffHigh + 1e-9
                        ),
                    ]
                )
        );
    }

    [Fact]
    public void A_network_that_is_one_of_these_points_covers_too()
    {
        const string twoNodes =
            "policy dpp-aoi lambda 0.288 delta 0.68 battery-capacity 10 p1-alone 0.924 p2-alone 0.882 "
                + "p1-together 0 p2-together 0";
        ResultTable exact = Point(twoNodes).Solve();
        ResultTable rows = Point("policy dpp-aoi slots 3e4 seed 1:40")
            .WithNode(Node("d", NodeKind.Data, "lambda 0.288 p 0.924"))
            .WithNode(Node("s", NodeKind.Sensor, "delta 0.68 battery-capacity 10 p 0.882")).Run();
        var sound = rows.Where(row => row is { Status: Status.Ok, Metric: not "weighted_aoi" }).ToList();
        Assert.InRange(sound.Count, 400, 520);
        Assert.All(
            sound.GroupBy(row => row.Metric),
            metric =>
                RequireCoverage(
                    metric.Key,
                    [
                        .. metric.Select(row =>
                            exact.Of(row.Metric).Mean is var truth
                            && row.CiLow - 1e-9 <= truth
                            && truth <= row.CiHigh + 1e-9
                        ),
                    ]
                )
        );
    }

    private static void RequireCoverage(string metric, bool[] covered)
    {
        int hits = covered.Count(hit => hit);
        double soFew = Enumerable.Range(0, hits + 1).Sum(count => Binomial.PMF(0.95, covered.Length, count));
        Assert.True(soFew > FalseAlarm, Invariant($"{metric} covers {hits} of {covered.Length}"));
    }
}
