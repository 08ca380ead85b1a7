using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Statistics;

/// <summary>A tail with no variance is flagged, and one that is only long is not.</summary>
public class HeavyTailTests
{
    private const string MaxAge = "policy = 'max-age'\n";

    private const string Backoff = "policies.own.send = 'coin(2^-k)'\n";

    private const string CappedBackoff =
        Backoff + "state.s.k = { start = 0, next = 'if(delivered, 0, min(k + send, 5))' }\n";

    [Theory]
    [InlineData(MaxAge, "p = '2/(age + 2)'")]
    [InlineData(MaxAge, "p = '2.5/(age + 2.5)'")]
    [InlineData("policies.own.send = 'uniform() < 2/(age + 2)'\n", "")]
    [InlineData(Backoff + "state.s.k = { start = 0, next = 'if(delivered, 0, k + send)' }\n", "p = 0.75")]
    public void An_age_with_a_power_law_tail_is_never_ok(string formulas, string keys)
    {
        ResultTable rows = Toml($"slots = 2e4\nseed = '1:20'\n{formulas}metrics.s.x = '1e-6*age'{Sensor}{keys}").Run();

        Assert.All(rows.AllOf("aoi", "x"), row => Assert.NotEqual(Status.Ok, row.Status));
    }

    [Theory]
    [InlineData("metrics.s.x = 'age^3'", "p = '4/(age + 4)'", 64)]
    [InlineData("metrics.s.x = '1/uniform()^2'", "p = 0.5", 3)]
    [InlineData("metrics.s.x = 'age + 1e-4*age^3'", "p = '4/(age + 4)'", 64)]
    [InlineData("metrics.s.x = 'age - 1e-6/uniform()'", "p = 0.5", 64)]
    [InlineData("metrics.s.x = '1e-7*2^age + age'", "p = 0.5", 64)]
    [InlineData("metrics.s.x = '3*(age + 1e-7*2^age)'", "p = 0.5", 64)]
    [InlineData("metrics.s.x = 'abs(age - 1e-7*2^age)'", "p = 0.5", 64)]
    [InlineData("metrics.s.x = 'if(delivered, 1e-6/uniform(), age)'", "p = 0.5", 64)]
    [InlineData("metrics.x = 'sum_over(s, (age + 1e-6/uniform())*delivered)/3'", "p = 0.5\ncount = 3", 64)]
    [InlineData("terms.s.cost = 'age + 1e-7*2^age'\nmetrics.x = '1 + s.cost'", "p = 0.5", 64)]
    [InlineData("metrics.s.x = 'age'", "p = '2/(age + 2)'", 8)]
    public void An_infinite_mean_is_seldom_ok(string metric, string keys, int replicas)
    {
        ResultTable rows = Toml($"{MaxAge}slots = 2e4\nseed = '1:30'\n{metric}{Sensor}{keys}")
            .With("replicas", replicas)
            .Run();

        Assert.InRange(rows.AllOf("x").Count(row => row.Status == Status.Ok), 0, 1);
    }

    [Fact]
    public void A_square_whose_long_visits_have_no_variance_covers_or_is_flagged()
    {
        // P[age = a] is in proportion to 1/((a + 1)(a + 2)(a + 3)(a + 4)).
        var rows = Toml($"{MaxAge}slots = 2e4\nseed = '1:60'\nmetrics.s.x = 'age^2'{Sensor}p = '4/(age + 5)'").Run();

        Assert.InRange(rows.AllOf("x").Count(row => row.Status == Status.Ok && !row.Covers(10)), 0, 3);
    }

    [Fact]
    public void An_error_rate_that_a_few_deep_fades_make_up_covers_or_is_flagged()
    {
        const string fading = "terms.gain = '-log(1 - uniform())'\nmetrics.x = 'exp(-1e6*gain)'";

        var rows = Toml($"{MaxAge}slots = 2e4\nseed = '1:30'\n{fading}{Sensor}p = 0.5").Run().AllOf("x");

        Assert.InRange(rows.Count(row => row.Status == Status.Ok && !row.Covers(1 / (1e6 + 1))), 0, 3);
    }

    [Fact]
    public void Terms_that_cancel_the_tail_of_their_divisor_are_ok_and_cover()
    {
        // The integral of (1 - exp(-u))/u from 0 to 1, which is Ein(1).
        const double exact = 0.7965995992970531;
        const string formulas = "terms.u = 'uniform()'\nmetrics.x = '(1 - exp(-u))/u'";

        var rows = Toml($"{MaxAge}slots = 2e3\nseed = '1:20'\n{formulas}{Sensor}p = 0.5").Run().AllOf("x");

        Assert.All(rows, row => Assert.Equal(Status.Ok, row.Status));
        Assert.InRange(rows.Count(row => !row.Covers(exact)), 0, 4);
    }

    [Fact]
    public void A_heavy_tail_reaches_the_nodes_and_metrics_that_read_it()
    {
        const string scenario = """
            policy = "max-age"
            channel_capacity = 2
            slots = 2e4
            seed = "1:10"
            metrics.c.x = "a.age"
            node = [
                { name = "a", kind = "sensor", p = "2/(age + 2)" },
                { name = "b", kind = "sensor", p = 0.9, ready = "a.age < 3" },
                { name = "c", kind = "sensor", p = 0.9 },
            ]
            """;

        var rows = Toml(scenario).Run().AllOf("aoi", "x");

        Assert.All(rows, row => Assert.Equal(row is { Metric: "aoi", Node: "c" }, row.Status == Status.Ok));
    }

    [Theory]
    [InlineData(CappedBackoff, "p = 0.8", "aoi")]
    [InlineData(CappedBackoff + "metrics.s.x = 'age^2 + 3*send'", "p = 0.8", "x")]
    [InlineData(MaxAge + "metrics.s.x = 'exp(0.3*age)'", "p = 0.5", "x")]
    [InlineData(MaxAge + "metrics.s.x = 'age + 1/age + 0.01*exp(0.2*age) + 0*2^age'", "p = 0.5", "x")]
    [InlineData(MaxAge + "metrics.s.x = 'age + 1e4*(age > 6)'", "p = 0.8", "x")]
    public void A_long_tail_with_a_variance_is_ok_and_covers(string formulas, string keys, string metric)
    {
        double exact = Solve(formulas + Sensor + keys).Of(metric).Mean.Value;

        var rows = Toml($"slots = 2e4\nseed = '1:40'\n{formulas}{Sensor}{keys}").Run().AllOf(metric);

        Assert.InRange(rows.Count(row => row.Status != Status.Ok), 0, 4);
        Assert.InRange(rows.Count(row => !row.Covers(exact)), 0, 6);
    }
}
