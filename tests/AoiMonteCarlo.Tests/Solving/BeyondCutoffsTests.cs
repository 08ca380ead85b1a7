using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Solving;

/// <summary>What lies beyond a cut-off gives the right value, or a row that says why there is none.</summary>
public class BeyondCutoffsTests
{
    private const string MaxAge = "policy = 'max-age'\n";
    private const string Compared = "how levels compare that grow for ever";

    [Theory]
    [InlineData("dpp-aoi", "")]
    [InlineData("own", "[policies.own]\nscore = 'queue * (1 + i/10)'")]
    public void Queues_that_grow_together_do_not_share_by_their_order(string policy, string rules)
    {
        ResultTable rows = Solve($"policy = '{policy}'\n{rules}{Data}count = 2\np = 0.5\nlambda = 0.6");

        Assert.All(rows.AllOf("throughput"), row => row.Is(Status.Unsupported, Compared));
        Assert.All(rows.AllOf("queue"), row => row.Is(Status.Unstable));
        rows.Of("share_idle").IsExactly(0);
    }

    [Theory]
    [InlineData("debt + 1")]
    [InlineData("debt * (1 + 3*(i == 2)) + 1")]
    public void Debts_that_grow_together_starve_no_sensor(string score)
    {
        ResultTable rows = Solve(
            $"[policies.own]\nscore = '{score}'\n[state]\n"
                + $"s.debt = {{ start = 0, next = 'max(debt + 3 - 5*delivered, 0)' }}{Sensor}count = 2\np = 0.5"
        );

        Assert.All(rows.AllOf("aoi"), row => row.Is(Status.Unsupported, Compared));
    }

    [Theory]
    [InlineData("lost/seen")]
    [InlineData("min(lost/seen, 0.4)")]
    public void A_ratio_of_counters_is_not_that_of_one_far_level(string ratio)
    {
        ResultTable rows = Solve(
            $"{MaxAge}[state]\ns.lost = {{ start = 0, next = 'lost + dropped' }}\n"
                + $"s.seen = {{ start = 1, next = 'seen + arrived' }}\n[metrics]\ns.loss = '{ratio}'"
                + $"{Sensor}p = 0.8\nlambda = 0.5\nbuffer = 'none'"
        );

        rows.Of("loss").Is(Status.Unsupported, Compared);
        rows.Of("aoi").IsExactly(2.5);
    }

    [Theory]
    [InlineData("max(0.9 - 0.01*age, 0)")]
    [InlineData("0.9*exp(-age/500)")]
    [InlineData("0.9*(sqrt(age) < 30)")]
    public void A_link_that_dies_at_a_high_age_is_a_trap(string p)
    {
        ILookup<string, ResultRow> ages = Solve($"policy = ['max-age', 'optimal']{Sensor}p = '{p}'")
            .AllOf("aoi")
            .ToLookup(row => row.Policy);

        ages["max-age"].Single().Is(Status.Unstable);
        Assert.NotEqual(Status.Ok, ages["optimal"].Single().Status);
    }

    [Fact]
    public void No_policy_escapes_a_link_that_dies() =>
        Solve($"policy = 'optimal'{Sensor}p = 'max(0.9 - 0.01*age, 0)'").Of("aoi").Is(Status.Unstable);

    [Theory]
    [InlineData("mod(age, 2) == 0", "p = '0.9*exp(-age/500)'")]
    [InlineData("age - wait >= 2", "p = 'max(0.9 - 0.01*age, 0)'\nlambda = 0.8")]
    [InlineData("true", "p = 'max(0.9 - 0.01*wait, 0)'\nlambda = 0.3\nbuffer = 'fcfs'\nqueue_capacity = 1")]
    [InlineData("if(i == 1, s1.age >= s2.age, s2.age > s1.age)", "count = 2\np = '0.9*exp(-age/100)'")]
    [InlineData("coin(0.5)", "count = 2\np = '0.9*exp(-min_over(s, age)/5000)'")]
    public void A_trap_is_found_where_no_one_level_stands_for_all_high_ones(string rule, string keys) =>
        Solve($"[policies.own]\nsend = '{rule}'{Sensor}{keys}")
            .Of("weighted_aoi")
            .Is(Status.Unsupported, "may grow for ever");

    [Fact]
    public void A_trap_may_lie_in_a_copy_of_the_age() =>
        Solve($"{MaxAge}[state]\ns.x = {{ start = 0, next = 'if(delivered, 0, age)' }}{Sensor}p = '0.9*exp(-x/500)'")
            .Of("aoi")
            .Is(Status.Unsupported, "may grow for ever");

