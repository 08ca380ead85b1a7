using AoiMonteCarlo.Numerics;
using AoiMonteCarlo.Storage;
using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Formulas;

/// <summary>Variables that keep a start which each replica draws.</summary>
public class InstanceTests : Workspace
{
    private const string Links = $"policy = 'max-age'\nslots = 5000\nstate.s.link = {{ start = 'uniform(0.2, 1)' }}\n";
    private const string Node = $"{Sensor}p = 'link'\n";

    [Fact]
    public void Intervals_include_the_spread_of_the_instances_and_a_ratio_pools_them()
    {
        ResultTable rows = Toml($"seed = '1:200'\n{Links}{Node}").Run();
        foreach (
            var (metric, exact) in new[] { ("aoi", Math.Log(5) / 0.8), ("peak_aoi", 1 / 0.6), ("update_rate", 0.6) }
        )
        {
            Assert.InRange(rows.AllOf(metric).Count(row => row.Status == Status.Ok), 196, 200);
            // At so large a relative error one side is lengthened for skew, so the width is held to the spread itself.
            Assert.InRange(rows.AllOf(metric).Count(row => row.Covers(exact)), 182, 200);
            double spread = Math.Sqrt(rows.AllOf(metric).Average(row => Math.Pow(row.Mean.Value - exact, 2)));
            Assert.InRange(rows.AllOf(metric).Average(row => row.StdError.Value) / spread, 0.85, 1.15);
        }
    }

    [Fact]
    public void A_replica_keeps_its_instance_whatever_the_warm_up_the_policy_and_the_company()
    {
        Experiment experiment = Toml($"{Links}metrics.s.x = 'link'{Node}");
        double[] Means(string settings) =>
            [.. Point(settings, experiment).Run().AllOf("x").Select(row => row.Mean.Value)];
        double[] means =
        [
            .. Means("warmup 0 estimator plain"),
            .. Means("estimator plain policy pra,max-age start empty,loaded"),
        ];
        Assert.All(means, mean => Assert.Equal(means[0], mean, 1e-12));
    }

    [Fact]
    public void A_start_may_read_other_starts()
    {
        ResultTable rows = Toml(
                $$"""
                policy = 'max-age'
                slots = 100
                replicas = 2000
                state.s.distance = { start = 'sqrt(square)' }
                state.s.x = { start = 'normal(0, 1)' }
                state.s.y = { start = 'normal(0, 1)', next = 0 }
                terms.s.square = 'x^2 + y^2'
                metrics.s.mean = 'distance'
                metrics.s.beyond = 'distance >= abs(x)'{{Sensor}}
                """
            )
            .Run();
        rows.Of("mean").Meets(Math.Sqrt(Math.PI / 2));
        Assert.Equal(1, rows.Of("beyond").Mean);
    }

    [Theory]
    [InlineData("state.s.good = { start = 1, next = 'if(good, coin(link), coin(0.3))' }\nmetrics.s.x = 'good'")]
    [InlineData("state.s.seen = { start = 0, next = '0.99*seen + 0.01*delivered' }\nmetrics.s.x = 'seen'")]
    [InlineData(
        "state.t = { start = 0, next = 't + 1' }\nstate.k = { start = 'randint(2, 9)' }\nmetrics.x = 'mod(t, k)'"
    )]
    public void A_variable_whose_long_run_differs_between_instances_draws_no_warning(string tables)
    {
        Write("s.toml", $"{Links}{tables}{Node}");
        Assert.DoesNotContain("warning", Aoimc("run @s.toml --slots 5e4 --seed 1:3").Succeeded().Errors);
    }

    [Theory]
    [InlineData("uniform(0, 1)", $"{Sensor}p = 'x'", "aoi", 512)]
    [InlineData("coin(0.002)", $"{Sensor}p = 'if(x, 0.01, 0.9)'", "aoi", 64)]
    [InlineData("if(randint(1, 500) == 1, 0.01, 0.9)", $"{Sensor}p = 'x'", "aoi", 64)]
    [InlineData("coin(0.05) and coin(0.05)", $"{Sensor}p = 'if(x, 0.01, 0.9)'", "aoi", 64)]
    [InlineData("max(1 - exp(-exponential(20)), 0.01)", $"{Sensor}p = 'x'", "aoi", 64)]
    [InlineData("uniform(0.1, 0.65)", $"{Data}p = 0.5\nlambda = 'x'", "queue", 64)]
    public void Instances_with_no_mean_or_a_kind_too_rare_to_be_drawn_are_never_ok(
        string start,
        string node,
        string metric,
        int replicas
    )
    {
        string scenario = $"policies.own.send = 1\nslots = 1e4\nseed = '1:4'\nreplicas = {replicas}\n";
        var rows = Toml($"{scenario}state.x = {{ start = '{start}' }}{node}").Run().AllOf(metric);
        Assert.All(rows, row => Assert.Contains(row.Reason, new[] { "few_instances", "growing_instance" }));
    }

    [Theory]
    [InlineData("uniform()", "0.5", "slow_variable")]
    [InlineData("uniform()", "0.3 + link/4", "slow_variable")]
    [InlineData("link", "0.5", "drifting_variable")]
    public void A_slow_variable_is_not_taken_for_a_part_of_the_instance(string first, string rest, string reason)
    {
        string slow = $"state.s.x = {{ start = 0, next = 'if(x == 0, {first}, x + 1e-8*(1 - x))' }}\n";
        string scenario = $"warmup = 2e4\n{Links}{slow}metrics.s.m = 'link'{Sensor}p = '{rest} + 0.4*x'";
        Assert.Equal(reason, Toml(scenario).Run().Of("aoi").Reason);
    }

