using AoiMonteCarlo.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Statistics;

public class EstimatorTests
{
    // The sensor is alone, always charged and always heard, so P[age > k] is (1 - q2)^k.
    private const string GeometricAge = "policy pra lambda 0 delta 1 p2-alone 1";

    [Fact]
    public void Replica_means_near_a_billion_keep_their_variance()
    {
        Estimate estimate = new ReplicaRegression(3).Mean([1e9, 1e9 + 1, 1e9 + 2]);
        Assert.Equal((1e9 + 1, 2), (estimate.Mean, estimate.DegreesOfFreedom));
        Assert.Equal(1, 3 * estimate.StdError * estimate.StdError, 1e-12);
    }

    [Fact]
    public void One_control_gives_the_textbook_intercept_and_a_constant_or_collinear_one_is_left_out()
    {
        const int replicas = 20;
        const int freedom = replicas - 2;
        Random random = new(3);
        double[] x = [.. Enumerable.Range(0, replicas).Select(_ => Normal.Sample(random, 0, 1))];
        double[] y = [.. x.Select(value => 5 + 2 * value + Normal.Sample(random, 0, 0.1))];

        var (intercept, slope) = MathNet.Numerics.Fit.Line(x, y);
        double variance = x.Zip(y, (at, value) => Math.Pow(value - intercept - slope * at, 2)).Sum() / freedom;
        double leverage = 1.0 / replicas + Math.Pow(x.Mean(), 2) / ((replicas - 1) * x.Variance());

        double[] collinear = [.. x.Select(value => 3 * value)];
        double[] constant = [.. x.Select(_ => 1.0)];
        ReplicaRegression regression = new(replicas);
        Assert.True(regression.TryAdd([.. x], 0));
        Assert.False(regression.TryAdd(collinear, 0));
        Assert.False(regression.TryAdd(constant, 0));

        Estimate estimate = regression.Mean(y);
        Assert.Equal(intercept, estimate.Mean, 1e-12);
        Assert.Equal(Math.Sqrt(variance * leverage), estimate.StdError, 1e-12);
        Assert.Equal(freedom, estimate.DegreesOfFreedom);
    }

    [Theory]
    [InlineData("policy dpp-aoi lambda 0.75", 30)]
    [InlineData("policy pra lambda 0.7", 5)]
    public void Control_variates_cut_the_variance(string point, double factor)
    {
        double Variance(string estimator)
        {
            var rows = Point($"{point} seed 1:1:8 estimator {estimator}").Run().AllOf("aoi");
            Assert.All(rows, row => Assert.Equal(estimator, row["method"]));
            return rows.Average(row => row.StdError.Value * row.StdError.Value);
        }

        Assert.InRange(Variance("plain") / Variance("control"), factor, double.MaxValue);
    }

    [Fact]
    public void Few_replicas_fall_back_to_plain_and_one_has_no_interval()
    {
        Assert.Equal("plain", Point("policy pra slots 1e4 replicas 3").Run().Of("aoi")["method"]);
        ResultRow one = Point("policy pra slots 1e4 replicas 1").Run().Of("aoi");
        Assert.Equal((Status.NotConverged, null, null), (one.Status, one.CiLow, one.StdError));
        Assert.Contains("one replica", one.Warning, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2, 6.313752, 63.656741)]
    [InlineData(3, 2.919986, 9.924843)]
    [InlineData(67, 1.668271, 2.652394)]
    public void Widths_follow_students_t(int replicas, double at90, double at99)
    {
        Experiment point = Point("policy pra slots 1e4 estimator plain").With("replicas", replicas);
        ResultRow narrow = point.With("confidence", 0.9).Run().Of("aoi");
        ResultRow wide = point.With("confidence", 0.99).Run().Of("aoi");
        Assert.Equal(at90, (narrow.CiHigh.Value - narrow.Mean.Value) / narrow.StdError.Value, 1e-5);
        Assert.Equal(at99, (wide.CiHigh.Value - wide.Mean.Value) / narrow.StdError.Value, 1e-5);
    }

    [Fact]
    public void Paired_differences_hold_the_exact_one_and_are_narrower_than_unpaired()
    {
        Experiment pair = Point(
            "policy dpp-paoi,dpp-aoi against dpp-aoi v 5 lambda 0.45 battery-capacity 4 slots 1e5 estimator plain"
        );
        ResultTable run = pair.Run();
        ResultRow paired = run.Of("aoi");
        ResultRow unpaired = pair.With("independent-points", "true").Run().Of("aoi");
        ResultRow exact = pair.Solve().Of("aoi");
        static double Reach(ResultRow row) => row.DiffHigh.Value - row.DiffMean.Value;

        // 2.2 times a 95% interval's reach is about 4.4 standard errors.
        Assert.Equal(exact.DiffMean.Value, paired.DiffMean.Value, 2.2 * Reach(paired));
        Assert.InRange(Reach(paired), 0, 0.8 * Reach(unpaired));
        Assert.All(run.Where(row => row.Policy == "dpp-aoi"), row => Assert.Null(row.DiffMean));
    }

