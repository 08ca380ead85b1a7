using System.Text.Json;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Statistics;

public class EdgeValueTests : Workspace
{
    [Theory]
    [InlineData("--delta 0")]
    [InlineData("--policy pra --q2 0")]
    public void A_silent_sensor_has_an_unstable_age_and_no_peak(string options)
    {
        static string Text(JsonElement row, string column) => row.GetProperty(column).GetString();

        using JsonDocument json = JsonDocument.Parse(
            Aoimc($"run {options} --slots 1e4 --format json").Succeeded().Output
        );
        var rows = json.RootElement.EnumerateArray().ToLookup(row => Text(row, "metric"));
        Assert.All(rows["aoi"], row => Assert.Equal("unstable", Text(row, "status")));
        Assert.All(rows["peak_aoi"], row => Assert.Equal("no_events", Text(row, "status")));
        Assert.All(rows["peak_aoi"], row => Assert.Equal(JsonValueKind.Null, row.GetProperty("mean").ValueKind));
        Assert.All(rows["queue"], row => Assert.Equal("ok", Text(row, "status")));
    }

    [Fact]
    public void An_age_that_only_grows_is_summed_exactly_far_past_32_bits()
    {
        ResultRow aoi = Point("policy dpp-aoi delta 0 warmup 0 slots 2e7 replicas 2").Run().Of("aoi");
        Assert.Equal(10_000_000.5, aoi.Mean.Value, 1e-6);
    }

    [Theory]
    [InlineData("lambda 0", "queue", 0)]
    [InlineData("lambda 0", "throughput", 0)]
    [InlineData("delta 1 lambda 0.3", "battery_nonempty", 1)]
    [InlineData("lambda 0.3", "drop_probability", 0)]
    [InlineData("lambda 0 delta 1 p2-alone 1 q2 1", "aoi", 1)]
    [InlineData("lambda 0.4 delta 1 q2 1 p1-alone 1 p1-together 1 p2-alone 1 p2-together 1", "peak_aoi", 1)]
    [InlineData("lambda 0.4 delta 0 p1-alone 1", "delay", 1)]
    public void A_value_that_the_parameters_force_is_exact(string point, string metric, double value)
    {
        var rows = Point(point + " slots 1e4").Run().AllOf(metric);
        Assert.All(rows, row =>
        {
            Assert.Equal(Status.Ok, row.Status);
            Assert.Equal((value, value, value), (row.Mean.Value, row.CiLow.Value, row.CiHigh.Value));
        });
    }

    [Fact]
    public void Corners_of_the_model_give_no_NaN_and_no_sound_interval_misses_widely()
    {
        const string policies = "policy pra,dpp-aoi,dpp-paoi,dpp-energy v 0,2";
        const string rates = "lambda 0,0.3,1 delta 0,0.4,1 q2 0,1";
        const string channels = "p1-alone 1 p1-together 0,1 p2-alone 1 p2-together 0,1";
        const string length = "slots 2e4 replicas 16 warmup 2e4";
        Experiment corners = Point($"{policies} {rates} {channels} queue-capacity 2,inf {length}");

        string[] onlySolved = ["service_rate", "max_stable_lambda", "mpr_strength"];
        ResultTable simulated = corners.Run();
        var solved = corners.Solve().Where(row => !onlySolved.Contains(row.Metric));
        Assert.NotEmpty(simulated);
        Assert.Equal(simulated.Select(row => (row.Point, row.Key)), solved.Select(row => (row.Point, row.Key)));
        foreach (var (run, exact) in simulated.Zip(solved))
        {
            var numbers = run.Info.Columns.All.Select(column => column.Value(run)).OfType<double>();
            Assert.All(numbers, number => Assert.True(double.IsFinite(number)));
            if (run.Status != Status.Ok || exact.Status == Status.Unsupported)
                continue;

            // A wide miss is one by three whole intervals. An interval of no width still needs room for rounding.
            double miss = Math.Abs(run.Mean.Value - (exact.Mean ?? double.NaN));
            double? allowed = 3 * (run.CiHigh - run.CiLow) + 1e-9;
            Assert.True(miss <= allowed, string.Join('\n', new[] { run, exact }.Cells()));
        }
    }

    [Fact]
    public void An_unstable_point_has_no_theory_or_bounds_and_the_sweep_goes_on()
    {
        // The default channel serves at most 0.95 packets a slot.
        static bool Overloaded(ResultRow row) => (double)row["lambda"] > 0.95;

        ResultTable rows = Point("lambda 0.96,0.3 slots 1e4").Run();
        Assert.All(rows.AllOf("queue", "delay"), row =>
            Assert.Equal(Overloaded(row) ? Status.Unstable : Status.Ok, row.Status)
        );
        Assert.All(rows.Where(Overloaded), row => Assert.Null(row.Theory ?? row.LowerBound ?? row.UpperBound));
    }

    [Fact]
    public void Under_random_access_the_age_is_judged_on_its_own_when_the_queue_is_unstable()
    {
        ResultTable rows = Point("policy pra q2 1 lambda 0.9 slots 1e5").Run();
        Assert.Equal((Status.Unstable, Status.Ok), (rows.Of("queue").Status, rows.Of("aoi").Status));
        rows.Of("aoi").Meets(1 / (0.6 * 0.41));
    }
}
