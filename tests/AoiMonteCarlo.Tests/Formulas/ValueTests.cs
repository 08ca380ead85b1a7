using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Plots;
using AoiMonteCarlo.Plots.Charts;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Formulas;

/// <summary>Parameters, values that are formulas, and the <c>point</c> strings that they give.</summary>
public class ValueTests : Workspace
{
    private const string Quick = "slots = 200\nwarmup = 0\nreplicas = 2\n";
    private const string Sensors = "\n[[node]]\nname = 's'\nkind = 'sensor'\n";

    [Theory]
    [InlineData("lambda = '1/2'", "lambda = 0.5")]
    [InlineData("lambda = 'x/4'\nparameters.x = 2", "lambda = 0.5")]
    [InlineData("policy = 'pra'\ndelta = 0.75\nq2 = 'δ - 0.25'", "policy = 'pra'\ndelta = 0.75\nq2 = 0.5")]
    [InlineData("p1_together = 'p1_alone/2'", "p1_together = 0.475")]
    [InlineData("battery_capacity = '1/0'\nqueue_capacity = '0.1*30'", "queue_capacity = 3")]
    [InlineData(
        Sensors + "count = 10\nq = '5/n'\nage_threshold = '2.2*n'\np = 'i/i'",
        Sensors + "count = 10\nq = 0.5\nage_threshold = 22"
    )]
    [InlineData("metrics.x = 'sensor.age * k'\nparameters.k = 2\nstate.y = { start = 0, next = 'senders' }", "")]
    [InlineData("policies.a.send = 'COIN( q )&&1'", "policies.a.send = 'coin(q) and 1'\nterms.unread = 5")]
    public void These_are_the_same_points(string one, string other) => Assert.Equal(Ids(other), Ids(one));

    [Theory]
    [InlineData("send = 't'", "send = 'not t'")]
    [InlineData("k = 1", "k = 2")]
    [InlineData("t = 'z > k'", "t = 'z >= k'")]
    [InlineData("start = 0", "start = 1")]
    [InlineData("next = 'senders'", "next = 'senders + 1'")]
    public void Whatever_can_change_what_the_nodes_do_makes_another_point(string part, string changed)
    {
        const string scenario =
            "parameters.k = 1\nterms.t = 'z > k'\nstate.z = { start = 0, next = 'senders' }\npolicies.a.send = 't'";
        Assert.NotEqual(Ids(scenario), Ids(scenario.Replace(part, changed)));
    }

    [Fact]
    public void An_axis_multiplies_only_the_points_that_read_it()
    {
        const string scenario = """
            policy = ["wait", "weigh", "pra"]
            v = [1, 2, 3]
            parameters = { gamma = "2:1:5", half = "gamma/2", unread = [1, 2] }
            state.sensor.z = { start = "unread", next = "z" }
            policies.wait.send = "sensor.age >= 2*half"
            policies.weigh.score = "v"
            """;
        Write("s.toml", Quick + scenario);
        Outcome run = Aoimc("run @s.toml --format csv --metric aoi");
        string[] expected =
        [
            "wait 2 1 ",
            "wait 3 1.5 ",
            "wait 4 2 ",
            "wait 5 2.5 ",
            "weigh   1",
            "weigh   2",
            "weigh   3",
            "pra   ",
        ];
        Assert.Equal(expected, run.Rows.Select(row => $"{row["policy"]} {row["gamma"]} {row["half"]} {row["v"]}"));
        Assert.Contains("unread has no effect", run.Errors);
    }

    [Fact]
    public void A_parameter_that_only_a_metric_reads_has_rows_of_its_own_under_one_point_string()
    {
        Write("s.toml", Quick + "policy = 'pra'\nparameters.k = [1, 2]\nmetrics.x = 'k * sensor.age'");
        var rows = Aoimc("run @s.toml --out @a.parquet --format csv --metric x").Rows;
        Assert.Equal((rows[0]["point"], 2 * rows[0].Number("mean")), (rows[1]["point"], rows[1].Number("mean")));
        Assert.Equal(rows, Aoimc("show @a.parquet --format csv --metric x").Rows);
    }

    [Fact]
    public void A_value_follows_its_axes_and_is_null_where_nodes_differ()
    {
        ResultTable rows = Toml(
                $"{Quick}policy = 'pra'\nmetrics.s.own_p = 'p'{Sensors}count = [2, 4]\nq = ['1/n', 0.25]\np = 'i/n'"
            )
            .Run();
        var points = rows.AllOf("weighted_aoi").Select(row => (row["s.count"], row["s.q"], row["s.p"]));
        Assert.Equal([(2L, 0.5, null), (2L, 0.25, null), (4L, 0.25, null)], points);
        Assert.Equal([0.25, 0.5, 0.75, 1], rows.AllOf("own_p")[^4..].Select(row => row.Mean));
    }

