using MathNet.Numerics.Distributions;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Statistics;

/// <summary>
/// Points at which some metric's interval is easily too narrow. Every metric must cover or say why not.
/// </summary>
public class EveryMetricTests
{
    // The chance that a sound metric fails here, of which there are some 130.
    private const double FalseAlarm = 1e-4;

    [Theory]
    [Trait("Category", "Long")]
    // A rare long queue makes the policy change course, and the controls explain all else.
    [InlineData("policy dpp-energy channel weak lambda 0.17 delta 0.8 battery-capacity 100 slots 1e5", 100)]
    [InlineData("policy dpp-paoi channel weak lambda 0.294 delta 0.67 battery-capacity 10 slots 1e5", 40)]
    [InlineData("policy dpp-aoi channel weak lambda 0.288 delta 0.68 battery-capacity 10 slots 1e5", 40)]
    // The battery gains a little more than it spends.
    [InlineData("policy dpp-energy channel weak lambda 0.05 delta 0.95 v 1 queue-capacity 1 slots 1e5", 40)]
    [InlineData("policy dpp-energy channel weak lambda 0.05 delta 0.95 v 1 queue-capacity 1 slots 1e5 warmup 1e4", 40)]
    [InlineData("policy dpp-energy lambda 0.4 delta 0.8152 v 1 battery-capacity 300 slots 1e5", 40)]
    // A warm-up of the user's own leaves a slow store far from where it settles.
    [InlineData("policy pra channel weak lambda 0.58 delta 0.8481 slots 1e5 warmup 1e3", 40)]
    [InlineData("policy dpp-aoi lambda 0.3 v 5 battery-capacity 1000 slots 1e3 warmup 500 start loaded", 40)]
    [InlineData("policy pra lambda 0.3 delta 0.5 q2 0.501 slots 1e5 warmup 1e4 start loaded", 40)]
    [InlineData("policy pra lambda 0.3 delta 0.5 q2 0.498 slots 1e5 warmup 1e4 replicas 8", 60)]
    [InlineData("policy pra lambda 0.62 queue-capacity 50 q1 0.73 q2 0.17 delta 0.174 slots 1e5 warmup 2e4", 40)]
    // Few replicas of a slow queue are skewed.
    [InlineData("policy pra lambda 0.78 replicas 8 slots 2e4", 100)]
    [InlineData("policy pra lambda 0.74 replicas 4 slots 2e4", 400)]
    [InlineData("policy pra lambda 0.7 queue-capacity 20 replicas 8 slots 2e4", 400)]
    public void The_rows_marked_ok_cover(string point, int seeds)
    {
        ResultTable rows = Point(Invariant($"{point} seed 1:{seeds}")).Run();
        RequireCoverage(rows, Point(point).Solve());
        if (!point.Contains("warmup", StringComparison.Ordinal))
            Assert.InRange(rows.Count(row => row is { Metric: "aoi", Status: Status.Ok }), 0.9 * seeds, seeds);
    }

    [Fact]
    public void An_event_that_was_seen_often_enough_only_by_luck_covers()
    {
        Experiment point = Point("policy pra lambda 0.3 queue-capacity 5 replicas 8 slots 2000 warmup 200");
        var drops = point.With("seed", "1:2000").Run().AllOf("drop_probability");
        Assert.InRange(drops.Count(row => row.Status == Status.Ok), 10, 400);
        RequireCoverage(drops, point.Solve());
    }

    [Fact]
    public void Controls_are_kept_where_the_queue_is_far_from_changing_the_policys_course()
    {
        ResultTable rows = Point("policy dpp-aoi,dpp-paoi lambda 0.3 slots 1e4 replicas 32 seed 1:10").Run();
        Assert.All(rows.AllOf("peak_aoi"), row => Assert.Equal("control", row["method"]));
    }

    [Fact]
    public void A_battery_that_is_still_filling_is_named()
    {
        const string model = "policy dpp-energy channel weak lambda 0.05 delta 0.95 v 1 queue-capacity 1";
        ResultRow idle = Point(model + " slots 1e5 warmup 1e4").Run().Of("share_idle");
        Assert.Equal(Status.NotConverged, idle.Status);
        Assert.Contains("still slowly filling", idle.Warning, StringComparison.Ordinal);
    }

    [Fact]
    public void A_difference_that_comes_only_from_rare_events_covers()
    {
        Experiment pair = Point("policy dpp-paoi,dpp-aoi against dpp-aoi slots 2e4 estimator plain")
            .With("channel", "weak")
            .With("lambda", 0.288)
            .With("delta", 0.68)
            .With("battery-capacity", 10);
        var paired = pair.With("seed", "1:60").Run().Where(row => row is { Status: Status.Ok, DiffLow: not null });
        Assert.InRange(paired.Count(), 500, 780);
        RequireCoverage(paired, pair.Solve(), row => (row.DiffLow, row.DiffMean, row.DiffHigh));
    }

    [Fact]
    public void A_network_that_is_one_of_these_points_covers_too()
    {
        Experiment collisions = Point("p1-alone 0.924 p2-alone 0.882 p1-together 0 p2-together 0");
        ResultTable exact = Point("policy dpp-aoi lambda 0.288 delta 0.68 battery-capacity 10", collisions).Solve();
        ResultTable rows = Point("policy dpp-aoi slots 3e4 seed 1:40")
            .WithNode(Node("d", NodeKind.Data, "lambda 0.288 p 0.924"))
            .WithNode(Node("s", NodeKind.Sensor, "delta 0.68 battery-capacity 10 p 0.882"))
            .Run();
        var sound = rows.Where(row => row is { Status: Status.Ok, Metric: not "weighted_aoi" });
        Assert.InRange(sound.Count(), 400, 520);
        RequireCoverage(sound, exact);
    }

    [Fact]
    public void A_queue_that_only_the_pilot_finds_unstable_leaves_the_age_to_be_judged_on_its_own()
    {
        ResultTable rows = Point("policy pra slots 1e4")
            .WithNode(Node("d", NodeKind.Data, "lambda 0.4 q 0.5"))
            .WithNode(Node("s", NodeKind.Sensor, "q 0.5"))
            .Run();
        Assert.Equal((Status.Unstable, Status.Ok), (rows.Of("queue").Status, rows.Of("aoi").Status));
        rows.Of("aoi").Meets(4);
    }

    private static void RequireCoverage(
        IEnumerable<ResultRow> rows,
        ResultTable exact,
        Func<ResultRow, (double? Low, double? Mean, double? High)> interval = null
    )
    {
        interval ??= row => (row.CiLow, row.Mean, row.CiHigh);
        var soundByMetric = rows.Where(row => row.Status == Status.Ok).GroupBy(row => row.Metric);
        Assert.All(soundByMetric, metric =>
        {
            double truth = interval(exact.Of(metric.Key)).Mean.Value;
            double rounding = 1e-9 * Math.Max(truth, 1);
            var intervals = metric.Select(interval).ToList();
            int hits = intervals.Count(ends => ends.Low - rounding <= truth && truth <= ends.High + rounding);

            int trials = intervals.Count;
            double chanceOfSoFew = Enumerable.Range(0, hits + 1).Sum(count => Binomial.PMF(0.95, trials, count));
            Assert.True(chanceOfSoFew > FalseAlarm, Invariant($"{metric.Key} covers {hits} of {trials}"));
        });
    }
}