    [Theory]
    [InlineData("if(coin(0.25), 1e-5, 0.1)", "if(coin(rate), 1 - h, h)")]
    [InlineData("uniform(0, 0.15)^2", "(1 - rate)*h + sqrt(2*rate)*normal(0, 1)")]
    public void A_variable_that_is_slow_in_some_instances_only_is_never_ok(string rate, string next)
    {
        string state = $"state.rate = {{ start = '{rate}' }}\nstate.h = {{ start = 0, next = '{next}' }}\n";
        string scenario =
            $"policy = 'max-age'\nslots = 1e4\nseed = '1:8'\n{state}{Sensor}p = 'if(abs(h) > 0.5, 0.9, 0.3)'";
        Assert.All(Toml(scenario).Run().AllOf("update_rate"), row => Assert.Equal("slow_instance", row.Reason));
    }

    [Theory]
    [InlineData("metrics.s.x = 'link^-2*age'", true)]
    [InlineData("metrics.s.x = 'link*pareto(1.2, 1)'", false)]
    public void The_spread_of_the_instances_is_not_taken_for_a_heavy_tail(string metric, bool isOk)
    {
        var rows = Toml($"seed = '1:4'\nreplicas = 1024\n{Links}{metric}{Node}").Run().AllOf("x");
        Assert.All(rows, row => Assert.Equal(isOk, row.Status == Status.Ok));
    }

    [Theory]
    [InlineData("max(1 - uniform()^20, 0.01)", "min(age, 100)", 1.246703, 0)]
    [InlineData("min(uniform(0.5, 3), 1)", "min(age, 100)", 1.077259, 180)]
    [InlineData("uniform(0.2, 1)", "age > 12", 0.005286114, 180)]
    public void A_bounded_cost_that_few_instances_have_is_flagged_or_covered(
        string link,
        string cost,
        double exact,
        int leastOk
    )
    {
        string tables = $"state.s.link = {{ start = '{link}' }}\nmetrics.s.x = '{cost}'";
        ResultTable rows = Toml($"policy = 'max-age'\nslots = 2000\nseed = '1:200'\n{tables}{Node}").Run();
        ResultRow[] sound = [.. rows.AllOf("x").Where(row => row.Status == Status.Ok)];
        Assert.InRange(sound.Length, leastOk, 200);
        Assert.InRange(sound.Count(row => !row.Covers(exact)), 0, 18);
    }

    [Fact]
    public void A_debt_that_falls_for_ever_unread_makes_no_instance_slow()
    {
        string debt = "state.s.debt = { start = 0, next = 'debt + 0.1 - delivered' }\n";
        ResultRow row = Toml($"{Links}{debt}metrics.s.x = 'age + max(debt, 0)'{Node}").Run().Of("x");
        Assert.NotEqual("slow_instance", row.Reason);
    }

    [Fact]
    public void A_precision_is_reached_with_more_instances_and_within_the_budget()
    {
        ResultRow row = Toml($"precision = '2%'\n{Links}{Node}").Run().Of("aoi");
        Assert.Equal((Status.Ok, 5000L), (row.Status, (long)row["slots"]));
        Assert.InRange((row.Mean.Value - Math.Log(5) / 0.8) / row.StdError.Value, -4, 4);

        row = Toml($"precision = '0.1%'\nmax_slots = 1e7\n{Links}{Node}").Run().Of("aoi");
        Assert.Equal("precision_missed", row.Reason);
        Assert.InRange((long)row["replicas"] * ((long)row["slots"] + (long)row["warmup"]), 5e6, 1e7);
    }

    [Fact]
    public void A_kind_that_is_rare_at_each_node_is_common_enough_in_their_pool()
    {
        string scenario =
            $"policy = 'pra'\nslots = 2e4\nstate.s.far = {{ start = 'coin(0.02)' }}{Sensor}count = 12\npooled = true\n";
        Assert.Equal(Status.Ok, Toml(scenario + "p = 'if(far, 0.8, 0.9)'").Run().Of("aoi").Status);
    }

    [Fact]
    public void A_start_that_goes_wrong_is_invalid_and_solve_says_why_it_has_no_chain()
    {
        Toml(Links.Replace("uniform(0.2, 1)", "sqrt(normal(1, 1))/9") + Node)
            .Run()
            .Of("aoi")
            .Is(Status.Invalid, "s.link.start");
        Solve(Links + Node).Of("aoi").Is(Status.Unsupported, "draws its own start of s.link");
    }

    [Fact]
    public void A_point_has_its_starts_formula_and_a_scenario_is_written_with_no_next()
    {
        Experiment experiment = Toml($"policy = 'max-age'\nslots = 100{Node}");
        string PointOf(string start) => experiment.WithInstance("s.link", start).Run()[0].Point;
        Assert.NotEqual(PointOf("uniform(0.2, 1)"), PointOf("uniform(0.3, 1)"));
        string WithTerm(string value) =>
            experiment.WithTerm("c", value).WithInstance("x", "c").WithInstance("s.link", "x*uniform()").Run()[0].Point;
        Assert.NotEqual(WithTerm("1"), WithTerm("0.5"));
        Assert.Contains("s.link = { start = \"uniform(0.2, 1)\" }", ScenarioFile.Format(Toml(Links + Node)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.4)]
    [InlineData(-0.5)]
    public void The_shape_of_a_tail_is_estimated_whatever_its_origin(double shape)
    {
        Random random = new(1);
        var values = Enumerable.Range(0, 100_000).Select(_ => 50 + Math.Pow(random.NextDouble(), -shape) / shape);
        double error = (1 + Math.Abs(shape)) / Math.Sqrt(4 * Math.Sqrt(100_000));
        Assert.Equal(shape, ParetoShape.Of(values), 4 * error);
    }
}
