using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Commands;

/// <summary>The table shows the distance from a lower bound only where that is not known to be slack.</summary>
public class GapTests : Workspace
{
    private const string Quick = "slots = 500\nwarmup = 100\nreplicas = 8\n";
    private const string Network = "policy = 'round-robin'" + Sensor;

    [Theory]
    [InlineData(Network + "lambda = 0.2\np = 0.98", false)]
    [InlineData(Network + "count = 2\nlambda = '0.1*i'", false)]
    [InlineData(Network + "count = 2\ndelta = 0.1", false)]
    [InlineData(Network + "count = 2\ndelta = '0.1*i'", false)]
    [InlineData(Network + "count = 2\nready = 'age > 9'", false)]
    [InlineData(Network + "count = 2" + Data, false)]
    [InlineData(Network + "p = 0.1", false)]
    [InlineData("policy = 'pra'\nbattery_capacity = 1\ndelta = 0.1", false)]
    [InlineData("policy = 'pra'\ndelta = 0.1", true)]
    [InlineData(Network + "count = 2\np = 0.9\ndelta = 'mains'", true)]
    [InlineData(Network + "p = 1", true)]
    public void A_slack_bound_stays_in_the_file_and_gives_no_gap(string scenario, bool hasGap)
    {
        Write("s.toml", Quick + scenario);
        string table = Aoimc("run @s.toml --out @a.parquet").Succeeded().Output;
        Assert.Equal(hasGap, table.Contains("gap", StringComparison.Ordinal));
        Assert.Equal(table, Aoimc("show @a.parquet").Output);
        Assert.True(Aoimc("show @a.parquet --format csv").Rows[0].Number("lower_bound") >= 1);
    }
}
