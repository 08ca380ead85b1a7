using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Statistics;

/// <summary>A variable may keep a cycle of which a run holds only a few, or grow through a long warm-up.</summary>
public class LongCycleTests
{
    private const string Duty = """
        slots = 1e4
        state.s.k = { start = 0, next = "mod(k + delivered, 1000)" }
        policies.own.send = "k > 0 or age >= 30"
        """;

    private const string Frame = """
        slots = 1e5
        policy = "max-age"
        state.t = { start = 0, next = "mod(t + 1, 7000)" }
        """;

    [Theory]
    [InlineData(Duty, "p = 0.99", 1000 / (1000 / 0.99 + 29))]
    [InlineData(Frame, "p = '0.8 - 0.05*t/7000'", 0.8 - 0.05 * 6999 / 2 / 7000)]
    public void The_interval_allows_for_the_unfinished_cycle(string formulas, string keys, double rate)
    {
        var rows = Toml($"seed = '1:20'\n{formulas}{Sensor}{keys}").Run().AllOf("update_rate");

        Assert.InRange(rows.Count(row => row.Status == Status.Ok && row.Covers(rate)), 17, 20);
    }

    [Fact]
    [Trait("Category", "Long")]
    public void A_night_that_a_short_pilot_meets_is_no_growth()
    {
        const string day = """
            warmup = 172800
            slots = 3456000
            state.t = { start = 0, next = "mod(t + 1, 86400)" }
            policies.own.send = "age >= 4"
            """;

        ResultTable rows = Toml($"{day}{Sensor}p = 0.8\ndelta = 'if(t < 43200, 0.5, 0.05)'\nbattery_capacity = 50")
            .Run();

        Assert.Equal(Status.Ok, rows.Of("aoi").Status);
    }

    [Fact]
    public void A_battery_that_is_fuller_by_day_is_not_growing()
    {
        const string day = """
            warmup = 14400
            slots = "1e5:360:101080"
            state.t = { start = 0, next = "mod(t + 1, 1440)" }
            policies.own.send = "age*battery >= 20"
            """;

        ResultTable rows = Toml($"{day}{Sensor}p = 0.8\ndelta = 'if(t < 720, 0.5, 0.02)'\nbattery_capacity = 50").Run();

        Assert.All(rows.AllOf("aoi"), row => Assert.Equal(Status.Ok, row.Status));
    }

    [Fact]
    [Trait("Category", "Long")]
    public void A_debt_that_cannot_be_paid_is_said_to_drift()
    {
        const string debt = """
            warmup = 2e6
            slots = 1e4
            replicas = 16
            state.s.debt = { start = 0, next = "debt + 0.255 - delivered" }
            policies.own.score = "age + max(debt, 0)"
            """;

        Assert.Equal("drifting_variable", Toml($"{debt}{Sensor}count = 2\np = 0.5").Run().Of("weighted_aoi")["reason"]);
    }
}
