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

    private const string Outage =
        "state.s.x = { start = 0, next = 'if(x == 2, 2*coin(0.999), if(age > 6 and coin(1e-3), 2, delivered))' }\n";

    private const string Eight = "channel_capacity = 8\nslots = 2e4\n";

    [Theory]
    [InlineData(MaxAge + Levels + "slots = 1e5", "p = 'lvl/5'", "aoi")]
    [InlineData(MaxAge + Levels + "slots = 1e5\nmetrics.s.x = 'age + 1e3*(lvl == 0)'", "p = 0.5", "x")]
    [InlineData(MaxAge + "slots = 5e4\nmetrics.s.x = 'age + 1e4*(age > 10)'", "p = 0.8", "x")]
    [InlineData(MaxAge + "slots = 5e4\nmetrics.s.x = 'age - 1e4*max(age - 10, 0)'", "p = 0.8", "x")]
    [InlineData(MaxAge + "slots = 5e4\nmetrics.s.x = 'age + 1e4*floor(age/11)'", "p = 0.8", "x")]
    [InlineData(MaxAge + "slots = 5e4\nmetrics.s.x = 'age + 1e4*(age > 5 and coin(1e-3))'", "p = 0.8", "x")]
    [InlineData(MaxAge + "slots = 5e4\nmetrics.s.x = 'age + 1e4*(age > 5)*coin(1e-3)'", "p = 0.8", "x")]
    [InlineData(MaxAge + "slots = 2e4\nmetrics.s.x = 'max(age + 1e6*(age > 5)*coin(1e-3), 0)'", "p = 0.8", "x")]
    [InlineData(MaxAge + "slots = 5e4\nmetrics.s.x = 'age + 1e7*coin(1e-7)*max(age - 2, 0)'", "p = 0.5", "x")]
    [InlineData(MaxAge + "slots = 5e4\nmetrics.s.x = 'if(age > 5, if(coin(1e-3), 1e4, age), age)'", "p = 0.8", "x")]
    [InlineData(
        MaxAge + "slots = 5e4\nmetrics.s.x = 'age + 1e4*dropped'",
        "p = 0.8\nlambda = 0.4\nbuffer = 'fcfs'\nqueue_capacity = 9",
        "x"
    )]
    [InlineData(MaxAge + "slots = 5e4", "p = 'if(age > 10, 0.005, 0.8)'", "aoi")]
    [InlineData(MaxAge + Outage + "slots = 5e4", "p = 'if(x == 2, 0, 0.8)'", "aoi")]
    [Trait("Category", "Long")]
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

    [Fact]
    public void An_interval_allows_for_a_threshold_on_a_sum_over_nodes()
    {
        // The ages are independent and geometric, so their sum passes 25 with a negative binomial chance.
        const double exact = 10 + 1e6 * 2.90547e-8;
        const string metric = "metrics.x = 'sum_over(s, age) + 1e6*(sum_over(s, age) > 25)'";

        var rows = Toml($"{MaxAge}{Eight}seed = '1:30'\n{metric}{Sensor}count = 8\np = 0.8").Run().AllOf("x");

        Assert.InRange(rows.Count(row => row.Status == Status.Ok && !row.Covers(exact)), 0, 5);
    }

    // The sensors fail independently, so their deliveries are binomial and their ages geometric.
    [Theory]
    [InlineData("1 - max_over(s, delivered)", 2.563e-7)]
    [InlineData("min_over(s, age) - 1", 2.563e-7)]
    [InlineData("1/(1e6*sum_over(s, delivered) + 1)", 4.073e-7)]
    [InlineData("(1 - s1.delivered)*(1 - s2.delivered)*(1 - coin(1 - 1e-5))", 2.25e-7)]
    [InlineData("s1.age*s2.age > 28", 8.239e-8)]
    [Trait("Category", "Long")]
    public void A_condition_may_be_written_as_arithmetic(string rare, double mean)
    {
        string metric = $"metrics.x = 's1.age + 1e4*({rare})'";

        var rows = Toml($"{MaxAge}{Eight}seed = '1:30'\n{metric}{Sensor}count = 8\np = 0.85").Run().AllOf("x");

        Assert.InRange(rows.Count(row => row.Status == Status.Ok && !row.Covers(1 / 0.85 + 1e4 * mean)), 0, 5);
    }

    // The mean of x is 100 times that of what a slot adds to it.
    [Theory]
    [InlineData("1000*(s.age > 7 and coin(0.01))", 1e5 * 1.28e-7)]
    [InlineData("if(coin(1e-3) and coin(2e-4), -1000, 0)", -1e5 * 2e-7)]
    [InlineData("s.age/1000 + 1000*coin(0.01)*(s.age > 7)", 0.125 + 1e5 * 1.28e-7)]
    [Trait("Category", "Long")]
    public void An_interval_allows_for_a_variables_rare_step(string added, double mean)
    {
        var rows = Toml(Decaying(added)).With("seed", "1:30").Run().AllOf("y");

        Assert.InRange(rows.Count(row => row.Status == Status.Ok && !row.Covers(1.25 + mean)), 0, 5);
    }

    [Theory]
    [InlineData("1000*(s.age > 200)")]
    [InlineData("1000*(s.age > 7 and coin(0))")]
    public void A_variables_step_that_is_out_of_reach_costs_nothing(string added)
    {
        ResultRow Row(string formula) => Toml(Decaying("s.age/1000 + " + formula)).Run().Of("y");

        Assert.Equal((Status.Ok, Row("0").CiHigh), (Row(added).Status, Row(added).CiHigh));
    }

    private static string Decaying(string added) =>
        $"{MaxAge}slots = 5e4\nmetrics.y = 's.age + x'\n"
        + $"state.x = {{ start = 0, next = '0.99*x + {added}' }}{Sensor}p = 0.8";

    [Fact]
    public void A_threshold_on_a_sum_that_is_out_of_reach_costs_nothing()
    {
        const string metrics =
            "metrics.x = 'sum_over(s, age) + 1e6*(sum_over(s, age) > 99)'\nmetrics.y = 'sum_over(s, age)'";

        ResultTable rows = Toml($"{MaxAge}{Eight}{metrics}{Sensor}count = 8\np = 0.8").Run();

        Assert.Equal((Status.Ok, rows.Of("y").CiHigh), (rows.Of("x").Status, rows.Of("x").CiHigh));
    }

    [Fact]
    public void A_queue_that_is_always_full_is_no_slow_state()
    {
        const string scenario = """
            policy = "dpp-aoi"
            v = 4
            slots = 2e4
            node = [
                { name = "a", kind = "data", lambda = 0.05 },
                { name = "b", kind = "data", lambda = 0.1, queue_capacity = 2 },
                { name = "s", kind = "sensor", p = 0.9 },
            ]
            """;

        Assert.Equal(Status.Ok, Toml(scenario).Run().Of("aoi").Status);
    }

    [Fact]
    public void A_penalty_that_the_loaded_start_pays_is_no_slow_state()
    {
        const string metric = "metrics.x = 'sum_over(s, age + 1e4*(age > 16))'";

        ResultTable rows = Toml($"{MaxAge}slots = 1e5\nseed = '1:5'\n{metric}{Sensor}count = 3\np = 0.8").Run();

        Assert.All(rows.AllOf("aoi"), row => Assert.Equal(Status.Ok, row.Status));
    }
}
