using AoiMonteCarlo.Statistics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Statistics;

public class EstimatorTests
{
    [Fact]
    public void Replica_means_near_a_billion_keep_their_variance()
    {
        Estimate estimate = new ReplicaRegression(3).Mean([1e9, 1e9 + 1, 1e9 + 2]);
        Assert.Equal((1e9 + 1, 2), (estimate.Mean, estimate.Freedom));
        Assert.Equal(1, 3 * estimate.StdError * estimate.StdError, 1e-12);
    }

    [Fact]
    public void One_control_gives_the_textbook_intercept_and_a_constant_or_collinear_one_is_left_out()
    {
        Random random = new(3);
        double[] x = [.. Enumerable.Range(0, 20).Select(_ => Normal.Sample(random, 0, 1))],
            y = [.. x.Select(value => 5 + 2 * value + Normal.Sample(random, 0, 0.1))];
        var (intercept, slope) = MathNet.Numerics.Fit.Line(x, y);
        double variance = x.Zip(y, (at, value) => Math.Pow(value - intercept - slope * at, 2)).Sum() / 18;
        ReplicaRegression regression = new(20);
        Assert.Equal(
            [true, false, false],
            new double[][] { [.. x], [.. x.Select(value => 3 * value)], [.. x.Select(_ => 1.0)] }
                .Select(control => regression.TryAdd(control, 0))
                .ToArray()
        );

        Estimate estimate = regression.Mean(y);
        Assert.Equal(intercept, estimate.Mean, 1e-12);
        Assert.Equal(
            Math.Sqrt(variance * (1 / 20.0 + Math.Pow(x.Mean(), 2) / (19 * x.Variance()))),
            estimate.StdError,
            1e-12
        );
        Assert.Equal(18, estimate.Freedom);
    }

    [Theory]
    [InlineData("policy dpp-aoi lambda 0.75", 30)]
    [InlineData("policy pra lambda 0.7", 5)]
    public void Control_variates_cut_the_variance(string point, double factor)
    {
        double Variance(string estimator)
        {
            var rows = Point($"{point} seed 1:1:8 estimator {estimator}")
                .Run()
                .Where(row => row.Metric == "aoi")
                .ToList();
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
        ResultRow narrow = point.With("confidence", 0.9).Run().Of("aoi"),
            wide = point.With("confidence", 0.99).Run().Of("aoi");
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
        ResultRow paired = run.Of("aoi"),
            unpaired = pair.With("independent-points", "true").Run().Of("aoi");
        double half = paired.DiffHigh.Value - paired.DiffMean.Value;
        Assert.Equal(pair.Solve().Of("aoi").DiffMean.Value, paired.DiffMean.Value, 2.2 * half);
        Assert.InRange(half, 0, 0.8 * (unpaired.DiffHigh.Value - unpaired.DiffMean.Value));
        Assert.All(run.Where(row => row.Policy == "dpp-aoi"), row => Assert.Null(row.DiffMean));
    }

    [Fact]
    public void Tails_and_quantiles_of_a_geometric_age_are_right()
    {
        ResultTable rows = Point(
                "policy pra lambda 0 delta 1 q2 0.2 p2-alone 1 slots 1e5 age-thresholds 1,10,500 quantiles 0.5,0.99,0.9999999999"
            )
            .Run();
        rows.Of("aoi_violation", 1).Meets(0.8);
        rows.Of("aoi_violation", 10).Meets(Math.Pow(0.8, 10));
        Assert.Equal((4, 21), (rows.Of("aoi_quantile", 0.5).Mean, rows.Of("aoi_quantile", 0.99).Mean));
        Assert.InRange(21, rows.Of("aoi_quantile", 0.99).CiLow.Value, rows.Of("aoi_quantile", 0.99).CiHigh.Value);
        Assert.All([rows.Of("aoi_violation", 500), rows.Of("aoi_quantile", 0.9999999999)], row =>
            Assert.Equal((Status.NoEvents, null), (row.Status, row.CiHigh))
        );
    }

    [Fact]
    public void Intervals_of_a_rare_event_still_cover_and_one_seen_too_seldom_is_flagged()
    {
        ResultTable rows = Point(
                "policy pra lambda 0 delta 1 q2 0.5 p2-alone 1 slots 1e4 warmup 100 age-thresholds 16,18 seed 1:1:200"
            )
            .Run();
        var seen = rows.Where(row => row is { Level: 16, Status: Status.Ok }).ToList();
        Assert.InRange(
            rows.Count(row => row is { Level: 18, Status: Status.NotConverged or Status.NoEvents }),
            190,
            200
        );
        Assert.InRange(seen.Count, 70, 200);
        Assert.InRange(
            seen.Count(row => row.CiLow <= Math.Pow(0.5, 16) && Math.Pow(0.5, 16) <= row.CiHigh),
            0.93 * seen.Count,
            seen.Count
        );
    }

    [Fact]
    public void Intervals_of_skewed_replicas_cover_and_those_of_normal_ones_stay_symmetric()
    {
        Random random = new(4);
        (bool Covers, bool Lopsided)[] Trials(Func<double> draw) =>
            [
                .. Enumerable
                    .Range(0, 4000)
                    .Select(_ =>
                    {
                        double[] values = [.. Enumerable.Range(0, 64).Select(_ => draw())];
                        Estimate estimate = new ReplicaRegression(64).Mean(values);
                        var (below, above) = Intervals.Reach(values, 0.95, estimate.Freedom);
                        return (
                            estimate.Mean - below * estimate.StdError <= 1
                                && 1 <= estimate.Mean + above * estimate.StdError,
                            below != above
                        );
                    }),
            ];
        Assert.InRange(
            Trials(() => Gamma.Sample(random, 0.5, 0.5)).Average(trial => trial.Covers ? 1.0 : 0),
            0.94,
            0.97
        );
        Assert.InRange(Trials(() => Normal.Sample(random, 1, 1)).Count(trial => trial.Lopsided), 0, 20);
    }

    [Fact]
    public void A_quantile_far_in_a_slow_tail_has_an_interval_only_where_it_covers()
    {
        Experiment point = Point("policy pra lambda 0.7 slots 1e4 quantiles 0.9,0.99,0.999,0.9999,0.99999");
        ResultTable exact = point.Solve();
        var sound = point
            .With("seed", "1:1:100")
            .Run()
            .Where(row => row.Metric.EndsWith("quantile", StringComparison.Ordinal) && row.Status == Status.Ok)
            .ToList();
        Assert.InRange(sound.Count, 400, 900);
        Assert.InRange(
            sound.Count(row =>
                exact.Of(row.Metric, row.Level).Mean is var truth && row.CiLow <= truth && truth <= row.CiHigh
            ),
            0.94 * sound.Count,
            sound.Count
        );
    }

    [Fact]
    public void A_histogram_bin_holds_the_levels_that_it_says() =>
        Assert.All(new[] { 0, 1, 32_767, 32_768, 32_799, 32_800, 65_535, 65_536, 1_999_999_999, int.MaxValue }, level =>
            Assert.InRange(
                level,
                LevelHistogram.Lowest(LevelHistogram.Bin(level)),
                Math.Min(
                    LevelHistogram.Highest(LevelHistogram.Bin(level)),
                    1.001 * LevelHistogram.Lowest(LevelHistogram.Bin(level))
                )
            )
        );
}
