using AoiMonteCarlo.Storage;
using AoiMonteCarlo.Tests.Formulas;
using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Solving;

public class OptimalTests : Workspace
{
    private const string TwoNodes = "--policy optimal --battery-capacity 2 --slots 1e4";

    [Theory]
    [InlineData(3)]
    [InlineData(50_000)]
    public void A_dear_send_is_put_off_and_not_given_up_at_a_cut_off(double price)
    {
        ResultTable rows = Solve(Invariant($"policy = 'optimal'\nminimize = 's.age + {price} * s.send'{Sensor}"));

        rows.Of("objective").IsExactly(Enumerable.Range(1, 1000).Min(gap => (gap + 1) / 2.0 + price / gap));
    }

    [Theory]
    [InlineData("(s.age > 3)")]
    [InlineData("1 - exp(-s.age)")]
    public void A_send_that_is_never_worth_its_price_is_never_made(string cost)
    {
        ResultTable rows = Solve($"policy = 'optimal'\nminimize = '{cost} + 5 * s.send'{Sensor}");

        rows.Of("objective").IsExactly(1);
        rows.Of("aoi").Is(Status.Unstable);
    }

    [Fact]
    public void A_variable_that_only_the_objective_reads_moves_in_every_chain()
    {
        const string goal = "policy = 'optimal'\nminimize = 'min(s.age, 10) + s.send * if(dear, 1000, 0)'\n";

        ResultTable rows = Solve($"{goal}[state]\ndear = {{ start = 0, next = 'coin(0.7)' }}{Sensor}p = 0.8");

        rows.Of("aoi").IsExactly(1 / (0.3 * 0.8));
    }

    [Fact]
    public void An_endless_queue_whose_cost_is_bounded_is_not_said_to_make_the_objective_grow()
    {
        // The draw ends the search as soon as it has begun.
        string goal = "policy = 'optimal'\nminimize = 'min(d.queue, 5) + uniform()'";

        Solve($"{goal}{Data}lambda = 0.6\np = 0.5").Of("objective").Is(Status.Unsupported, "uniform()");
    }

    [Fact]
    public void Each_closed_class_has_its_own_optimum()
    {
        const string goal = "policy = 'optimal'\nminimize = 's.age + 3 * s.send'\n";
        const string chosen =
            "[state]\nt = { start = 0, next = '1' }\ngood = { start = 0, next = 'if(t, good, coin(0.3))' }";
        double Least(string p) => Solve($"{goal}{Sensor}p = {p}").Of("objective").Mean.Value;

        Solve($"{goal}{chosen}{Sensor}p = 'if(good, 0.8, 0.2)'")
            .Of("objective")
            .IsExactly(0.3 * Least("0.8") + 0.7 * Least("0.2"));
    }

    [Fact]
    public void An_unlimited_battery_reaches_the_lower_bound()
    {
        ResultRow age = Point("policy optimal lambda 0 delta 0.4 queue_capacity 1 minimize sensor.age")
            .Solve()
            .Of("aoi");

        age.IsExactly(new TwoNodeAnalysis(0, 0.4, 0.95, 0.63, 0.924, 0.41).LeastAoi.Value, share: 2e-6);
    }

    [Theory]
    [InlineData("battery_capacity 2 lambda 0.6 minimize sensor.age+data.queue/4")]
    [InlineData("delta 0.9 lambda 0.4 minimize sensor.age+data.queue+4*sensor.send")]
    public void A_run_from_far_beyond_the_cut_offs_comes_back_to_the_exact_values(string settings)
    {
        Experiment experiment = Point("policy optimal start loaded slots 3e4 " + settings);
        ResultTable exact = experiment.Solve();

        foreach (ResultRow row in experiment.Run().AllOf("aoi", "queue", "objective"))
        {
            Assert.Equal(Status.Ok, row.Status);
            row.Meets(exact.Of(row.Metric).Mean.Value);
        }
    }

    [Fact]
    public void The_kernel_follows_the_table_as_the_same_rule_typed_out_does()
    {
        var rows = Point(
                "policy by-level,optimal slots 2e4 warmup 0 estimator plain",
                ScenarioFile.Load(StudyTests.PathOf("finite-battery"))
            )
            .Run()
            .ToLookup(row => row.Policy, row => row.Mean);

        Assert.Equal(rows["by-level"], rows["optimal"]);
    }

