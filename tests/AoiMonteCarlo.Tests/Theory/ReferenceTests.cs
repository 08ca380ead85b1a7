using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Theory;

public class ReferenceTests
{
    // For the solver's own error, and the digits that the exact values were given to.
    private const double SolverSlack = 1e-6;

    private static readonly List<Dictionary<string, string>> Exact = Repository.Table("exact.csv");

    public static TheoryData<int> ExactRows => [.. Enumerable.Range(0, Exact.Count)];

    [Theory]
    [MemberData(nameof(ExactRows))]
    public void Run_meets_every_exact_value_at_its_defaults(int index)
    {
        ResultTable rows = Repository.ExactPoint(Exact[index]).With("seed", 100 + index).Run();
        Assert.All(Metrics(index), metric => rows.Of(metric).Meets(Exact[index].Number(metric)));
        Assert.All(["aoi", "peak_aoi", "queue"], metric => Assert.Equal(Status.Ok, rows.Of(metric).Status));
    }

    [Theory]
    [MemberData(nameof(ExactRows))]
    public void Solve_meets_every_exact_value(int index)
    {
        ResultTable rows = Repository.ExactPoint(Exact[index]).Solve();
        Assert.All(Metrics(index), metric => rows.Of(metric).Meets(Exact[index].Number(metric), slack: SolverSlack));

        // The theory for aoi is approximate.
        var withExactTheory = rows.Where(row => row.Theory is not null && row.Metric != "aoi");
        Assert.All(withExactTheory, row => row.Meets(row.Theory.Value, slack: SolverSlack));
        Assert.All(rows, row => Assert.Equal("exact", row["method"]));
    }

    [Fact]
    public void The_lower_bounds_meet_the_linear_programme()
    {
        // The table has six columns of settings, and gives its optima to six digits.
        const int settingColumns = 6;
        const double rounding = 1e-5;
        Assert.All(Repository.Table("optimum.csv"), row =>
        {
            string model = string.Join(' ', row.Take(settingColumns).Select(cell => $"{cell.Key} {cell.Value}"));
            ResultTable rows = Point("policy dpp-aoi slots 10 warmup 0 " + model).Run();
            Assert.Equal(1, rows.Of("aoi").LowerBound.Value / row.Number("least_aoi"), rounding);
            Assert.Equal(1, rows.Of("peak_aoi").LowerBound.Value / row.Number("least_peak_aoi"), rounding);
        });
    }

    [Theory]
    [InlineData(-1, 0.951116, 0.633576, 0.923640, 0.408885, 0.057967)]
    [InlineData(1, 0.923640, 0.514755, 0.881710, 0.294368, 0.0)]
    public void Rayleigh_fading_gives_the_known_probabilities(double threshold, params double[] known)
    {
        ResultRow row = Point("policy pra lambda 0.1 channel rayleigh").With("threshold-db", threshold).Solve()[0];
        string[] columns = ["p1_alone", "p1_together", "p2_alone", "p2_together", "p_both"];
        Assert.Equal(known, columns.Select(column => Math.Round((double)row[column], 6)));
    }

    [Fact]
    public void Solve_gives_the_long_run_mode() =>
        Point("policy dpp-aoi lambda 0.5").Solve().Of("aoi").Meets(1.660844, slack: SolverSlack);

    [Fact]
    public void A_sensor_that_spends_exactly_what_it_harvests_is_solved_as_the_limit()
    {
        const string channel = "p1-alone 0.5 p2-alone 0.8 p1-together 0.45 p2-together 0.08";
        var ages = Point($"policy dpp-aoi lambda 0.05 delta 0.9,0.91 {channel} v 0.5").Solve().AllOf("aoi");
        ages[0].Meets(ages[^1].Mean.Value);
    }

