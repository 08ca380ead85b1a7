using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Solving;

/// <summary>The optimum under costs that are steep, huge, infinite, constant or paid once.</summary>
public class HardCostTests
{
    private static ResultTable Optimum(string cost, string keys = "p = 0.7", string state = "") =>
        Solve($"policy = 'optimal'\nminimize = '{cost}'\n[state]\n{state}{Sensor}{keys}");

    /// <summary>The least cost of any threshold from some age on, by the renewal–reward theorem.</summary>
    private static double BestThreshold(Func<int, double> ofAge, double price, int from = 1, double p = 0.7) =>
        Enumerable
            .Range(from, 60)
            .Min(threshold =>
            {
                IEnumerable<int> ages = Enumerable.Range(1, threshold + 300);
                double Reached(int age) => Math.Pow(1 - p, Math.Max(age - threshold, 0));
                return (ages.Sum(age => Reached(age) * ofAge(age)) + price / p) / ages.Sum(Reached);
            });

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 20)]
    [InlineData(1, 1e9)]
    [InlineData(0.3, 500)]
    public void An_exponential_cost_has_its_best_threshold(double rate, double price) =>
        Optimum(Invariant($"exp({rate}*s.age) + {price}*s.send"))
            .Of("objective")
            .IsExactly(BestThreshold(age => Math.Exp(rate * age), price), 1e-6);

    [Fact]
    public void A_covariance_that_is_multiplied_has_its_best_threshold() =>
        Optimum("s.cov + 30*s.send", state: "s.cov = { start = 1, next = 'if(delivered, 1, 1.44*cov + 1)' }")
            .Of("objective")
            .IsExactly(BestThreshold(age => (Math.Pow(1.44, age) - 1) / 0.44, 30), 1e-6);

    [Theory]
    [InlineData("s.age + 20*s.send + 1e15*(s.send and s.age < 3)", 20, 3)]
    [InlineData("s.age + 1e200*(s.send and s.age < 5)", 0, 5)]
    [InlineData("s.age + if(s.send and s.age < 3, inf, 0)", 0, 3)]
    [InlineData("s.age + 2*s.send + if(s.delivered and s.age < 12, inf, 0)", 2, 12)]
    public void A_huge_or_infinite_cost_forbids_a_choice(string cost, double price, int from) =>
        Optimum(cost).Of("objective").IsExactly(BestThreshold(age => age, price, from), 1e-6);

    [Fact]
    public void A_state_that_has_only_infinite_costs_is_kept_out_of_if_it_can_be()
    {
        const string cost = "if(s.age > 4, inf, 0) + 10*s.send";

        Optimum(cost, "p = 1").Of("objective").IsExactly(2.5);
        Optimum(cost, "p = 0.99").Of("objective").Is(Status.Invalid, "is infinite", "s.age = 5");
    }

    [Theory]
    [InlineData("s.age + 20*s.send + 1e9")]
    [InlineData("s.age + 20*s.send - 1e14")]
    [InlineData("1e-25*(s.age + 20*s.send)")]
    [InlineData("1e25*(s.age + 20*s.send)")]
    [InlineData("s.age + 20*s.send + 1e9*x")]
    public void A_constant_or_a_factor_leaves_the_policy_as_it_is(string cost) =>
        Optimum(cost, state: "x = { start = 0, next = 'coin(0.5)' }").Of("aoi").IsExactly(4.255495, 2e-7);

    [Theory]
    [InlineData(14)]
    [InlineData(40)]
    public void A_rare_change_for_good_is_no_tie(int run) =>
        Optimum(
                Invariant($"if(x == {run}, 1, 2)"),
                "p = 0.1",
                Invariant($"x = {{ start = 0, next = 'if(x == {run}, {run}, if(s.delivered, x + 1, 0))' }}")
            )
            .Of("objective")
            .IsExactly(1);

    [Theory]
    [InlineData("s.age + 5*x", "x or (s.send and coin(1e-9))", 5 + 1 / 0.7)]
    [InlineData("s.age + s.send*(1 - x)", "x or coin(1e-12)", 1 / 0.7)]
    public void A_very_long_way_to_the_long_run_hides_no_choice_in_it(string cost, string next, double least) =>
        Optimum(cost, state: $"x = {{ start = 0, next = '{next}' }}").Of("objective").IsExactly(least);

    [Theory]
    [InlineData("1 + s.age*exp(-s.age/10)", "p = 0.8", 1)]
    [InlineData("s.age*exp(-s.age/1000) + 8.5*(1 - exp(-s.age/1000))", "p = 0.1", 8.5)]
    [InlineData("sum_over(s, age*exp(-age/30))", "p = 0.8\ncount = 3", 0)]
    [InlineData("s.age - 1e5*s.delivered*max(1 - abs(s.age/100 - 3), 0)", "p = 1", 150.5 - 1e5 / 300)]
    public void A_cost_that_turns_down_far_out_is_followed_there(string cost, string keys, double least) =>
        Optimum(cost, keys).Of("objective").IsExactly(least);

    [Theory]
    [InlineData("if(x, s.age*exp(-s.age/30), 0)", "p = 0.8", "if(x, coin(0.5), coin(0.3))", 0)]
    [InlineData("min(s.age, 3) + 5*exp(x/200)", "p = 0.8", "if(s.send, 0, x - 1)", 3)]
    [InlineData("min(s1.age, 4) + s2.age + s2.send*10*exp(-s1.age/40)", "p = 0.8\ncount = 2", "0", 5.25)]
    [InlineData("0.5*(s1.age > 1) + s2.age", "p = '1 - 0.5*exp(-s1.age/100)'\ncount = 2", "0", 1.5)]
    public void A_cost_may_turn_down_with_another_node_or_in_a_rare_state(
        string cost,
        string keys,
        string next,
        double least
    ) => Optimum(cost, keys, $"x = {{ start = 0, next = '{next}' }}").Of("objective").IsExactly(least);

    [Fact]
    public void A_bounded_cost_may_give_up_on_a_poor_sensor()
    {
        ResultTable rows = Optimum("sum_over(s, 1 - 0.5^age)", "p = 'pick(i, 0.9, 0.1)'\ncount = 2");

        rows.Of("objective").IsExactly(2 - 0.45 / 0.95);
        Assert.Equal([Status.Ok, Status.Unstable], rows.AllOf("aoi").Select(row => row.Status));
    }

    [Fact]
    [Trait("Category", "Long")]
    public void An_unlimited_battery_mixes_two_thresholds_however_slowly_its_charge_wanders() =>
        Optimum("s.age", "p = 0.8\ndelta = 0.3").Of("objective").IsExactly(2.63);

    [Theory]
    [InlineData("s.age + min(d.queue, 10)", "lambda = 0.9", 11.25)]
    [InlineData("s.age + d1.queue + min(d2.queue, 5)", "count = 2\nlambda = 'pick(i, 0.2, 0.9)'", 6.957278675)]
    public void An_overloaded_queue_of_bounded_cost_is_given_up(string cost, string keys, double least) =>
        Optimum(cost, $"p = 0.8{Data}p = 0.8\n{keys}").Of("objective").IsExactly(least);

    [Fact]
    public void Sends_may_be_allowed_only_at_every_fifth_age() =>
        Optimum("s.age + if(s.send and mod(s.age, 5) != 0, inf, 0)").Of("objective").IsExactly(36.0 / 7);

    [Fact]
    public void A_cost_too_steep_for_two_sensors_has_no_optimum() =>
        Optimum("sum_over(s, exp(age))", "p = 0.5\ncount = 2").Of("objective").Is(Status.Unstable);

    [Theory]
    [InlineData(1e7)]
    [InlineData(1e30)]
    public void A_price_that_is_paid_once_is_worth_any_lasting_gain(double price) =>
        Optimum(Invariant($"if(x, 0.99, 1 + {price}*s.send)"), "p = 1", "x = { start = 0, next = 'x or s.send' }")
            .Of("objective")
            .IsExactly(0.99);
}
