using System.Text.RegularExpressions;
using AoiMonteCarlo.Measures;
using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Statistics;

/// <summary>A warning proposes only what can be done at its point.</summary>
public class AdviceTests
{
    private const string Short = "slots 2000 replicas 16 warmup 100";
    private const string Lone = "policy = 'max-age'\n";
    private const string Lossy = Sensor + "p = 0.5";

    [Theory]
    [InlineData("t + 1", false)]
    [InlineData("max(t + 0.7 - s.delivered, 0)", false)]
    [InlineData("min(t - 1, 5)", false)]
    [InlineData("min(t + 1, 1e6)", true)]
    [InlineData("max(t - 1, -1e6)", true)]
    [InlineData("mod(t + 1, 1e6)", true)]
    [InlineData("if(t < 1e6, t + 1, t)", true)]
    [InlineData("0.9999*t + 0.0001*s.age", true)]
    public void Only_a_variable_with_no_bound_is_to_be_given_one(string next, bool isBounded)
    {
        string state = $"state.t = {{ start = 0, next = '{next}' }}\n";
        string warning = Warning(state + "policies.own.send = 'coin(1/(2 + abs(t)/1e4))'" + Lossy, Short, "aoi");
        Assert.EndsWith("drifting_variable", warning, StringComparison.Ordinal);
        Assert.Equal(!isBounded, warning.Contains("with min", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("send")]
    [InlineData("delivered or not delivered")]
    [InlineData("2.5 * send")]
    public void A_metric_that_never_varies_is_not_promised_an_interval_from_more_slots(string formula)
    {
        string warning = Warning(Lone + $"metrics.s.x = '{formula}'" + Lossy, Short, "x");
        Assert.Contains("kept to one value", warning, StringComparison.Ordinal);
        Assert.DoesNotMatch("more slots|level", warning);
    }

    [Fact]
    public void Only_a_tail_measure_has_a_level_to_ease()
    {
        ResultTable rows = Point(Short + " age-thresholds 40", Toml(Lone + "metrics.s.x = 'age > 14'" + Lossy)).Run();
        Assert.Contains("less extreme level", rows.Of("aoi_violation", 40).Warning, StringComparison.Ordinal);
        Assert.EndsWith(
            "interval. Use more slots. Reason: unseen_event",
            rows.Of("x").Warning,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Under_the_automatic_warm_up_a_longer_one_is_a_number_that_cures_the_row()
    {
        const string clock = "state.t = { start = 0, next = 'min(t + 1, 6000)' }\n";
        const string scenario = clock + "policies.own.send = 'coin(0.2 + t/1e4)'" + Lossy;
        string warning = Warning(scenario, "slots 1000 replicas 16 precision 1% max-slots 1e5", "aoi");
        Assert.DoesNotMatch(@"\bauto\b", warning);
        string warmup = Regex.Match(warning, @"such as (\S+) slots").Groups[1].Value;
        Assert.Null(Warning(scenario, "slots 1000 replicas 16 warmup " + warmup, "aoi"));
    }

    [Theory]
    [InlineData(0, true, "such as 10000 slots")]
    [InlineData(500_000_000, true, "such as 1000000000 slots")]
    [InlineData(1_500_000_000, false, "No warm-up is long enough")]
    public void A_proposed_warm_up_is_longer_and_within_the_limit(long warmup, bool wasAutomatic, string advice) =>
        Assert.Contains(advice, Remedies.LongerWarmup(warmup, wasAutomatic), StringComparison.Ordinal);

    [Fact]
    public void A_warm_up_that_max_slots_cut_short_says_so()
    {
        ResultTable rows = Point("policy pra lambda 0.79 xi 1e-4 slots 1000 replicas 16 precision 1% max-slots 1e6")
            .Run();
        Assert.Matches("Raise max-slots, which bounds .* warmup_limit", rows.Of("queue").Warning);
    }

    [Theory]
    [InlineData("1e-4", @"Use about \S+ slots")]
    [InlineData("1e-9", "No run is long enough")]
    public void A_rare_coin_asks_for_more_slots_only_if_a_run_can_have_enough(string chance, string advice)
    {
        string state = $"state.s.down = {{ start = 0, next = 'if(down, coin(0.5), coin({chance}))' }}";
        Assert.Matches(advice + ".*rare_coin", Warning(Lone + state + Sensor + "p = 'if(down, 0, 0.8)'", Short, "aoi"));
    }

    [Theory]
    [InlineData("coin(0.9)", true)]
    [InlineData("uniform() < 0.9", false)]
    public void Solve_is_proposed_only_where_it_has_a_chain(string send, bool isProposed)
    {
        string scenario = $"policies.own.send = '{send}'\nmetrics.s.x = 'exp(age)'" + Lossy;
        string warning = Warning(scenario, "slots 1e4 warmup 100", "x");
        Assert.EndsWith("heavy_tail", warning, StringComparison.Ordinal);
        Assert.Equal(isProposed, warning.Contains("solve", StringComparison.Ordinal));
    }

    [Fact]
    public void A_target_whose_mean_may_be_zero_is_not_told_to_spend_more()
    {
        const string settings = "slots 1000 warmup 100 precision 1% max-slots 1e6 target x estimator plain";
        string warning = Warning(Lone + "metrics.s.x = 'delivered - 0.5'" + Lossy, settings, "x");
        Assert.Contains("Choose another target", warning, StringComparison.Ordinal);
    }

    private static string Warning(string scenario, string settings, string metric) =>
        Point(settings, Toml(scenario)).Run().Of(metric).Warning;
}