    [Fact]
    public void The_analysis_has_the_papers_figures()
    {
        TwoNodeAnalysis strong = new(0.8, 0.6, 0.95, 0.63, 0.924, 0.41);
        TwoNodeAnalysis weak = new(0.9, 0.6, 0.924, 0.515, 0.882, 0.3);
        Assert.Equal(0.46775, strong.OptimalQ2(), 1e-12);
        Assert.Equal(0.80032, strong.ServiceRate(TwoNodeAnalysis.OptimalQ1, strong.OptimalQ2()), 1e-12);
        Assert.True(strong.IsStable(1, 0.46));
        Assert.False(strong.IsStable(1, 0.46875));
        Assert.True(strong.HasStrongMpr);
        Assert.False(weak.HasStrongMpr);
        Assert.Equal(8371, weak.DppAoiQueueBound(200).Value, 0.1);
        Assert.Equal(201.905 / 0.024, weak.DppPeakAoiQueueBound(200, 1).Value, 1e-6);
        Assert.Null(new TwoNodeAnalysis(0.95, 0.6, 0.95, 0.63, 0.924, 0.41).DppAoiQueueBound(200));
        Assert.Throws<ExperimentException>(() => new TwoNodeAnalysis(0.5, 2, 0.95, 0.63, 0.924, 0.41));
    }

    [Fact]
    public void Solve_adds_the_analysis_as_metrics()
    {
        ResultTable rows = Point("policy pra lambda 0.3").Solve();
        rows.Of("service_rate").Meets(0.758);
        rows.Of("max_stable_lambda").Meets(0.758);
        rows.Of("mpr_strength").Meets(0.63 / 0.95 + 0.41 / 0.924);
        Point("policy dpp-aoi lambda 0.3").Solve().Of("max_stable_lambda").Meets(0.95);
    }

    [Fact]
    public void The_best_q2_can_be_below_the_largest_stable_one()
    {
        Experiment point = Point("policy pra channel weak lambda 0.55 delta 1");
        ResultRow best = point.With("q2", "best-peak-aoi").Solve().Of("peak_aoi");
        Assert.Equal(0.843, (double)best["q2"], 5e-4);
        Assert.Equal(3.6017, best.Mean.Value, 5e-5);
        Assert.Equal(3.6440, point.Solve().Of("peak_aoi").Mean.Value, 5e-5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_searched_q2_is_reported_where_its_point_is_also_the_reference(int threads)
    {
        var rows = Point("policy pra,dpp-aoi against pra q2 best-peak-aoi channel weak lambda 0.55 delta 1 slots 1000")
            .With("threads", threads)
            .Run();
        Assert.Equal(0.843, (double)rows.First(row => row.Policy == "pra")["q2"], 5e-4);
    }

    [Theory]
    [InlineData("channel weak lambda 0.3 delta 1")]
    [InlineData("lambda 0.3 delta 0.3 battery-capacity 4")]
    [InlineData("lambda 0.8 queue-capacity 6")]
    public void No_stable_q2_beats_the_best_for_aoi(string model)
    {
        double best = Point($"policy pra q2 best-aoi {model}").Solve().Of("aoi").Mean.Value;
        var points = Point($"policy pra q2 0.05:0.05:1 {model}").Solve().GroupBy(row => row.Point);
        var stable = points.Where(point => point.Of("queue").Status == Status.Ok);
        double bestOnGrid = stable.Min(point => point.Of("aoi").Mean.Value);

        // The grid may beat the search only by rounding, and is fine enough to come within 5% of it.
        Assert.InRange(bestOnGrid, best * (1 - 1e-9), best * 1.05);
    }

    [Theory]
    [InlineData("policy pra lambda 0.8 xi 1e-9")]
    [InlineData("policy dpp-paoi alpha-max 0.7071067811865476")]
    [InlineData("policy dpp-aoi v 1e9")]
    [Trait("Category", "Long")]
    public void A_chain_too_large_is_unsupported_and_gives_no_number(string point)
    {
        ResultTable rows = Point(point).Solve();
        Assert.Equal((Status.Unsupported, null), (rows.Of("queue").Status, rows.Of("queue").Mean));
        Assert.Equal(Status.Ok, rows.Of("max_stable_lambda").Status);
    }

    private static IEnumerable<string> Metrics(int index) => Exact[index].Keys.Skip(Repository.ExactSettings);
}
