using AoiMonteCarlo.Storage;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Formulas;

/// <summary>With no theory to go by, a row still gets an interval that covers, or a status that says why not.</summary>
public class HonestyTests
{
    private const string Sensor = "\nnode = [{ name = 's', kind = 'sensor', p = 0.5 }]\nslots = 2e5\nreplicas = 32\n";

    private const string Counter = "state.t = { start = 0, next = 't + 1' }\n";

    [Theory]
    [Trait("Category", "Long")]
    [InlineData(Counter + "metrics.x = 't'", Status.Unstable)]
    [InlineData(Counter + "metrics.x = '-sqrt(t)'", Status.Unstable)]
    [InlineData(Counter + "metrics.x = 'log(t + 1)'", Status.NotConverged)]
    [InlineData(Counter + "metrics.x = 't > 1e9'", Status.NotConverged)]
    [InlineData(Counter + "metrics.x = 't'\nwarmup = 1e6", Status.NotConverged)]
    [InlineData(
        "state.w = { start = 0, next = 'max(w + 2*s.delivered - 1, 0)' }\nmetrics.x = 'w'",
        Status.NotConverged
    )]
    [InlineData("state.w = { start = 0, next = 'w + 2*s.delivered - 1' }\nmetrics.x = 'w'", Status.NotConverged)]
    [InlineData("metrics.x = '2^s.age'", Status.NotConverged)]
    public void A_metric_with_no_long_run_value_says_so_and_leaves_the_age_alone(string formulas, Status status)
    {
        ResultTable rows = Toml($"policy = 'max-age'{Sensor}{formulas}").Run();
        Assert.Equal((status, Status.Ok), (rows.Of("x").Status, rows.Of("aoi").Status));
        rows.Of("aoi").Meets(2);
    }

    [Theory]
    [InlineData("warmup = 1000\n")]
    [InlineData("")]
    public void A_policy_that_reads_a_growing_variable_may_yet_change(string warmup)
    {
        ResultRow age = Toml($"{warmup}{Counter}policies.own.send = 't < 1e9 or age > 3'{Sensor}").Run().Of("aoi");
        Assert.Equal(Status.NotConverged, age.Status);
        Assert.Contains("the variable t has not settled", age.Warning);
    }

    [Theory]
    [InlineData("debt + 0.1 - delivered", "max(debt, 0)", Status.Ok)]
    [InlineData("debt + 0.1 - delivered", "(debt < -1e9)", Status.NotConverged)]
    [InlineData("if(debt < -1e9, 50, debt + 0.1 - delivered)", "max(debt, 0)", Status.NotConverged)]
    public void A_variable_may_fall_for_ever_once_nothing_reads_it(string next, string read, Status status)
    {
        string formulas = $"state.s.debt = {{ start = 0, next = '{next}' }}\npolicies.own.score = 'age + {read}'";
        string warmup = status == Status.Ok ? "" : "warmup = 1000\n";

        ResultRow age = Toml(warmup + formulas + Sensor).Run().Of("aoi");

        Assert.Equal(status, age.Status);
        Assert.InRange((long)age["warmup"], 1, 10_000);
    }

    /// <summary>In the long run the link is good half the time, and the age is 2 then and 4 otherwise.</summary>
    [Theory]
    [InlineData("coin(1e-3)", true)]
    [InlineData("coin(1e-4)", true)]
    [InlineData("coin(1e-5)", false)]
    [InlineData("coin(1e-6)", false)]
    [InlineData("coin(1e-9)", false)]
    [InlineData("uniform() < 1e-5", false)]
    [InlineData("uniform() < 3e-7", false)]
    [InlineData("uniform() < 1e-12", false)]
    public void A_slow_variable_is_covered_or_flagged(string flips, bool mustBeOk)
    {
        string formulas = $$"""
            state.good = { start = 1, next = "good != ({{flips}})" }
            policies.own.send = "good or coin(0.5)"
            metrics.x = "good"
            """;
        ResultTable rows = Toml(formulas + Sensor).Run();
        foreach (var (row, exact) in new[] { (rows.Of("x"), 0.5), (rows.Of("update_rate"), 0.375) })
        {
            Assert.True(row.Status == Status.Ok || !mustBeOk, row.Warning);
            if (row.Status == Status.Ok)
                row.Meets(exact, errors: 3);
        }
    }

