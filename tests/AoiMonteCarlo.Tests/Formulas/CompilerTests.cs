using System.Text.RegularExpressions;
using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;
using AoiMonteCarlo.Simulation;
using AoiMonteCarlo.Storage;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Formulas;

/// <summary>Compiled formulas must give the bits that the scalar interpreter gives.</summary>
public class CompilerTests : Workspace
{
    private const int Seed = 5;
    private const int Scenarios = 120;

    // No vector width divides this.
    private const int Replicas = 19;

    [Theory]
    [InlineData(false, Scenarios)]
    [InlineData(true, Scenarios / 3)]
    public void Random_formulas_give_the_same_totals_compiled_and_interpreted(bool withKeys, int scenarios)
    {
        int withFaults = 0;
        int count = int.TryParse(Environment.GetEnvironmentVariable("AOIMC_RANDOM_SCENARIOS"), out int more)
            ? more
            : scenarios;
        for (int scenario = 0; scenario < count; scenario++)
            withFaults += AssertTwinAgrees(new RandomScenario(scenario, withKeys).Write(), slots: 60) ? 1 : 0;

        // Both kinds must be common, or the trials test little.
        Assert.InRange(withFaults, count / 10, count * 9 / 10);
    }

    [Theory]
    [MemberData(nameof(StudyTests.Studies), MemberType = typeof(StudyTests))]
    public void A_studys_formulas_give_the_same_totals_compiled_and_interpreted(string study) =>
        Assert.False(AssertTwinAgrees(File.ReadAllText(StudyTests.PathOf(study)), slots: 300));

    [Theory]
    [InlineData("success * queue", "success * x * age")]
    [InlineData("queue * 3 * success", "x * (age * success) * 0.1")]
    [InlineData("queue", "x * age")]
    [InlineData("ceil(success - 0.5) * queue", "x * ceil(success - 0.5) * age")]
    [InlineData("-log(1 - success) * queue", "-log(1 - success) * x * age")]
    [InlineData("success * queue", "x * battery")]
    [InlineData("x * queue", "(1 - success) * age")]
    [InlineData("sensor.battery", "sqrt(x) * success * age")]
    [InlineData("success * queue", "age * x * x * (1/x) * (1/x)")]
    public void Scores_in_proportion_to_a_level_choose_as_their_sums_do(string data, string sensor)
    {
        // Round numbers make ties common.
        string[] channels =
        [
            "",
            "p1_alone = 0.8\np1_together = 0.4\np2_alone = 0.8\np2_together = 0.4",
            "p1_alone = 0.6\np1_together = 0.6\np2_alone = 0.9\np2_together = 0.3",
            "p1_alone = 0.9\np1_together = 0\np2_alone = 0.3\np2_together = 0",
        ];
        foreach (string channel in channels)
        {
            foreach (string x in new[] { "1", "0.1", "3", "0", "-2", "1e13", "1e-200", "1e200" })
            {
                string scenario = $"""
                    lambda = 0.5
                    delta = 0.5
                    {channel}
                    parameters.x = {x}
                    policies.own.data.score = "{data}"
                    policies.own.sensor.score = "{sensor}"
                    metrics.sensor.sent = "send * age + data.send * data.queue / 1024"
                    """;
                Assert.NotNull(new Grid(Toml(scenario).Scenario, Mode.Run).Blocks[0].Program.Shortcut);
                AssertTwinAgrees(scenario, slots: 200);
            }
        }
    }

    [Fact]
    public void Ages_near_the_limit_of_32_bits_are_worked_with_exactly() =>
        AssertTwinAgrees(
            """
            [policies.own]
            send = "age > 3e9 or -age < -1e8 - 20 or age == 1e8 + 0.5"
            [metrics]
            s.far = "age + 2e9 - 30*age + sum_over(s, age)"
            [[node]]
            name = "s"
            kind = "sensor"
            count = 30
            start_age = "1e8 - i"
            """,
            slots: 40
        );

    [Theory]
    [InlineData("if(age > 2, 0.3, 0.9)")]
    [InlineData("if(good, 0.9, if(coin(0.5), 0.1, i/4))")]
    public void A_coin_can_be_tossed_with_a_key_that_follows_the_state(string p) =>
        Assert.False(
            AssertTwinAgrees(
                $$"""
                state.s.good = { start = 1, next = "coin(1 - p)" }
                policies.own.send = "coin(p)"
                metrics.s.lucky = "coin(p) * delivered"
                [[node]]
                name = "s"
                kind = "sensor"
                count = 2
                p = "{{p}}"
                """,
                slots: 200
            )
        );

