namespace AoiMonteCarlo.Tests.Commands;

public class TraceTests : Workspace
{
    [Fact]
    public void A_trace_shows_the_measured_slots_of_run_and_conserves_packets_after_a_backlog()
    {
        const string point = "--policy dpp-paoi --lambda 0.8 --warmup 5000 --slots 400 --format csv";
        var trace = Aoimc($"trace {point} --replica 1").Rows;
        var run = Aoimc($"run {point} --replicas 1").Rows.ToDictionary(row => row["metric"]);
        Assert.InRange(trace[0].Number("queue"), 100, 1000);
        Assert.Equal(run["aoi"].Number("mean"), trace.Average(row => row.Number("age")), 1e-12);
        Assert.Equal(run["queue"].Number("mean"), trace.Average(row => row.Number("queue")), 1e-12);
        Assert.Equal(run["throughput"].Number("mean"), trace.Average(row => row.Number("b1")), 1e-12);
        Assert.All(trace.Zip(trace.Skip(1)), step =>
        {
            var (now, next) = step;
            Assert.Equal(now.Number("queue") - now.Number("b1") + now.Number("a1"), next.Number("queue"));
            Assert.Equal(now.Number("battery") - now.Number("u2") + now.Number("a2"), next.Number("battery"));

            const double defaultV = 200;
            double virtualQueue = now.Number("virtual_queue");
            double alpha = virtualQueue <= defaultV ? 1 : 0;
            Assert.Equal(virtualQueue + alpha - now.Number("b2"), next.Number("virtual_queue"));
        });
    }

    [Fact]
    public void A_networks_trace_shows_each_node_and_variable_in_the_slots_that_run_measures()
    {
        const string scenario = """
            warmup = 300
            slots = 200
            format = "csv"
            node = [{ name = "d", kind = "data", lambda = 0.2 }, { name = "s", kind = "sensor", count = 2, p = 0.7 }]
            policies.own = { d.score = "queue", score = "age + debt" }
            [state]
            slot = { start = 0, next = "slot + 1" }
            s.debt = { start = 0, next = "max(debt + 0.25 - delivered, 0)" }
            """;
        Write("s.toml", scenario);
        Outcome traced = Aoimc("trace @s.toml");
        const string ofSensor = "s1.age,s1.battery,s1.send,s1.delivered,s1.debt";
        Assert.Equal(
            $"slot,state.slot,d.queue,d.send,d.delivered,{ofSensor},{ofSensor.Replace('1', '2')}",
            traced.OutputLines()[0]
        );

        var trace = traced.Rows;
        var run = Aoimc("run @s.toml --replicas 1").Rows.ToDictionary(row => $"{row["node"]}.{row["metric"]}");
        Assert.Equal(run["s2.aoi"].Number("mean"), trace.Average(row => row.Number("s2.age")), 1e-12);
        Assert.Equal(run["d.throughput"].Number("mean"), trace.Average(row => row.Number("d.delivered")), 1e-12);
        Assert.Equal(("300", ""), (trace[0]["state.slot"], trace[0]["s1.battery"]));
        Assert.All(trace.Zip(trace.Skip(1)), step =>
            Assert.Equal(
                Math.Max(step.First.Number("s1.debt") + 0.25 - step.First.Number("s1.delivered"), 0),
                step.Second.Number("s1.debt")
            )
        );
    }

    [Fact]
    public void A_network_without_formulas_starts_at_the_ages_given()
    {
        Write("s.toml", "policy = 'max-age'\nnode = [{ name = 's', kind = 'sensor', count = 2, start_age = 7 }]");
        var trace = Aoimc("trace @s.toml --slots 3 --format csv").Rows;
        Assert.Equal(
            ["7 7 1", "1 8 0", "2 1 1"],
            trace.Select(row => $"{row["s1.age"]} {row["s2.age"]} {row["s1.send"]}")
        );
    }

    [Fact]
    public void The_two_node_trace_keeps_its_columns_and_adds_the_variables()
    {
        var trace = Aoimc("trace --policy dpp-paoi --format csv", Repository.Data("studies/own-dpp.toml")).Rows;
        Assert.Equal(
            "slot,queue,battery,age,virtual_queue,u1,u2,b1,b2,a1,a2,sensor.z",
            string.Join(',', trace[0].Keys)
        );
        Assert.All(trace, row => Assert.Equal(row["virtual_queue"], row["sensor.z"]));
    }
}
