using System.Text.RegularExpressions;
using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Statistics;

/// <summary>A state that a run seldom or never meets may weigh much. The row then covers, or is flagged.</summary>
public class RareStateTests
{
    private const string MaxAge = "policy = 'max-age'\n";

    private const string Levels =
        "state.s.lvl = { start = 5, next = 'if(coin(1e-3), max(lvl - 1, 0), min(lvl + coin(1e-2), 5))' }\n";

    private const string Backoff = "policies.own.send = 'coin(2^-k)'\n";

    [Theory]
    [InlineData(MaxAge + Levels + "slots = 1e5", "p = 'lvl/5'", "aoi")]
    [InlineData(MaxAge + Levels + "slots = 1e5\nmetrics.s.x = 'age + 1e3*(lvl == 0)'", "p = 0.5", "x")]
    [InlineData(MaxAge + "slots = 5e4\nmetrics.s.x = 'age + 1e4*(age > 10)'", "p = 0.8", "x")]
    [InlineData(MaxAge + "slots = 5e4\nmetrics.s.x = 'age - 1e4*max(age - 10, 0)'", "p = 0.8", "x")]
    [InlineData(MaxAge + "slots = 5e4\nmetrics.s.x = 'age + 1e4*floor(age/11)'", "p = 0.8", "x")]
    [InlineData(MaxAge + "slots = 5e4\nmetrics.s.x = 'age + 1e4*(age > 5 and coin(1e-3))'", "p = 0.8", "x")]
    [InlineData(MaxAge + "slots = 5e4\nmetrics.s.x = 'age + 1e4*(age > 5)*coin(1e-3)'", "p = 0.8", "x")]
    [InlineData(MaxAge + "slots = 5e4\nmetrics.s.x = 'age + 1e7*coin(1e-7)*max(age - 2, 0)'", "p = 0.5", "x")]
    [InlineData(MaxAge + "slots = 5e4\nmetrics.s.x = 'if(age > 5, if(coin(1e-3), 1e4, age), age)'", "p = 0.8", "x")]
    [InlineData(
        MaxAge + "slots = 5e4\nmetrics.s.x = 'age + 1e4*dropped'",
        "p = 0.8\nlambda = 0.4\nbuffer = 'fcfs'\nqueue_capacity = 9",
        "x"
    )]
    [InlineData(MaxAge + "slots = 5e4", "p = 'if(age > 10, 0.005, 0.8)'", "aoi")]
    public void An_interval_allows_for_what_the_run_may_have_missed(string formulas, string keys, string metric)
    {
        double exact = Solve(formulas + Sensor + keys).Of(metric).Mean.Value;

        var rows = Toml($"seed = '1:30'\n{formulas}{Sensor}{keys}").Run().AllOf(metric);

        Assert.InRange(rows.Count(row => row.Status == Status.Ok && !row.Covers(exact)), 0, 5);
        Assert.All(rows, row => Assert.Contains(row["reason"], new[] { null, "rare_event", "slow_state" }));
    }

    [Theory]
    [InlineData("age + 1e9*(age > 200)")]
    [InlineData("min(age, 1000)")]
    [InlineData("age + 1e4*coin(0)")]
    [InlineData("age + 1e4*coin(1e-15)*(age > 2)")]
    public void A_step_that_is_out_of_reach_costs_nothing(string formula)
    {
        ResultTable rows = Toml($"{MaxAge}slots = 2e4\nmetrics.s.x = '{formula}'{Sensor}p = 0.5").Run();

        Assert.Equal((Status.Ok, rows.Of("aoi").CiHigh), (rows.Of("x").Status, rows.Of("x").CiHigh));
    }

    [Fact]
    public void The_warning_names_the_level_and_a_length_that_is_enough()
    {
        Experiment penalty = Toml($"{MaxAge}metrics.s.x = 'age + 1e5*(age > 9)'{Sensor}p = 0.8");

        ResultRow row = penalty.With("slots", 1e4).Run().Of("x");

        Assert.Equal("rare_event", row["reason"]);
        Assert.Matches(@"never met s.age = (9|10),", row.Warning);
        string slots = Regex.Match(row.Warning, @"about (\S+) slots").Groups[1].Value;
        Assert.Equal(Status.Ok, penalty.With("slots", slots).With("replicas", 16).Run().Of("x").Status);
    }

    [Theory]
    [InlineData("")]
    [InlineData("warmup = 1e4\n")]
    public void A_congested_mode_that_only_the_loaded_start_meets_is_a_slow_state(string warmup)
    {
        string nodes = $"{Sensor}count = 11\nlambda = 0.002\nq = 0.6";

        ResultRow row = Toml($"policy = 'pra'\nslots = 5e4\n{warmup}{nodes}").Run().Of("weighted_aoi");

        Assert.Equal("slow_state", row["reason"]);
    }

    [Theory]
    [InlineData(MaxAge, "p = '2/(age + 2)'")]
    [InlineData(MaxAge, "p = '2.5/(age + 2.5)'")]
    [InlineData("policies.own.send = 'uniform() < 2/(age + 2)'\n", "")]
    [InlineData(Backoff + "state.s.k = { start = 0, next = 'if(delivered, 0, k + send)' }\n", "p = 0.75")]
    public void An_age_with_a_power_law_tail_is_never_ok(string formulas, string keys)
    {
        ResultTable rows = Toml($"slots = 2e4\nseed = '1:20'\n{formulas}metrics.s.x = '3*age'{Sensor}{keys}").Run();

        Assert.All(rows.AllOf("aoi", "x"), row => Assert.NotEqual(Status.Ok, row.Status));
    }

    [Theory]
    [InlineData(Backoff + "state.s.k = { start = 0, next = 'if(delivered, 0, min(k + send, 5))' }", "p = 0.8", "aoi")]
    [InlineData(MaxAge + "metrics.s.x = 'exp(0.3*age)'", "p = 0.5", "x")]
    [InlineData(MaxAge + "metrics.s.x = 'age + 1e4*(age > 6)'", "p = 0.8", "x")]
    public void A_long_tail_with_a_variance_is_ok_and_covers(string formulas, string keys, string metric)
    {
        double exact = Solve(formulas + Sensor + keys).Of(metric).Mean.Value;

        var rows = Toml($"slots = 2e4\nseed = '1:40'\n{formulas}{Sensor}{keys}").Run().AllOf(metric);

        Assert.InRange(rows.Count(row => row.Status != Status.Ok), 0, 4);
        Assert.InRange(rows.Count(row => !row.Covers(exact)), 0, 6);
    }
}