    [Theory]
    [InlineData("mod(t + 1, period)", "t", 3)]
    [InlineData("mod(t + 1, period)", "t", 701)]
    [InlineData("t + 1", "mod(t, period)", 3001)]
    public void A_cycle_that_every_replica_cuts_alike_is_allowed_for(string next, string phase, int period)
    {
        string formulas = $$"""
            parameters.period = {{period}}
            state.t = { start = 0, next = "{{next}}" }
            policies.own.send = "{{phase}} < period/2"
            metrics.x = "{{phase}}"
            """;
        ResultTable rows = Toml(formulas + Sensor).Run();
        double sending = Math.Ceiling(period / 2.0) / period;
        foreach (
            var (row, exact) in new[]
            {
                (rows.Of("x"), (period - 1) / 2.0),
                (rows.Of("share_sensor"), sending),
                (rows.Of("update_rate"), sending / 2),
            }
        )
        {
            Assert.True(row.Status == Status.Ok, $"{row.Metric}: {row.Warning}");
            Assert.InRange(exact, row.CiLow.Value - row.HalfWidth() / 2, row.CiHigh.Value + row.HalfWidth() / 2);
            Assert.InRange(row.HalfWidth(), 0, 0.02 * exact);
        }
    }

    [Theory]
    [InlineData(70_001)]
    [InlineData(10_000_000)]
    public void A_cycle_that_is_long_beside_the_run_is_flagged(int period)
    {
        string formulas =
            $"state.t = {{ start = 0, next = 'mod(t + 1, {period})' }}\npolicies.own.send = 't < {period}/2 or "
            + $"coin(0.5)'";
        Assert.Equal(Status.NotConverged, Toml($"warmup = 1000\n{formulas}{Sensor}").Run().Of("aoi").Status);
    }

    [Theory]
    [InlineData("policies.own.send = 'coin(if(calm, 1, 0.3))'\nmetrics.x = 's.age'", "aoi")]
    [InlineData("policy = 'max-age'\nmetrics.x = 's.age + calm'", "x")]
    public void Starts_that_a_variable_keeps_apart_are_metastable(string formulas, string metric)
    {
        ResultTable rows = Toml(
                $"warmup = 100\nstate.calm = {{ start = 1, loaded = 0, next = 'calm' }}\n{formulas}{Sensor}"
            )
            .Run();
        Assert.Equal(Status.Metastable, rows.Of(metric).Status);
    }

    [Fact]
    public void Typed_threshold_ALOHA_on_400_nodes_has_the_two_modes_of_pra()
    {
        Experiment aloha = Point(
            "s.count 400 s.q 4.69/n s.age_threshold round(2.2*n) slots 2e4 replicas 16 start empty,loaded",
            ScenarioFile.Load(StudyTests.PathOf("threshold-aloha"))
        );
        var rows = aloha.Run().AllOf("weighted_aoi").ToLookup(row => row.Policy);
        Assert.All(rows["own"], row => Assert.Equal(Status.Metastable, row.Status));
        Assert.Equal(
            rows["pra"].Select(row => (row.Mean, row.Status)),
            rows["own"].Select(row => (row.Mean, row.Status))
        );
        Assert.InRange(rows["own"].First().Mean.Value, 560, 580);
        Assert.InRange(rows["own"].Last().Mean.Value, 3500, 4700);
    }

    [Fact]
    public void A_trap_past_a_threshold_is_found_from_the_loaded_start()
    {
        const string scenario = "lambda = 0.3\nslots = 1e5\n[policies.own]\ndata.send = 1\nsensor.send = 'age < 300'";
        Assert.NotEqual(Status.Ok, Toml(scenario).Run().Of("aoi").Status);
    }

    [Fact]
    public void Beside_a_growing_queue_only_a_policy_that_ignores_it_is_trusted()
    {
        Policy reads = Policy.FromTwoNodeRule("reads", _ =>
            slot => slot is { Age: >= 3, Queue: < 100_000 } ? (false, true) : (true, false)
        );
        Experiment experiment = Toml(
            "[policies.ignores]\nsensor.send = 'age >= 3'\ndata.send = 'not sensor.send'",
            new Experiment().WithPolicy(reads)
        );
        ResultTable rows = Point("lambda 0.96 delta 1 slots 2e4 replicas 16 warmup 1000", experiment).Run();
        Assert.All(rows.AllOf("queue"), row => Assert.Equal(Status.Unstable, row.Status));
        Assert.Equal([Status.NotConverged, Status.Ok], rows.AllOf("aoi").Select(row => row.Status));
    }

