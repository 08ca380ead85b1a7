using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Statistics;

/// <summary>A metric's unit and origin are the user's choice, and change nothing else.</summary>
public class EquivarianceTests
{
    // An interval allows for the rounding of 2e4 additions, of values that keep a constant of up to 10⁵ units.
    private const double RoundingOfSums = 1e-7;

    private static readonly string[] Models =
    [
        "policy = 'max-age'\nnode = [{ name = 's', kind = 'sensor', p = 0.5 }]",
        "policy = 'max-age'\nnode = [{ name = 's', kind = 'sensor', count = 30, p = 0.9 }]",
        "policy = 'max-age'\nnode = [{ name = 's', kind = 'sensor', count = 7 }]",
        "policies.own.send = 'coin(0.3)'\nnode = [{ name = 's', kind = 'sensor', count = 2, lambda = 0.1 }]",
        "policy = 'dpp-aoi'\nlambda = 0.7",
    ];

    private static readonly string[] Formulas =
    [
        "age",
        "age^2",
        "delivered",
        "age > 4",
        "age > 19",
        "sqrt(age) - send",
        "age + 50*(age > 17)",
        "exp(age/9)",
        "sum_over(sensor, age)/n",
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 40)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Scaling_a_metric_scales_its_interval_and_a_constant_shifts_it(int seed)
    {
        Random random = new(seed);
        double Signed(double from, double to) =>
            (2 * random.Next(2) - 1) * Math.Pow(10, from + (to - from) * random.NextDouble());
        double scale = Signed(-9, 9);
        double shift = scale * Signed(-2, 8);
        string formula = Formulas[random.Next(Formulas.Length)];
        string when = random.Next(4) == 0 ? "send" : "1";

        // The pilot watches the two totals of a ratio apart, and a constant mixes them.
        string warmup = when == "1" ? "'auto'" : "2000";
        ResultRow Run(string value) =>
            Toml(
                    Invariant($"slots = 2e4\nwarmup = {warmup}\nseed = {seed}\n{Models[seed % Models.Length]}\n")
                        + Invariant($"parameters = {{ a = {scale}, b = {shift} }}\n")
                        + $"metrics.sensor.x = {{ value = '{value}', when = '{when}' }}"
                )
                .Run()
                .Of("x");

        ResultRow plain = Run(formula);
        ResultRow moved = Run($"a*({formula}) + b");

        Assert.Equal(
            (plain.Status, plain["method"], plain["warmup"]),
            (moved.Status, moved["method"], moved["warmup"])
        );

        double tolerance = 1e-3 * (plain.CiHigh - plain.CiLow ?? 0) + 1e-14 * Math.Abs(shift / scale) + RoundingOfSums;
        (double? low, double? high) = scale > 0 ? (moved.CiLow, moved.CiHigh) : (moved.CiHigh, moved.CiLow);
        foreach (var (expected, found) in new[] { (plain.Mean, moved.Mean), (plain.CiLow, low), (plain.CiHigh, high) })
            Assert.Equal(expected ?? double.NaN, (found - shift) / scale ?? double.NaN, tolerance);
    }

    [Fact]
    public void A_huge_constant_costs_no_digits()
    {
        ResultTable rows = Toml($"slots = 2e5\n{Models[0]}\nmetrics.x = '1e11 + s.age'").Run();

        Assert.Equal(rows.Of("aoi").Mean.Value, rows.Of("x").Mean.Value - 1e11, 1e-4);
        Assert.InRange(rows.Of("x").HalfWidth() / rows.Of("aoi").HalfWidth(), 0.95, 1.05);
    }

    [Theory]
    [InlineData("if(age < 3, 1e18, sqrt(age))")]
    [InlineData("1e18*(age < 3) + sqrt(age)")]
    [InlineData("1e18*(1 - (age >= 3)) + sqrt(age)")]
    [InlineData("1e18 - if(age >= 3, 1e18, 0) + sqrt(age)")]
    public void A_huge_value_in_slots_that_do_not_count_costs_no_digits(string formula)
    {
        string Metric(string name, string value) => $"\nmetrics.s.{name} = {{ value = '{value}', when = 'age >= 3' }}";
        string scenario = $"slots = 2e4\n{Models[0]}{Metric("x", formula)}{Metric("y", "sqrt(age)")}";

        foreach (ResultTable rows in new[] { Toml(scenario).Run(), Solve(scenario) })
            Assert.Equal(rows.Of("y").Mean.Value, rows.Of("x").Mean.Value, 1e-6);
    }

    [Theory]
    [InlineData("max_over(s, age + i)")]
    [InlineData("min_over(s, age*i)")]
    [InlineData("sum_over(s, age + i)")]
    public void A_constant_beside_all_nodes_counts_once(string formula)
    {
        ResultTable rows = Toml($"slots = 2e4\n{Models[3]}\nmetrics = {{ x = '{formula}', y = '{formula} + 1e9' }}")
            .Run();

        Assert.Equal(rows.Of("x").Mean.Value, rows.Of("y").Mean.Value - 1e9, 1e-5);
    }

    [Fact]
    public void A_small_constant_sum_has_no_width_to_speak_of()
    {
        ResultRow row = Toml($"slots = 2e4\n{Models[2]}\nmetrics.x = 'sum_over(s, age)/n * 1e-5'").Run().Of("x");

        Assert.True(row.Status == Status.Ok && row.Covers(4e-5));
        Assert.InRange(row.HalfWidth(), 0, 1e-15);
    }
}