    [Theory]
    [InlineData("exp(0.02*age)", "1/sqrt(age + 1)")]
    [InlineData("exp(0.03*age)", "0.02 + 0.8*exp(-age/100)")]
    public void Terms_that_rise_again_far_out_give_no_mean(string cost, string p) =>
        Assert.NotEqual(Status.Ok, Solve($"{MaxAge}[metrics]\ns.cost = '{cost}'{Sensor}p = '{p}'").Of("cost").Status);

    [Fact]
    public void A_condition_on_two_high_ages_is_followed_there()
    {
        ResultRow row = Solve(
                $"channel_capacity = 2\n[policies.own]\nsend = 'true'\n"
                    + $"[metrics]\nboth = 's1.age/10 > 2.05 and s2.age/10 > 2.05'{Sensor}count = 2\np = 0.9"
            )
            .Of("both");

        Assert.Equal(1, 1e40 * row.Mean.Value, 1e-7);
    }

    [Theory]
    [InlineData("max(worst, age)")]
    [InlineData("max(worst, floor(age/4))")]
    [InlineData("if(worst > 0 or coin(min(max(age - 80, 0), 1)/1000), 60, 0)")]
    public void A_variable_that_a_rare_age_changes_for_good_gives_the_later_rate_or_none(string next)
    {
        ResultRow rate = Solve(
                $"[policies.own]\nsend = 'worst > 50 or age >= 4'\n"
                    + $"[state]\ns.worst = {{ start = 0, next = '{next}' }}{Sensor}p = 0.5"
            )
            .Of("update_rate");

        if (rate.Status == Status.Ok)
            rate.IsExactly(0.5);
        else
            rate.Is(Status.Unsupported, "changes s.worst for good");
    }

    [Theory]
    [InlineData("mod(age, 7) == 0", 11)]
    [InlineData("floor(age/7) == age/7", 11)]
    [InlineData("mod(age, 100) == 0", 150.5)]
    public void A_rule_that_repeats_with_the_age_is_followed_past_the_cut_off(string rule, double age) =>
        Solve($"[policies.own]\nsend = '{rule}'{Sensor}p = 0.5").Of("aoi").IsExactly(age);

    [Theory]
    [InlineData(1.44, "cov", 1 / (1 - 0.72))]
    [InlineData(1.9, "cov", 1 / (1 - 0.95))]
    [InlineData(3, "log(2*cov + 1)/log(3)", 2)]
    public void A_variable_that_is_multiplied_has_its_mean(double factor, string metric, double mean)
    {
        string state = Invariant($"[state]\ns.cov = {{ start = 1, next = 'if(delivered, 1, {factor}*cov + 1)' }}");

        Solve($"{MaxAge}{state}\n[metrics]\ns.error = '{metric}'{Sensor}p = 0.5").Of("error").IsExactly(mean, 1e-6);
    }

    [Theory]
    [InlineData("{ value = 'age', when = 'age/10 > 3' }", 32)]
    [InlineData("{ value = 'age', when = 'abs(2*age - 400) < 1' }", 200)]
    [InlineData("'2^100 * max(age - 100, 0) + age'", 4)]
    [InlineData("'2^100 * (age*age > 1e4)'", 1)]
    [InlineData("'1e-30 * 1.5^age'", 3e-30)]
    public void A_metric_that_begins_far_out_is_followed_there(string metric, double value)
    {
        ResultRow row = Solve($"{MaxAge}[metrics]\ns.far = {metric}{Sensor}p = 0.5").Of("far");

        Assert.Equal(1, row.Mean.Value / value, 1e-7);
    }

    [Theory]
    [InlineData("s1.age + s2.age > 10", 11.0 / 1024)]
    [InlineData("max_over(s, age) + min_over(s, age) > 10", 11.0 / 1024)]
    [InlineData("s1.age > 4 or s2.age > 8", 1 - 15.0 / 16 * 255 / 256)]
    [InlineData("s1.age <= 2 and s2.age > 6", 0.75 / 64)]
    [InlineData("if(s1.age > 3, 0, s2.age)", 1.75)]
    public void One_high_age_of_a_table_does_not_stand_for_all(string metric, double mean) =>
        Solve(
                $"channel_capacity = 2\n[policies.own]\nsend = 'true'\n[metrics]\nboth = '{metric}'"
                    + $"{Sensor}count = 2\np = 0.5"
            )
            .Of("both")
            .IsExactly(mean);

    [Fact]
    public void A_formula_that_goes_wrong_far_out_is_invalid_unless_it_only_leaves_the_range_of_a_double()
    {
        ResultTable rows = Solve(
            $"{MaxAge}[metrics]\ns.root = 'sqrt(200 - age)'\ns.long = 'log(exp(age)) - log(0.5^age)'{Sensor}p = 0.5"
        );

        rows.Of("root").Is(Status.Invalid, "age = 201");
        rows.Of("long").IsExactly(2 + 2 * Math.Log(2));
        Solve($"{MaxAge}{Sensor}p = '0.9 - 0.001*age'").Of("aoi").Is(Status.Invalid, "age = 90");
    }