    [Theory]
    [Trait("Category", "Long")]
    [InlineData("DOTNET_MaxVectorTBitWidth", "128")]
    [InlineData("DOTNET_MaxVectorTBitWidth", "512")]
    [InlineData("DOTNET_EnableAVX512", "0")]
    [InlineData("DOTNET_EnableHWIntrinsic", "0")]
    public void Vector_width_instruction_set_and_threads_change_no_bit(string variable, string value)
    {
        const string functions =
            "sensor.all = 'exp(-age/7) + log(age) + log2(age + 1) * log10(age) + age^0.3 + mod(age/3, 0.7) + "
            + "round(age/2)'";
        foreach (int scenario in Enumerable.Range(Scenarios, 6))
        {
            string text = new RandomScenario(scenario, withKeys: scenario >= Scenarios + 4)
                .Write()
                .Replace("[metrics]", "[metrics]\n" + functions);
            Write("random.toml", text);
            const string command = "run @random.toml --slots 300 --warmup 20 --replicas 37 --format csv --threads ";
            Outcome usual = Aoimc(command + "1").Succeeded();
            Outcome other = Finish(Start(command + "7", (variable, value)));
            Assert.Equal(usual, other);
        }
    }

    [Fact]
    public void A_point_is_the_same_alone_in_a_sweep_and_in_a_shard()
    {
        Write("s.toml", new RandomScenario(Scenarios).Write());
        const string run = "run @s.toml --slots 500 --warmup 100 --replicas 20 --quiet --format csv --set x=0.3";
        const string sweep = run + ",0.9,-1.5 --set k=0,2";
        string[] whole = Aoimc(sweep).Succeeded().OutputLines();
        Assert.Subset(whole.ToHashSet(), Aoimc(run + " --set k=2").Succeeded().OutputLines().ToHashSet());

        Aoimc(sweep + " --shard 1/2 --out @1.parquet").Succeeded();
        Aoimc(sweep + " --shard 2/2 --out @2.parquet").Succeeded();
        Aoimc("merge @2.parquet @1.parquet --out @all.parquet").Succeeded();
        Assert.Equal(whole, Aoimc("show @all.parquet --format csv").OutputLines());
    }

    [Fact]
    public void One_compiled_type_serves_every_value_and_any_number_of_nodes()
    {
        Experiment sweep = ScenarioFile.Load(StudyTests.PathOf("threshold-aloha"));
        Grid grid = new(
            Point("policy own s.count 10,1000 s.q 0.01:0.01:0.1 s.age_threshold 1,7", sweep).Scenario,
            Mode.Run
        );
        var points = Enumerable.Range(0, (int)grid.Count).Select(index => grid[index]);
        Assert.Single(
            points.Select(point => Specializations.Of(point.Formulas.Program).For(point.Formulas)).Distinct()
        );
    }

    [Fact]
    public void The_slot_loop_allocates_nothing()
    {
        PointPlan plan = TileRun.PlanOf(Toml(new RandomScenario(1).Write()));
        using Cohort cohort = new(
            [(plan, Starts.Empty(plan))],
            sumsForControls: true,
            new(Seed),
            1,
            CancellationToken.None
        );
        cohort.Begin(Phase.Measure);
        cohort.AdvanceTo(1000);
        long before = GC.GetAllocatedBytesForCurrentThread();
        cohort.AdvanceTo(10_000);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    /// <summary>Checks the last typed policy, and returns whether it went wrong.</summary>
    private static bool AssertTwinAgrees(string scenario, int slots)
    {
        Grid grid = new(Toml(scenario).Scenario, Mode.Run);
        GridBlock block = grid.Blocks.LastOrDefault(block => block.Policy.Rules.Count > 0);
        if (block is null)
            return AssertTwinAgrees(
                Regex.Replace(scenario, "(?m)^policy = .*", "policies.own.send = 'coin(0.7)'"),
                slots
            );

        // A policy alone leaves no totals of formulas, so each node's sends are counted too.
        if (block.Program.Metrics.Length == 0)
            return AssertTwinAgrees(scenario + "\n[metrics]\nsensor.sent = 'send * age'", slots);

        Point point = grid.PointAt(block.At(0));
        PointPlan plan = new Planner(SolverThreads.Alone(default)).Plan(point);
        RunRequest request = new(plan, Starts.Of(plan, point.StartsLoaded), new(Replicas, Warmup: 0, slots));
        Sampler sampler = new(new(Seed), sumsForControls: true, Workers.Unwatched(1, default));
        Measurement run = sampler.Run([request], Phase.Warmup, Phase.Measure, 1)[0];
        double[][] compiled =
        [
            .. Enumerable
                .Range(plan.Layout.FirstReal, point.Formulas.Totals)
                .Select(total => run.Whole.Evaluate(new Term(total))),
        ];
        foreach (int replica in new[] { 0, 1, 10, Replicas - 1 })
        {
            double[] interpreted = new FormulaTwin(point, Seed, replica + 1).Run(run.Start.Levels, slots);
            double[] lane = Array.ConvertAll(compiled, total => total[replica]);
            Assert.True(
                interpreted.SequenceEqual(lane),
                $"{scenario}\n{string.Join(' ', interpreted)}\n{string.Join(' ', lane)}"
            );
        }

        return new Faults(run, describe: null).Invalid(plan.Metrics[0]) is not null;
    }
}