    [Theory]
    [InlineData("ready = 'charge >= 2'", "min(charge - 2*send + coin(0.6), 5)")]
    [InlineData("ready = 'charge >= 1'", "min(charge - send + coin(0.6)/2, 3)")]
    [InlineData("lambda = 0.5\nbuffer = 'fcfs'\ndeadline = 4\nqueue_capacity = 3", "send")]
    public void The_kernel_makes_the_decisions_that_are_listed(string keys, string charge)
    {
        Write(
            "s.toml",
            $"policy = 'optimal'\nminimize = 's.age + s.send * (1 + s.charge)'\n"
                + $"[state]\ns.charge = {{ start = 0, next = '{charge}' }}{Sensor}p = 0.7\n{keys}"
        );
        string[] parts = ["s.age", "s.queue", "s.wait", "s.charge"];
        string StateOf(Dictionary<string, string> row) => string.Join(' ', parts.Select(row.GetValueOrDefault));

        // A trace lacks the later waits, so a state of it may stand for several that are listed.
        var listed = Aoimc("decisions @s.toml --format csv").Rows.ToLookup(StateOf, row => row["s.send"]);

        Assert.All(Aoimc("trace @s.toml --slots 2000 --format csv").Rows, slot =>
            Assert.Contains(slot["s.send"], listed[StateOf(slot)])
        );
    }

    [Theory]
    [InlineData("run")]
    [InlineData("solve")]
    public void A_policys_gap_is_its_difference_from_the_optimum(string verb)
    {
        var gap = Aoimc(
            $"{verb} --against optimal --metric aoi --slots 5e4 --format csv",
            StudyTests.PathOf("finite-battery")
        ).Rows[0];

        Assert.InRange(12.5 - 7.922633, gap.Number("diff_low") - 1e-6, gap.Number("diff_high") + 1e-6);
    }

    [Fact]
    public void A_point_with_no_optimum_says_why_and_the_sweep_goes_on()
    {
        Outcome outcome = Aoimc(
            $"run {TwoNodes} --lambda 0.96,0.3 --minimize data.queue+sensor.age "
                + "--out @r.parquet --raw @raw.parquet --format csv"
        );

        Assert.Equal(
            ["unstable", "ok"],
            outcome.Rows.Where(row => row["metric"] == "aoi").Select(row => row["status"])
        );
        Assert.Contains("none is optimal", outcome.Errors, StringComparison.Ordinal);
        Assert.Equal(outcome.Rows, Aoimc("show @r.parquet --format csv").Rows);
    }

    [Fact]
    public void The_objective_parts_the_points_of_optimal_alone_and_is_kept_with_the_results()
    {
        string[] Points(string goal) =>
            [
                .. Point($"policy pra,optimal battery_capacity 1 queue_capacity 1 minimize {goal}")
                    .Solve()
                    .AllOf("objective")
                    .Select(row => row.Point),
            ];
        Assert.Equal([true, false], Points("sensor.age").Zip(Points("sensor.age^2"), (one, other) => one == other));

        var rows = Aoimc(
            $"solve {TwoNodes} --out @r.parquet --format csv --minimize",
            "max(sensor.age, 2) + (data.queue and 1)*data.queue"
        ).Rows;
        Write("again.toml", Aoimc("show @r.parquet --scenario").Output);
        Assert.Equal(rows, Aoimc("solve @again.toml --format csv").Rows);
        Aoimc($"solve {TwoNodes} --out @r.parquet --append --minimize data.queue")
            .Refused("metric objective is defined otherwise");
    }

    [Theory]
    [InlineData("lambda = 0.3", "with a data node", "minimize =")]
    [InlineData("minimize = 'sensor.age'\nqueue_capacity = [3, 'inf']", "line 2", "must read data.queue")]
    [InlineData($"minimize = 'd1.queue'{Data}count = 2\nlambda = 0.1", "must read d2.queue")]
    [InlineData($"{Sensor}p = '0.5 + 0.4*coin(0.5)'", "line 6", "[state]")]
    [InlineData($"[terms]\non = 'coin(0.5)'{Sensor}ready = 'on'", "reads a draw")]
    [InlineData($"minimize = 's.age'\n[metrics]\nobjective = 's.age'{Sensor}", "objective", "another name")]
    [InlineData($"[policies.optimal]\nsend = 'true'{Sensor}", "built-in policy")]
    public void What_has_no_sound_optimum_is_refused(string text, params string[] words)
    {
        Write("s.toml", "policy = 'optimal'\n" + text);

        Aoimc("run @s.toml").Refused(words);
    }

    [Fact]
    public void A_policy_in_CSharp_keeps_the_name_and_the_parameter_that_it_had()
    {
        Policy own = Policy.FromTwoNodeRule("optimal", setup => _ => (true, setup["minimize"] > 0), ("minimize", 1));

        ResultTable rows = Point("minimize 0 slots 100 warmup 0", new Experiment().WithPolicy(own)).Run();

        Assert.Equal(0, rows.Of("update_rate").Mean);
    }
}
