using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Solving;

/// <summary>A row that a chain cannot give says why, and leaves the others their values.</summary>
public class NoValueTests
{
    [Theory]
    [InlineData(0.96)]
    [InlineData(0.758)]
    public void An_unstable_queue_is_named_and_the_sensor_beside_it_is_solved(double lambda)
    {
        ResultTable rows = Solve(
            Invariant($"lambda = {lambda}\n[policies.keen]\nsend = 'true'\n[metrics]\ndata.cost = 'log(1 + queue)'")
        );

        Assert.All(rows.AllOf("queue", "delay", "cost"), row => row.Is(Status.Unstable));
        rows.Of("aoi").IsExactly(1 / (0.6 * 0.41));
        rows.Of("throughput").IsExactly(0.95 - 0.6 * 0.32);
    }

    [Fact]
    public void A_queue_that_runs_away_only_from_a_length_that_is_all_but_never_reached_is_unstable()
    {
        Solve($"[policies.quits]\nsend = 'sqrt(queue) < 20'{Data}lambda = 0.3\np = 0.9")
            .Of("queue")
            .Is(Status.Unstable);
    }

    [Fact]
    public void A_sensor_that_gives_up_has_an_unstable_age()
    {
        ResultTable rows = Solve($"[policies.quits]\nsend = 'age < 60'{Sensor}p = 0.9");

        rows.Of("aoi").Is(Status.Unstable);
        rows.Of("peak_aoi").Is(Status.NoEvents);
        rows.Of("update_rate").IsExactly(0);
    }

    [Fact]
    public void A_battery_that_fills_for_ever_has_no_mean_and_never_runs_out()
    {
        ResultTable rows = Solve(
            $"[policies.wait]\nsend = 'age >= 4'\n[metrics]\ns.charge = 'battery'\ns.lack = '1/(1 + battery)'"
                + $"{Sensor}delta = 0.3"
        );

        rows.Of("aoi").IsExactly(2.5);
        rows.Of("charge").Is(Status.Unstable);
        rows.Of("lack").IsExactly(0);
    }

    [Fact]
    public void A_battery_that_cannot_pass_a_low_level_is_not_taken_to_fill()
    {
        ResultTable rows = Solve($"[policies.odd]\nsend = 'battery == 1 or age > 9'{Sensor}delta = 0.3");

        rows.Of("aoi").IsExactly(1 / 0.3);
    }

    [Fact]
    public void A_store_whose_supply_and_use_balance_over_a_cycle_does_not_grow()
    {
        const string cycle =
            "[state]\nt = { start = 0, next = 'mod(t + 1, 40)' }\n[policies.even]\nsend = 'mod(t, 2) == 1'";

        ResultTable rows = Solve($"{cycle}{Data}lambda = 't < 20'");

        rows.Of("queue").IsExactly(5.25);
        rows.Of("queue_nonempty").IsExactly(0.975);
    }

    [Fact]
    public void A_counter_that_an_equality_resets_is_not_taken_to_grow()
    {
        const string counter = "[state]\nt = { start = 0, next = 'if(t/10 == 30, 0, t + 1)' }\n[metrics]\nclock = 't'";

        Solve($"policy = 'max-age'\n{counter}{Sensor}").Of("clock").IsExactly(150);
    }

    [Theory]
    [InlineData("1.99^s.age", Status.Unsupported)]
    [InlineData("2.01^s.age", Status.Unstable)]
    public void A_steep_cost_is_unstable_only_if_its_terms_do_not_fall(string cost, Status status) =>
        Solve($"policy = 'max-age'\n[metrics]\ncost = '{cost}'{Sensor}p = 0.5").Of("cost").Is(status);

    [Fact]
    public void Each_metric_has_its_own_cause()
    {
        ResultTable rows = Solve(
            $$"""
            policy = "max-age"
            [state]
            average = { start = 0, next = "0.9*average + 0.1*s.delivered" }
            t = { start = 0, next = "t + 1" }
            [metrics]
            smooth = "average"
            drawn = "uniform()"
            clock = "t"
            phase = "mod(t, 3)"
            steep = "exp(s.age)"
            gentle = "1.5^s.age"
            wrong = "1/(s.age - 2)"
            {{Sensor}}p = 0.5
            """
        );

        rows.Of("aoi").IsExactly(2);
        rows.Of("smooth").Is(Status.Unsupported, "average do not repeat");
        rows.Of("drawn").Is(Status.Unsupported, "uniform()");
        rows.Of("clock").Is(Status.Unstable);
        rows.Of("phase").Is(Status.Unsupported, "t kept rising", "min or mod");
        rows.Of("steep").Is(Status.Unstable);
        rows.Of("gentle").IsExactly(3);
        rows.Of("wrong").Is(Status.Invalid, "1/(s.age - 2)", "s.age = 2");
    }

    [Fact]
    public void A_rule_that_goes_wrong_leaves_no_row_a_value()
    {
        ResultTable rows = Solve($"[policies.own]\nsend = 'pick(age, 0, 1, 1)'{Sensor}p = 0.5");

        Assert.All(rows, row => row.Is(Status.Invalid, "pick takes a whole number from 1 to 3", "age = 4"));
    }

    [Fact]
    public void Two_queues_that_overload_a_channel_between_them_are_named()
    {
        Solve($"policy = 'dpp-aoi'{Data}count = 2\nlambda = 0.55")
            .Of("queue")
            .Is(Status.Unsupported, "d1.queue, d2.queue", "may grow for ever");
    }

    [Theory]
    [InlineData(10, "states that matter", "fewer sensors")]
    [InlineData(65, "at most 64 nodes")]
    public void A_network_that_is_too_large_says_so(int sensors, params string[] words)
    {
        ResultTable rows = Solve(
            Invariant($"policy = 'max-weight'{Sensor}count = {sensors}\np = 'min(0.2 + i/20, 1)'")
        );

        Assert.All(rows, row => row.Is(Status.Unsupported, words));
    }

    [Fact]
    public void A_large_chain_reports_its_size_and_can_be_cancelled()
    {
        using CancellationTokenSource stop = new();
        Experiment large = Toml($"policy = 'whittle'{Sensor}count = 4\np = 0.45");

        Assert.ThrowsAny<OperationCanceledException>(() => large.Solve(new StopAtStates(stop), stop.Token));
    }

    private sealed class StopAtStates(CancellationTokenSource stop) : IProgress<RunProgress>
    {
        public void Report(RunProgress value)
        {
            if (value.States > 0)
                stop.Cancel();
        }
    }
}
