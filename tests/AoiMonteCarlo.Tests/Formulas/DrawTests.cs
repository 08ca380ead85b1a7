using System.Numerics;
using AoiMonteCarlo.Numerics;
using MathNet.Numerics.Distributions;
using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Formulas;

public class DrawTests
{
    private const string OneSensor =
        "policy = 'max-age'\nwarmup = 0\nnode = [{ name = 's', kind = 'sensor', p = 0.5 }]\n";

    // With 2.6e7 draws, each end is passed some hundred times.
    private static readonly double[] Shares = [1e-5, 1e-3, 0.1, 0.3, 0.5, 0.7, 0.9, 0.999, 1 - 1e-5];

    private static readonly Dictionary<string, Func<double, double>> Quantiles = new()
    {
        ["exponential(2.5)"] = share => MathNet.Numerics.Distributions.Exponential.InvCDF(1 / 2.5, share),
        ["uniform(-1, 3)"] = share => 4 * share - 1,
        ["normal(1, 2)"] = share => Normal.InvCDF(1, 2, share),
        ["lognormal(0.5, 1.5)"] = share => LogNormal.InvCDF(0.5, 1.5, share),
        ["pareto(1.5, 2)"] = share => Pareto.InvCDF(2, 1.5, share),
        ["gamma(1, 3)"] = share => Gamma.InvCDF(1, 1 / 3.0, share),
        ["gamma(0.5, 2)"] = share => Math.Pow(Normal.InvCDF(0, 1, (1 + share) / 2), 2),
        ["gamma(40, 0.1)"] = share => Gamma.InvCDF(40, 10, share),
    };

    public static TheoryData<string> RealDraws => [.. Quantiles.Keys];

    [Theory]
    [MemberData(nameof(RealDraws))]
    public void A_real_draw_has_its_distribution_into_both_tails(string draw) =>
        AssertSharesAtMost(draw, [.. Shares.Select(share => (Quantiles[draw](share), share))]);

    [Fact]
    public void A_gamma_of_a_tiny_shape_has_its_distribution()
    {
        var tiny = new[] { 1e-200, 1e-30 }.Select(x =>
            (x, Math.Pow(x, 0.01) / MathNet.Numerics.SpecialFunctions.Gamma(1.01))
        );
        AssertSharesAtMost(
            "gamma(0.01, 1)",
            [.. tiny, .. new[] { 1e-3, 1, 5 }.Select(x => (x, Gamma.CDF(0.01, 1, x)))]
        );
    }

    [Fact]
    public void A_whole_draw_has_its_distribution_up_to_its_ends()
    {
        AssertSharesAtMost("geometric(0.3)", [.. new[] { 0.0, 1, 2, 10, 32 }.Select(k => (k, 1 - Math.Pow(0.7, k)))]);
        AssertSharesAtMost("geometric(1e-18)", [(1e13, 1e-5), (1e18, 1 - Math.Exp(-1)), (1e19, 1 - Math.Exp(-10))]);
        AssertSharesAtMost("geometric(1)", [(0.9, 0), (1, 1)]);
        AssertSharesAtMost("randint(-2, 4)", [(-2.1, 0), (-2, 1 / 7.0), (0.5, 3 / 7.0), (3.9, 6 / 7.0), (4, 1)]);
        AssertSharesAtMost("choice(3, 0, 6.9999, 1e-4, 0)", [(0.9, 0), (1, 0.3), (2, 0.3), (3, 1 - 1e-5), (4, 1)]);
    }

    [Fact]
    public void The_variates_are_those_of_the_platforms_functions_out_to_the_last_draw()
    {
        Random random = new(1);
        double[] ends = [0.5 / Variates.Parts, 1 - 0.5 / Variates.Parts];
        foreach (double u in Enumerable.Range(0, 10_000).Select(_ => Math.Pow(random.NextDouble(), 4)).Concat(ends))
        {
            (double turn, double p) = (random.NextDouble(), Math.Pow(random.NextDouble(), 2));
            double radius = Math.Sqrt(-2 * Math.Log(u));
            Assert.Equal(-Math.Log(u), Variates.Exponential(new(u))[0], -1e-15 * Math.Log(u));
            Assert.Equal(
                radius * Math.Sin(Math.PI * (turn + Math.Pow(2, -33) - 0.5)),
                Variates.Normal(new(u), new(turn))[0],
                2e-15 * radius
            );
            double trials = Math.Floor(Math.Log(u) / Math.Log(1 - p)) + 1;
            Assert.Equal(trials, Variates.Geometric(new(p), new(u))[0], 1e-6 * trials);
        }
    }

    [Fact]
    public void A_gamma_variate_is_the_same_whatever_the_other_lanes_need()
    {
        Random random = new(2);
        for (int trial = 0; trial < 2000; trial++)
        {
            Vector<double> shapes = new(random.GetItems([0.2, 1, 7.5, double.NaN, -1, 1e300], Vector<double>.Count));
            Vector<double> draws = new([.. Enumerable.Range(0, Vector<double>.Count).Select(_ => random.NextDouble())]);
            Assert.Equal(Variates.Gamma(new(shapes[1]), new(draws[1]))[0], Variates.Gamma(shapes, draws)[1]);
        }
    }

