using AoiMonteCarlo.Storage;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Networks;

public class NetworkTests
{
    [Theory]
    [InlineData("pra", "count 10 q 0.1", 25.811748, true)]
    [InlineData("pra", "count 3 q 0.5 age-threshold 6", 5.003726, false)]
    [InlineData("max-age", "count 5 p 0.6", 5, true)]
    [InlineData("max-age", "count 7", 4, true)]
    [InlineData("round-robin", "count 4 p 0.5", 6.5, true)]
    public void Alike_sensors_meet_the_known_values(string policy, string keys, double known, bool hasTheory)
    {
        Experiment network = Point($"policy {policy} slots 2e5").WithNode(Node("s", NodeKind.Sensor, keys));
        ResultRow row = network.Run().Of("weighted_aoi");
        Assert.Equal(Status.Ok, row.Status);
        row.Meets(known);

        double? theory = row.Theory is double value ? Math.Round(value, 6) : null;
        Assert.Equal(hasTheory ? known : null, theory);
    }

    [Theory]
    [InlineData("randomized", 20.174146, 1e-7)]
    [InlineData("max-age", 13.83333, 1e-6)]
    [InlineData("max-weight", 13.45, 0.02 / 13.45)]
    [InlineData("whittle", 13.53, 0.02 / 13.53)]
    public void Weighted_sensors_meet_the_known_values(string policy, double known, double slack)
    {
        Experiment network = Point($"policy {policy} slots 2e5")
            .WithNode(Node("sa", NodeKind.Sensor, "weight 4 p 0.25"))
            .WithNode(Node("sb", NodeKind.Sensor, "weight 4 p 0.5"))
            .WithNode(Node("sc", NodeKind.Sensor, "p 0.75"))
            .WithNode(Node("sd", NodeKind.Sensor, "p 1"));
        ResultRow row = network.Run().Of("weighted_aoi");
        row.Meets(known, slack: slack);
        Assert.Equal(11.337073, row.LowerBound.Value, 1e-6);
    }

    [Theory]
    [InlineData("pra", "rayleigh")]
    [InlineData("dpp-aoi", "rayleigh")]
    [InlineData("dpp-paoi", "rayleigh")]
    [InlineData("dpp-energy", "rayleigh")]
    [InlineData("dpp-aoi", "collision")]
    public void One_data_node_and_one_sensor_meet_the_two_node_exact_values(string policy, string channel)
    {
        string twoNodes =
            channel == "rayleigh" ? "channel rayleigh" : "p1-alone 0.9 p2-alone 0.8 p1-together 0 p2-together 0";
        const string model = "v 6 q2 0.7 lambda 0.5 delta 0.45 battery-capacity 5";
        ResultTable exact = Point($"policy {policy} {model} {twoNodes}").Solve();
        ResultTable run = Point($"policy {policy} v 6 channel {channel} slots 2e5")
            .WithNode(Node("data", NodeKind.Data, "lambda 0.5 q 1 snr-db 12 p 0.9"))
            .WithNode(Node("sensor", NodeKind.Sensor, "delta 0.45 battery-capacity 5 q 0.7 snr-db 10 p 0.8"))
            .Run();
        Assert.Equal(Status.Ok, run.Of("weighted_aoi").Status);
        Assert.All(run.Skip(1), row => row.Meets(exact.Of(row.Metric).Mean.Value));
    }

    [Fact]
    public void Random_access_under_fading_meets_its_closed_form()
    {
        Experiment network = Point("policy pra channel rayleigh slots 1e5")
            .WithNode(Node("a", NodeKind.Sensor, "count 3 q 0.3 snr-db 5 threshold-db -4"))
            .WithNode(Node("b", NodeKind.Sensor, "q 0.6 snr-db 15"));
        var rows = network.Run().AllOf("weighted_aoi", "aoi", "peak_aoi", "update_rate");
        Assert.All(rows, row => row.Meets(row.Theory.Value));
    }

    [Fact]
    public void Threshold_aloha_with_two_modes_is_metastable()
    {
        Experiment aloha = ScenarioFile.Load(Path.Combine(Repository.Examples, "threshold-aloha.toml"));
        var rows = aloha.Run().AllOf("weighted_aoi");
        Assert.All(rows, row => Assert.Equal(Status.Metastable, row.Status));
        Assert.InRange(rows[1].Mean.Value / rows[0].Mean.Value, 3, 30);
    }

    [Theory]
    [InlineData("pra", 0.15, Status.Ok)]
    [InlineData("pra", 0.3, Status.Unstable)]
    [InlineData("dpp-aoi", 0.55, Status.Unstable)]
    public void Stability_with_no_formula_is_judged_from_the_run(string policy, double lambda, Status status)
    {
        NodeGroup data = Node("d", NodeKind.Data, "count 2 q 0.5").With("lambda", lambda);
        ResultTable rows = Point($"policy {policy} slots 1e4 replicas 16").WithNode(data).Run();
        Assert.All(rows.AllOf("queue"), row => Assert.Equal(status, row.Status));
    }

    [Fact]
    public void A_nodes_numbers_are_axes_and_columns_where_the_policy_uses_them()
    {
        ResultTable rows = Point("policy pra,max-age slots 100 warmup 0")
            .WithNode(Node("s", NodeKind.Sensor, "count 2,3 q 0.1,0.2 delta mains"))
            .Run();
        static string Axes(ResultRow row) => Invariant($"{row.Policy} {row["s.count"]} {row["s.q"]}{row["s.delta"]}");
        Assert.Equal(
            ["pra 2 0.1", "pra 2 0.2", "pra 3 0.1", "pra 3 0.2", "max-age 2 ", "max-age 3 "],
            rows.AllOf("weighted_aoi").Select(Axes)
        );
        Assert.Equal(["s1", "s2", "s3"], rows.Select(row => row.Node).OfType<string>().Distinct());
    }

    [Fact]
    public void A_cycle_that_only_a_calm_start_finds_is_not_ok()
    {
        NodeGroup sensors = Node("s", NodeKind.Sensor, "count 2 q 1 age-threshold 5");
        ResultTable rows = Point("policy pra slots 1e4 replicas 2").WithNode(sensors).Run();
        Assert.NotEqual(Status.Ok, rows.Of("weighted_aoi").Status);
    }
}
