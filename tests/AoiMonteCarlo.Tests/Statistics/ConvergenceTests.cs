using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Statistics;

public class ConvergenceTests
{
    [Theory]
    [InlineData("slots 5e4")]
    [InlineData("slots 1e4 precision 0.5%")]
    public void Intervals_cover_the_exact_values_as_often_as_they_claim(string length)
    {
        var table = Repository.Table("exact.csv");
        List<bool> covered = [];
        foreach (int index in new[] { 1, 6, 8, 12, 16, 21 })
        {
            var exact = table[index];
            string seeds = Invariant($"{1000 * index}:1:{1000 * index + 99}");
            ResultTable rows = Point($"{length} replicas 32 seed {seeds}", Repository.ExactPoint(exact)).Run();
            var sound = rows.AllOf("aoi", "peak_aoi", "queue").Where(row => row.Status == Status.Ok);
            covered.AddRange(sound.Select(row => row.Covers(exact.Number(row.Metric))));
        }

        // 1,800 intervals over 600 independent runs put 95% within these limits at over three standard errors.
        Assert.InRange(covered.Count, 1790, 1800);
        Assert.InRange(covered.Average(hit => hit ? 1.0 : 0), 0.93, 0.97);
    }

    [Fact]
    public void A_warm_up_that_is_plainly_too_short_is_flagged_and_keeps_its_windows_average()
    {
        ResultRow row = Point("policy dpp-aoi channel weak lambda 0.9 warmup 0 estimator plain").Run().Of("aoi");
        Assert.Equal(Status.NotConverged, row.Status);
        Assert.Equal(18.69, row.Mean.Value, 0.15);
        Assert.Contains("longer warm-up", row.Warning, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("policy dpp-paoi v 1e4 warmup 1000", "aoi")]
    [InlineData("policy dpp-aoi v 1e5 warmup 1e4", "aoi")]
    [InlineData("policy dpp-aoi v 1e5 lambda 0.96 delta 0.1", "throughput")]
    public void A_steady_course_that_a_growing_queue_will_turn_is_not_converged(string point, string metric) =>
        Assert.Equal(Status.NotConverged, Point(point + " slots 1e4").Run().Of(metric).Status);

    [Fact]
    public void A_warm_up_that_is_long_enough_is_not_flagged()
    {
        ResultTable rows = Point("lambda 0.3,0.7 warmup 2e5 slots 1e5").Run();
        Assert.DoesNotContain(rows, row => row.Status is not (Status.Ok or Status.NoEvents));
    }

    [Fact]
    public void An_easy_point_does_not_pay_for_a_hard_one()
    {
        var rows = Point("policy dpp-aoi lambda 0.2,0.88").Run().AllOf("aoi");
        long easyWarmup = (long)rows[0]["warmup"];
        long hardWarmup = (long)rows[1]["warmup"];
        Assert.InRange(easyWarmup, 1, 50_000);
        Assert.InRange(hardWarmup, 300_000, 10_000_000);
    }

    [Fact]
    public void Where_the_warm_up_reaches_its_bound_the_metrics_affected_say_so()
    {
        ResultTable rows = Point("policy pra lambda 0.8 xi 1e-6 replicas 16").Run();
        Assert.Equal(Status.NotConverged, rows.Of("queue").Status);
        Assert.Contains("reached its bound", rows.Of("queue").Warning, StringComparison.Ordinal);
        Assert.InRange((long)rows[0]["warmup"], 1, 25_000_000);
    }

    [Theory]
    [InlineData("start empty", 1.98)]
    [InlineData("start loaded", 1.6608)]
    [InlineData("warmup 1e5", 1.98)]
    public void Two_modes_are_metastable_and_the_warning_gives_both(string settings, double aoi)
    {
        ResultRow row = Point("policy dpp-aoi lambda 0.5 " + settings).Run().Of("aoi");
        Assert.Equal(Status.Metastable, row.Status);
        Assert.Equal(aoi, row.Mean.Value, 0.002);
        Assert.Matches(@"1\.9[78].* 1\.66", row.Warning);
    }

    [Fact]
    public void A_slow_state_that_comes_back_too_rarely_to_be_seen_is_not_passed_as_ok()
    {
        // The queue is near 325 but for 0.5% of the time, in stays of millions of slots.
        const double exactMean = 324.008;
        var rows = Point("policy dpp-aoi lambda 0.7 delta 0.3 seed 1:1:4").Run().AllOf("queue");
        Assert.All(rows, row => Assert.True(row.Status == Status.NotConverged || row.Covers(exactMean)));
    }

    [Fact]
    public void Points_beside_the_two_mode_band_are_ok()
    {
        var rows = Point("policy dpp-aoi lambda 0.4,0.6").Run().AllOf("aoi");
        Assert.All(rows, row => Assert.Equal(Status.Ok, row.Status));
    }

    [Fact]
    public void Precision_gives_each_point_the_work_that_it_needs()
    {
        var rows = Point("policy dpp-aoi,dpp-paoi lambda 0.8 slots 1e4 precision 0.2% target aoi").Run().AllOf("aoi");
        Assert.All(rows, row => Assert.True(row.Status == Status.Ok && row.HalfWidth() <= 0.002 * row.Mean));
        Assert.InRange((long)rows[1]["slots"], 4 * (long)rows[0]["slots"], long.MaxValue);
    }

    [Fact]
    public void Precision_out_of_reach_stays_within_the_budget_and_is_flagged()
    {
        ResultTable rows = Point("policy pra slots 1e4 precision 1e-6 target aoi max-slots 2e7").Run();
        Assert.Equal((Status.NotConverged, Status.Ok), (rows.Of("aoi").Status, rows.Of("queue").Status));
        long slotsPerReplica = (long)rows[0]["slots"] + (long)rows[0]["warmup"];
        long spent = (long)rows[0]["replicas"] * slotsPerReplica;
        Assert.InRange(spent, 10_000_000, 20_000_000);
    }

    [Fact]
    public void Precision_is_not_chased_where_replicas_leave_a_mode_at_random_times()
    {
        ResultRow row = Point("policy dpp-aoi lambda 0.52 replicas 32 slots 1e5 precision 0.4%").Run().Of("aoi");
        Assert.Equal(Status.Metastable, row.Status);

        // Reaching that precision would take a thousand times as many.
        Assert.InRange((long)row["slots"], 100_000, 1_000_000);
    }

    [Fact]
    public void Precision_ends_when_its_event_is_never_seen()
    {
        ResultTable rows = Point("policy pra slots 1e4 age-thresholds 500 precision 1% target aoi_violation").Run();
        Assert.Equal(Status.NoEvents, rows.Of("aoi_violation", 500).Status);
    }
}