    [Theory]
    [InlineData("exponential(age)", 2)]
    [InlineData("gamma(age/4, 3)", 1.5)]
    [InlineData("normal(age, age)^2", 12)]
    [InlineData("normal(0, 1) * normal(0, 1) + uniform(0, 1) * uniform()", 0.25)]
    [InlineData("gamma * gamma(gamma, 1) + sign(-gamma)", 8)]
    public void Arguments_may_follow_the_state_and_each_draw_is_its_own(string formula, double mean) =>
        Toml($"slots = 5e4\n{OneSensor}parameters.gamma = 3\nmetrics.s.x = '{formula}'").Run().Of("x").Meets(mean);

    [Theory]
    [InlineData("geometric(0.3)", 1 / 0.3)]
    [InlineData("geometric(0.2) * geometric(0.5)", 10)]
    [InlineData("geometric(0.5) > 100", 7.888609052210118e-31)]
    [InlineData("1 + 1e30*(geometric(0.5) > 70)", 847032948.254)]
    [InlineData("1.5^geometric(0.4)", 6)]
    [InlineData("randint(1, min(age, 3))", 1.375)]
    [InlineData("choice(1, 0, min(age, 2))", 2 + 1 / 6.0)]
    public void Solve_takes_the_whole_draws(string formula, double mean)
    {
        ResultRow row = Solve($"{OneSensor}metrics.s.x = '{formula}'").Of("x");
        Assert.Equal(mean, row.Mean.Value, 1e-6 * mean);
    }

    [Theory]
    [InlineData("geometric(0.25)", 4)]
    [InlineData("randint(2, 30)", (1 + 326 / 16.0) / 2)]
    public void A_drawn_gap_between_updates_gives_the_renewal_age(string gap, double age)
    {
        string scenario =
            "policies.own.send = 'due == 1'\n"
            + $"state.due = {{ start = 1, next = 'if(due == 1, {gap}, due - 1)' }}{Sensor}";
        Solve(scenario).Of("aoi").IsExactly(age);
        ResultRow run = Point("slots 1e5", Toml(scenario)).Run().Of("aoi");
        Assert.Equal(Status.Ok, run.Status);
        run.Meets(age);
    }

    [Theory]
    [InlineData("2^geometric(0.4)", "geometric")]
    [InlineData("exponential(1)", "real number")]
    [InlineData("randint(1, 1e12)", "outcomes")]
    public void Solve_says_why_a_draw_has_no_exact_value(string formula, string cause) =>
        Solve($"{OneSensor}metrics.s.x = '{formula}'").Of("x").Is(Status.Unsupported, cause);

    [Theory]
    [InlineData("pareto(1.5, 1)")]
    [InlineData("pareto(0.9, 1)")]
    [InlineData("geometric(uniform(0, 1))")]
    public void A_draw_with_no_variance_is_never_ok(string draw) =>
        Assert.All(Toml($"slots = 1e4\nseed = '1:5'\n{OneSensor}metrics.x = '{draw}'").Run().AllOf("x"), row =>
            Assert.NotEqual(Status.Ok, row.Status)
        );

    [Theory]
    [InlineData("exponential(2 - age)", "exponential takes a mean of 0 or more")]
    [InlineData("normal(0, -1)", "normal takes an sd of 0 or more that is finite, and got -1")]
    [InlineData("gamma(age - 1, 1) > 0", "gamma takes a shape above 0")]
    [InlineData("geometric(0)", "geometric takes a p above 0")]
    [InlineData("randint(1, age/2)", "randint takes an upper end that is whole")]
    [InlineData("uniform(2, 1)", "uniform takes a b - a of 0 or more")]
    [InlineData("choice(0, age - 1)", "choice takes a sum of weights above 0")]
    public void An_argument_outside_its_domain_is_invalid(string formula, string cause) =>
        Toml($"slots = 100\n{OneSensor}metrics.s.x = '{formula}'").Run().Of("x").Is(Status.Invalid, cause);

    private static void AssertSharesAtMost(string draw, (double Level, double Share)[] exact)
    {
        const int slots = 400_000;
        string metrics = string.Concat(exact.Select((at, i) => Invariant($"metrics.m{i} = 'x <= {at.Level:R}'\n")));
        ResultTable rows = Toml($"slots = {slots}\nestimator = 'plain'\n{OneSensor}terms.x = '{draw}'\n{metrics}")
            .Run();
        foreach (var (i, (_, share)) in exact.Index())
            Assert.Equal(share, rows.Of($"m{i}").Mean.Value, 4.5 * Math.Sqrt(share * (1 - share) / (64.0 * slots)));
    }
}