    [Theory]
    [InlineData("battery >= 2e5", Status.NotConverged)]
    [InlineData("battery/5000 >= 10", Status.NotConverged)]
    [InlineData("coin(min(battery/1e7, 1))", Status.NotConverged)]
    [InlineData("min(battery, 5) == age + 5 and battery > 3", Status.Ok)]
    public void A_rising_battery_is_harmless_only_once_the_policy_is_done_with_it(string rule, Status status)
    {
        string policy = $"policies.own = {{ sensor.send = 'coin(0.1) or {rule}', data.send = 'not sensor.send' }}";
        Assert.Equal(status, Toml($"lambda = 0.3\ndelta = 0.2\nslots = 2e4\n{policy}").Run().Of("peak_aoi").Status);
    }

    [Theory]
    [InlineData("metrics.x = 'exp(0.6*s.age)'")]
    [InlineData("metrics.x = 'min(1.9^s.age, 1e9)'")]
    [InlineData("metrics.x = '1/(1 - uniform())^0.9'")]
    [InlineData("metrics.x = 's.age + 1e9*coin(1e-8)'")]
    [InlineData("metrics.x = 's.age + m'\nstate.m = { start = 0, next = 'if(m == 0, 1 + coin(0.001), m)' }")]
    [InlineData(Counter + "metrics.x = 'mod(floor(t/1e6), 2)'")]
    [InlineData("state.t = { start = 0, next = 'mod(t + 1, 86000)' }\nmetrics.x = 't < 17200'")]
    public void A_metric_that_rests_on_what_a_run_seldom_meets_is_never_ok(string formulas)
    {
        var rows = Toml($"policy = 'max-age'\nwarmup = '1000'\nseed = '1:10'{Sensor}{formulas}").Run().AllOf("x");
        Assert.All(rows, row => Assert.Equal(Status.NotConverged, row.Status));
    }

    [Fact]
    public void A_cycle_with_no_chance_that_outlasts_the_run_forces_nothing()
    {
        const string scenario =
            "policies.own.send = 'age >= 50000'\nmetrics.s.x = 'min(age, 100)'\nslots = 2e4\nwarmup = 1000";
        ResultTable rows = Toml(scenario + "\nnode = [{ name = 's', kind = 'sensor' }]").Run();
        Assert.All(rows.AllOf("aoi", "update_rate", "x"), row => Assert.NotEqual(Status.Ok, row.Status));
    }

    [Fact]
    public void Neither_a_huge_start_nor_a_counter_behind_a_variable_raises_an_alarm()
    {
        const string formulas = """
            state.on = { start = 0, next = "mod(t, 10) < 5" }
            state.y = { start = 0, loaded = 1e30, next = "s.age" }
            metrics.x = "on + y"
            """;
        ResultRow row = Toml($"policy = 'max-age'{Sensor}{Counter}{formulas}").Run().Of("x");
        Assert.Equal(Status.Ok, row.Status);
        Assert.InRange((long)row["warmup"], 1, 100_000);
        row.Meets(2.5);
    }

    [Theory]
    [InlineData("s.age > 200")]
    [InlineData("0.1 + 0.3*(s.age > 200) - (s.age > 300)")]
    [InlineData("max(s.age - 200, 0)/7")]
    public void An_event_that_was_never_seen_has_no_interval(string formula)
    {
        ResultRow row = Toml($"policy = 'max-age'\nmetrics.x = '{formula}'{Sensor}").Run().Of("x");
        Assert.Equal((Status.NoEvents, null), (row.Status, row.CiLow));
    }

    [Fact]
    public void A_constant_is_exact_and_an_interval_scales_with_its_metric()
    {
        ResultTable rows = Toml(
                $"policy = 'max-age'\nmetrics = {{ c = 's.p/5', x = 's.age', tiny = '-s.age/2^40' }}{Sensor}"
            )
            .Run();
        Assert.Equal((0.1, 0.1, Status.Ok), (rows.Of("c").CiLow.Value, rows.Of("c").CiHigh.Value, rows.Of("c").Status));
        Assert.Equal(rows.Of("x").HalfWidth(), Math.ScaleB(rows.Of("tiny").HalfWidth(), 40), 1e-8);
    }
}
