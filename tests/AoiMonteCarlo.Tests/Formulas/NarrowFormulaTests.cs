using AoiMonteCarlo.Kernels;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Formulas;

/// <summary>
/// A formula's narrow code must give the totals of its wide code, which has the interpreter as its twin.
/// </summary>
public class NarrowFormulaTests
{
    private const string Sensors =
        "node = [{ name = 's', kind = 'sensor', count = 10, q = 0.2, age_threshold = 20 }]\n";
    private const string Wait = "policies.own = { sensor.send = 'age >= 5', data.send = 'not sensor.send' }\n";

    [Theory]
    [InlineData(Wait, true)]
    [InlineData(Wait + "metrics.sensor.late = 'age > 7'", true)]
    [InlineData(Wait + "metrics.sensor.squared = 'age^2'", false)]
    [InlineData("policies.own = { data.score = 'success * queue', sensor.score = 'success * v * age' }", true)]
    [InlineData("policies.own = { data.send = '1', sensor.send = '2*age + battery > data.queue' }", true)]
    [InlineData("policies.own = { data.send = '1', sensor.send = 'sqrt(age) > data.queue' }", false)]
    [InlineData("policy = 'dpp-paoi'\nmetrics.data.long = 'queue > 100'", true)]
    [InlineData(Sensors + "policies.own.send = 'age >= age_threshold and coin(q)'", true)]
    [InlineData(Sensors + "policies.own.send = 'age == max_over(s, age) and coin(0.5)'", true)]
    [InlineData(Sensors + "policies.own.score = 'age'", false)]
    public void Formulas_take_narrow_lanes_where_their_ranges_allow(string scenario, bool isNarrow)
    {
        var plan = TileRun.PlanOf(
            Toml((scenario.StartsWith("policy ", StringComparison.Ordinal) ? "" : "policy = 'own'\n") + scenario)
        );
        Assert.Equal(isNarrow, TileRun.AssertBothWidthsAgree(plan, plan.EmptyLevels(), 5001).NarrowBlocks > 0);
    }

    [Fact]
    public void A_variable_that_wide_code_set_at_a_high_age_lasts_in_narrow_code()
    {
        const string latch = """
            policy = "own"
            state.sensor.seen = { start = 0, next = "seen or age > 9000" }
            policies.own = { sensor.send = "seen", data.send = "1" }
            """;
        var plan = TileRun.PlanOf(Toml(latch));
        TileRun run = TileRun.AssertBothWidthsAgree(plan, [new(0), new(0, Age: 8900)], 5000);
        Assert.True(run is { WideBlocks: > 0, NarrowBlocks: > 0 });
    }

    [Fact]
    public void Random_whole_formulas_give_the_same_totals_in_both_widths_from_any_start()
    {
        int count = int.TryParse(Environment.GetEnvironmentVariable("AOIMC_RANDOM_SCENARIOS"), out int more)
            ? more
            : 60;
        Random random = new(4);
        int narrowRuns = 0;
        for (int seed = 0; seed < count; seed++)
        {
            var plan = TileRun.PlanOf(Toml(new RandomWholeScenario(seed).Write()));
            int[] edges = [0, 0, 700, 7900, 32_300, 32_700, 39_900, 65_500];
            NodeStart[] high =
            [
                .. plan.Nodes.Select(node => new NodeStart(
                    edges[random.Next(edges.Length)],
                    1 + edges[random.Next(4)]
                )),
            ];
            narrowRuns += Math.Sign(TileRun.AssertBothWidthsAgree(plan, plan.EmptyLevels(), 1501).NarrowBlocks);
            TileRun.AssertBothWidthsAgree(plan, high, 1501);
        }

        Assert.InRange(narrowRuns, count / 2, count);
    }
}