    [Fact]
    public void Tails_and_quantiles_of_a_geometric_age_are_right()
    {
        const string tails = "age-thresholds 1,10,500 quantiles 0.5,0.99,0.9999999999";
        ResultTable rows = Point($"{GeometricAge} q2 0.2 slots 1e5 {tails}").Run();
        rows.Of("aoi_violation", 1).Meets(0.8);
        rows.Of("aoi_violation", 10).Meets(Math.Pow(0.8, 10));

        ResultRow median = rows.Of("aoi_quantile", 0.5);
        ResultRow high = rows.Of("aoi_quantile", 0.99);
        Assert.Equal((4, 21), (median.Mean, high.Mean));
        Assert.InRange(21, high.CiLow.Value, high.CiHigh.Value);

        ResultRow[] neverSeen = [rows.Of("aoi_violation", 500), rows.Of("aoi_quantile", 0.9999999999)];
        Assert.All(neverSeen, row => Assert.Equal((Status.NoEvents, null), (row.Status, row.CiHigh)));
    }

    [Fact]
    public void Intervals_of_a_rare_event_still_cover_and_one_seen_too_seldom_is_flagged()
    {
        const string tails = "age-thresholds 16,18";
        ResultTable rows = Point($"{GeometricAge} q2 0.5 slots 1e4 warmup 100 {tails} seed 1:1:200").Run();
        int flagged = rows.Count(row => row is { Level: 18, Status: Status.NotConverged or Status.NoEvents });
        Assert.InRange(flagged, 190, 200);

        var seen = rows.Where(row => row is { Level: 16, Status: Status.Ok }).ToList();
        int covering = seen.Count(row => row.Covers(Math.Pow(0.5, 16)));
        Assert.InRange(seen.Count, 70, 200);
        Assert.InRange(covering, 0.93 * seen.Count, seen.Count);
    }

    [Fact]
    public void Intervals_of_skewed_replicas_cover_and_those_of_normal_ones_stay_symmetric()
    {
        Random random = new(4);
        var skewed = Trials(() => Gamma.Sample(random, 0.5, 0.5));
        var normal = Trials(() => Normal.Sample(random, 1, 1));

        // A share near 95% of 4,000 trials has a standard error of 0.0034.
        Assert.InRange(skewed.Average(trial => trial.Covers ? 1.0 : 0), 0.94, 0.97);
        Assert.InRange(normal.Count(trial => trial.Lopsided), 0, 20);
    }

    [Fact]
    public void A_quantile_far_in_a_slow_tail_has_an_interval_only_where_it_covers()
    {
        Experiment point = Point("policy pra lambda 0.7 slots 1e4 quantiles 0.9,0.99,0.999,0.9999,0.99999");
        ResultTable exact = point.Solve();
        ResultTable rows = point.With("seed", "1:1:100").Run();
        var sound = rows.Where(row => row.IsQuantile() && row.Status == Status.Ok).ToList();
        int covering = sound.Count(row => row.Covers(exact.Of(row.Metric, row.Level).Mean));
        Assert.InRange(sound.Count, 400, 900);
        Assert.InRange(covering, 0.94 * sound.Count, sound.Count);
    }

    [Fact]
    public void A_histogram_bin_holds_the_levels_that_it_says()
    {
        int[] levels = [0, 1, 32_767, 32_768, 32_799, 32_800, 65_535, 65_536, 1_999_999_999, int.MaxValue];
        Assert.All(levels, level =>
        {
            // No bin may be wider than 0.1% of its lowest level.
            int bin = LevelHistogram.Bin(level);
            double lowest = LevelHistogram.Lowest(bin);
            Assert.InRange(level, lowest, Math.Min(LevelHistogram.Highest(bin), 1.001 * lowest));
        });
    }

    private static (bool Covers, bool Lopsided)[] Trials(Func<double> draw) =>
        [.. Enumerable.Range(0, 4000).Select(_ => Trial(draw))];

    /// <summary>One 95% interval, from draws whose true mean is 1.</summary>
    private static (bool Covers, bool Lopsided) Trial(Func<double> draw)
    {
        const int replicas = 64;
        double[] values = [.. Enumerable.Range(0, replicas).Select(_ => draw())];
        Estimate estimate = new ReplicaRegression(replicas).Mean(values);
        var (below, above) = Intervals.Reach(values, 0.95, estimate.DegreesOfFreedom);
        double low = estimate.Mean - below * estimate.StdError;
        double high = estimate.Mean + above * estimate.StdError;
        return (Covers: low <= 1 && 1 <= high, Lopsided: below != above);
    }
}