    [Theory]
    [InlineData(
        "lambda = 0.79\n",
        "q1 1 q2 0.499 p1_alone 0.95 p_both 0.63*0.41 sensor.p 0.924 data.weight 1 n 2 max_senders 2 sensor.wait 0"
    )]
    [InlineData("channel = 'rayleigh'\n", "p2_together 0.408885 threshold2_db -1 data.snr_db 12")]
    [InlineData(
        "channel = 'rayleigh'" + Sensors + "count = 4\n",
        "s1.p 0.92364 s3.i 3 s2.q 1/4 sensor.count 4 data.count 0 1/s1.battery 0 s1.delta 1 v 200"
    )]
    public void A_value_that_was_not_given_reads_as_its_default(string scenario, string namesAndValues)
    {
        string[][] pairs = [.. namesAndValues.Split(' ').Chunk(2)];
        Experiment experiment = Point("policy dpp-aoi", Toml(Quick + scenario));
        experiment = pairs
            .Index()
            .Aggregate(experiment, (sofar, pair) =>
                sofar.WithMetric($"m{pair.Index}", $"{pair.Item[0]} - {pair.Item[1]}")
            );
        Assert.All(experiment.Run().TakeLast(pairs.Length), row => Assert.Equal(0, row.Mean.Value, 1e-6));
    }

    [Theory]
    [InlineData(
        Sensors + "count = [10, 3, 20]\nq = '4.69/n'",
        "line 6, column 6",
        "1.56333333333 at the point s.count = 3"
    )]
    [InlineData(Sensors + "count = '5:9'\nage_threshold = '2.2*n'", "13.2 at the point s.count = 6", "whole number")]
    [InlineData(Sensors + "count = 3\np = 'i/2'", "1.5 for s3")]
    [InlineData("metrics.x = 's3.age'" + Sensors + "count = [4, 2]", "no such node where s.count is 2")]
    [InlineData(Sensors + "count = 'n'", "s.count -> s.count")]
    [InlineData("delta = 'x'\nparameters.x = '1 - delta'", "cycle")]
    [InlineData("delta = [0.2, 0.5, 0.8]\nlambda = '1/(10*delta - 5)^2'", "Infinity at the point delta = 0.5")]
    [InlineData("lambda = 'sensor.age/9'", "needed before the run")]
    [InlineData("lambda = '0:1/4:1'", "'1/4' is not allowed")]
    [InlineData("q2 = 'best-aoi'\npolicies.a.send = 'coin(q)'", "needs a number")]
    public void A_value_that_fails_at_any_point_is_refused_first(string scenario, params string[] words)
    {
        Write("s.toml", scenario);
        Outcome refused = Aoimc("run @s.toml --out @a.parquet");
        Assert.Equal(2, refused.Code);
        Assert.All(words, word => Assert.Contains(word, refused.Errors));
        Assert.Equal(["s.toml"], Files);
    }

    [Fact]
    public void Set_overrides_parameters_and_keys_of_nodes()
    {
        Write("s.toml", $"{Quick}parameters.γ = 1\npolicies.a.send = 'age >= gamma'{Sensors}");
        var rows = Aoimc(
            "run @s.toml --set gamma=2,3 --set S.Count=2:2:4 --set s.start-age=i --format csv --metric weighted_aoi"
        ).Rows;
        Assert.Equal(["2 2", "2 3", "4 2", "4 3"], rows.Select(row => $"{row["s.count"]} {row["gamma"]}"));
        Aoimc("run @s.toml --set gama=2").Refused("--set", "Did you mean gamma?");
        Aoimc("run @s.toml --set t.p=1").Refused("--set", "no [[node]] table 't'");
        Aoimc("run @s.toml --set s.p=2").Refused("--set", "from 0 to 1");
        Aoimc("run @s.toml --set gamma").Refused("NAME=VALUES");
        Aoimc("run @s.toml --set gamma=1 --set gamma=2").Refused("twice");
        Aoimc("run @s.toml --gamma 2").Refused("--set gamma=");
    }

    [Fact]
    public void A_value_that_follows_the_horizontal_axis_keeps_its_points_on_one_curve()
    {
        ResultTable rows = Toml(
                $"{Quick}policy = 'pra'{Sensors}count = '3:6'\nq = ['1/n', '2/n']\nage_threshold = '2*n'"
            )
            .Run();
        Chart chart = ChartBuilder.Build(new Figure().Choices, [ResultSource.Of(rows)]);
        Assert.Equal(["s: q = 1/n", "s: q = 2/n"], chart.Curves.Select(curve => curve.Label));
    }

    private static string[] Ids(string scenario)
    {
        Grid grid = new(Toml(scenario + "\n#").Scenario, Mode.Run);
        return [.. Enumerable.Range(0, (int)grid.Count).Select(index => grid.IdAt(index))];
    }
}
