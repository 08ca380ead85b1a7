using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Figures;

/// <summary>An overlay of exact values says why a row has none.</summary>
public class ExactOverlayTests : Workspace
{
    private const string Quick = "slots = 500\nwarmup = 100\nreplicas = 8\n";
    private const string TwoNodes = "lambda = [0.1, 0.2]\npolicy = 'pra'\nmetrics.cost = '2 * sensor.age'";

    [Theory]
    [InlineData("policy = 'max-age'" + Sensor + "p = [0.5, 0.6]", "aoi")]
    [InlineData(TwoNodes, "cost")]
    public void A_copy_that_lost_its_scenario_is_named_as_the_cause(string scenario, string metric)
    {
        Run(scenario);
        Assert.DoesNotContain("warning", Overlay("a", metric), StringComparison.Ordinal);
        Assert.Matches("2 of 2 rows have no exact value.* no scenario in its metadata", Overlay("copy", metric));
    }

    [Fact]
    public void The_columns_of_a_copy_are_enough_for_a_built_in_metric_of_two_nodes()
    {
        Run(TwoNodes);
        Assert.DoesNotContain("warning", Overlay("copy", "aoi"), StringComparison.Ordinal);
    }

    [Fact]
    public void Rows_that_were_changed_are_named_as_the_cause()
    {
        Run("policy = 'max-age'" + Sensor + "p = [0.5, 0.6]");
        Arrow.Rewrite(In("a.parquet"), In("copy.parquet"), "SELECT * REPLACE (\"s.p\" / 2 AS \"s.p\") FROM t");
        Assert.Contains("another program has changed them", Overlay("copy", "aoi"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_chain_that_cannot_be_solved_gives_its_own_cause()
    {
        Run("policy = ['max-age', 'own']\npolicies.own.send = 'uniform() < 0.5'" + Sensor + "p = [0.5, 0.6]");
        Assert.Matches(@"2 of 4 rows have no exact value to overlay: uniform\(\)", Overlay("a", "aoi"));
    }

    private void Run(string scenario)
    {
        Write("s.toml", Quick + scenario);
        Aoimc("run @s.toml --out @a.parquet").Succeeded();
        Duck.Query($"COPY (FROM '{In("a.parquet")}') TO '{In("copy.parquet")}'");
    }

    private string Overlay(string file, string metric) =>
        Aoimc($"plot @{file}.parquet --y {metric} --overlay exact --out @a.svg").Succeeded().Errors;
}
