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
}
