using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Formulas;

/// <summary>A value that goes wrong in the run spoils the rows that rest on it, and no others.</summary>
public class InvalidTests : Workspace
{
    private const string Quick = "lambda = 0.3\nslots = 5000\nwarmup = 100\nreplicas = 16\n";

    [Theory]
    [InlineData("data.x = '1/queue'", "data.x = \"1/queue\" of data is infinite in slot ", "queue = 0")]
    [InlineData("sensor.x = 'sqrt(3 - age)'", "is NaN", "age = ")]
    [InlineData("sensor.x = 'log(3 - age) > 0'", "is NaN", "age = ")]
    [InlineData("sensor.x = 'coin(age/2)'", "coin takes a probability from 0 to 1, and got ", "age = ")]
    [InlineData("sensor.x = 'pick(age, 5, 6)'", "pick takes a whole number from 1 to 2, and got ", "age = ")]
    [InlineData("sensor.x = { value = 1, when = '0/(age - 2)' }", "sensor.x.when", "age = 2")]
    [InlineData(
        "x = 'y > 0'\n[state]\ny = { start = 1, next = '2*y' }",
        "y.next = \"2*y\" is infinite in slot 923 of replica 1",
        "y = 8.98"
    )]
    [InlineData("x = 'r + 1'\n[terms]\nr = 'sqrt(-data.queue)'", "r = NaN", "data.queue = ")]
    [InlineData("x = '1e-160 * sensor.age'", "too small", "x")]
    [InlineData("x = '1e200 * sensor.age'", "too large", "x")]
    public void A_metric_that_goes_wrong_is_invalid_and_names_the_state(string metric, string cause, string state)
    {
        ResultTable rows = Toml($"{Quick}policy = 'pra'\n[metrics]\nsound = 'sensor.age'\n{metric}").Run();
        ResultRow row = Assert.Single(rows, row => row.Status == Status.Invalid);
        Assert.Equal(("x", null, null), (row.Metric, row.Mean, row.CiLow));
        Assert.Contains(cause, row.Warning);
        Assert.Contains(state, row.Warning);
    }

    [Theory]
    [InlineData("data.x = 'if(queue > 0, 1/queue, 0)'")]
    [InlineData("data.x = 'queue > 0 and 0/queue == 0'")]
    [InlineData("data.x = { value = '1/queue', when = 'queue > 0' }")]
    [InlineData("sensor.x = 'pick(min(age, 2), coin(0.5/age), sqrt(age - 2))'")]
    [InlineData("x = '1/y'\n[state]\ny = { start = 0, next = 'sensor.age' }")]
    public void What_is_not_chosen_or_not_measured_does_not_count(string metric) =>
        Assert.Equal(Status.Ok, Toml($"{Quick}policy = 'pra'\n[metrics]\n{metric}").Run().Of("x").Status);

    [Fact]
    public void A_policy_that_goes_wrong_spoils_its_point_and_the_sweep_goes_on()
    {
        Write("s.toml", Quick + "parameters.chance = [0.5, 1.5, 1]\npolicies.own.send = 'coin(chance)'");
        Outcome run = Aoimc("run @s.toml --out @a.parquet --raw @raw.parquet --format csv");
        Assert.All(run.Rows, row => Assert.Equal(row["chance"] == "1.5", row["status"] == "invalid"));
        Assert.Contains("chance 1.5", run.Errors);
        Assert.Contains("send = \"coin(chance)\" of data has no value", run.Errors);
        Assert.Contains("warm-up slot", run.Errors);
        Assert.Equal(3, Aoimc("show @a.parquet --strict").Code);
        Aoimc("plot @a.parquet --out @a.svg").Succeeded();
    }

    [Fact]
    public void Only_the_node_whose_metric_goes_wrong_is_invalid()
    {
        const string nodes = "policy = 'max-age'\nnode = [{ name = 's', kind = 'sensor', count = 3, p = 0.5 }]\n";
        var rows = Toml($"slots = 1000\n{nodes}metrics.s.x = 'age/(i - 2)'").Run().AllOf("x");
        Assert.Equal([Status.Ok, Status.Invalid, Status.Ok], rows.Select(row => row.Status));
    }

    [Theory]
    [InlineData("")]
    [InlineData("node = [{ name = 'd', kind = 'data', lambda = 0.3 }, { name = 's', kind = 'sensor' }]")]
    public void A_score_of_minus_infinity_means_never_and_one_of_a_silent_node_does_not_count(string nodes)
    {
        ResultTable rows = Toml(
                $"{Quick}{nodes}\n[policies.own]\nsensor.score = '-inf'\ndata.score = 'success * queue/queue'"
            )
            .Run();
        Assert.Equal(0, rows.Of("update_rate").Mean);
        rows.Of("throughput").Meets(0.3);
    }
}