    [Theory]
    [InlineData(MaxAge)]
    [InlineData("[policies.own]\nscore = 'age'\n")]
    public void Ages_do_not_change_their_order_on_a_cut_off(string policy)
    {
        ResultTable rows = Solve(
            $"{policy}[metrics]\nolder = 's1.age > s2.age'\nnext = {{ value = 's1.age', when = 's2.delivered' }}"
                + $"{Sensor}count = 3\np = '0.3*i'"
        );

        rows.Of("older").IsExactly(8.0 / 11);
        rows.Of("next").IsExactly(1 / 0.6);
    }

    [Theory]
    [Trait("Category", "Long")]
    [InlineData("3.5/(age + 3.5)", 5.0 / 3)]
    [InlineData("if(age*age >= 4000, 1e-12, 0.5)", 54212.1)]
    [InlineData("1e-9 + 0.5*exp(-age/100)", 2.06403999)]
    [InlineData("0.1 + 0.5/sqrt(t)", 10)]
    public void A_finite_age_with_a_long_tail_has_its_digits_or_is_unsupported(string p, double age)
    {
        ResultRow row = Solve($"{MaxAge}[state]\nt = {{ start = 1, next = 't + 1' }}{Sensor}p = '{p}'").Of("aoi");

        if (row.Status != Status.Unsupported)
            row.IsExactly(age, 1e-6);
    }

    [Fact]
    public void What_a_table_does_beyond_its_cut_offs_is_no_trap_of_the_model()
    {
        // Far beyond them, the table takes the relay's stale update for a fresh one, and forwards it for ever.
        ResultTable rows = Solve(
            "policy = 'optimal'\nminimize = 'far'\n[state]\n"
                + $"far = {{ start = 2, next = 'if(s2.delivered, s1.age, far) + 1' }}"
                + $"{Sensor}count = 2\np = 'pick(i, 0.7, 0.2)'"
        );

        rows.Of("objective").IsExactly(8.717118);
    }

    [Fact]
    public void A_steep_cost_with_a_high_cap_has_a_mean()
    {
        double mean = Enumerable.Range(1, 300).Sum(age => Math.Min(Math.Exp(age), 1e50) * Math.Pow(0.5, age));

        Solve($"{MaxAge}[metrics]\ns.cost = 'min(exp(age), 1e50)'{Sensor}p = 0.5").Of("cost").IsExactly(mean);
    }

    [Fact]
    public void A_tiny_probability_has_its_digits()
    {
        ResultRow row = Solve($"{MaxAge}{Sensor}p = 0.5", "age_thresholds 200").AllOf("aoi_violation").Single();

        Assert.Equal(1, row.Mean.Value * Math.Pow(2, 200), 1e-7);
    }

    [Theory]
    [InlineData(128)]
    [InlineData(169)]
    [InlineData(338)]
    public void A_tiny_mean_that_peaks_on_a_cut_off_is_not_taken_for_zero(int peak)
    {
        double mean = Enumerable
            .Range(1, 999)
            .Sum(age => Math.Exp(-Math.Abs(age - peak)) * Math.Pow(0.9, age - 1) / 10);

        ResultRow row = Solve($"{MaxAge}[metrics]\ns.near = '1e-9*exp(-abs(age - {peak}))'{Sensor}p = 0.1").Of("near");

        Assert.Equal(1, 1e9 * row.Mean.Value / mean, 1e-7);
    }

    [Fact]
    public void A_cost_that_explodes_only_far_out_has_no_mean() =>
        Assert.NotEqual(
            Status.Ok,
            Solve($"{MaxAge}[metrics]\ns.far = 'age + exp(age - 150)'{Sensor}p = 0.5").Of("far").Status
        );

    [Theory]
    [InlineData("-s.age")]
    [InlineData("s.age - 1e-7*s.age^2")]
    public void A_cost_that_falls_without_bound_is_told_from_one_that_grows(string cost) =>
        Solve($"policy = 'optimal'\nminimize = '{cost}'{Sensor}p = 0.7")
            .Of("objective")
            .Is(Status.Unstable, "falls without bound", "sign");

    [Theory]
    [InlineData("max-weight", 20, "0.5")]
    [InlineData("optimal", 25, "'0.3 + i/50'")]
    public void Many_healthy_sensors_are_too_many_states_and_not_said_to_grow(string policy, int count, string p)
    {
        ResultRow age = Solve(Invariant($"policy = '{policy}'{Sensor}count = {count}\np = {p}")).Of("weighted_aoi");

        age.Is(Status.Unsupported, "states that matter");
        Assert.DoesNotContain("grow", age.Warning, StringComparison.Ordinal);
    }
}
