using AoiMonteCarlo.Storage;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Formulas;

/// <summary>Studies from the literature, against the exact values of a separate solver.</summary>
public class StudyTests : Workspace
{
    // A smaller value is too rare to simulate.
    private const double Rarest = 1e-6;

    // The table has seven digits.
    private const double TableRounding = 5e-7;

    private static readonly List<Dictionary<string, string>> Exact = Repository.Table("studies.csv");

    public static TheoryData<string> Studies => [.. Exact.Select(row => row["scenario"]).Distinct()];

    public static string PathOf(string study) => Repository.Data($"studies/{study}.toml");

    [Theory]
    [MemberData(nameof(Studies))]
    public void A_study_meets_its_exact_values(string study)
    {
        var wanted = Exact.Where(row => row["scenario"] == study && row.Number("exact") >= Rarest);
        foreach (var sameRun in wanted.GroupBy(row => row["set"]))
        {
            ResultTable rows = Point(sameRun.Key.Replace('=', ' '), ScenarioFile.Load(PathOf(study))).Run();
            foreach (var exact in sameRun)
            {
                ResultRow row = rows.Single(row =>
                    (row.Policy, row.Metric, row.Node ?? "") == (exact["policy"], exact["metric"], exact["node"])
                );
                Assert.Equal(Status.Ok, row.Status);
                row.Meets(exact.Number("exact"), errors: 4, slack: TableRounding);
            }
        }
    }

    [Theory]
    [InlineData("own-dpp", "for-age", "dpp-aoi")]
    [InlineData("own-dpp", "for-peak", "dpp-paoi")]
    [InlineData("threshold-aloha", "own", "pra")]
    public void A_built_in_policy_typed_out_gives_its_numbers_replica_by_replica(
        string study,
        string typed,
        string builtIn
    )
    {
        List<string> Raw(string policy)
        {
            string options = $"--policy {policy} --warmup 1000 --slots 1e5 --estimator plain --raw @{policy}.parquet";
            Aoimc($"run {options}", PathOf(study)).Succeeded();
            var rows = Duck.Query($"SELECT replica, metric, node, value FROM '{In(policy + ".parquet")}'");
            return [.. rows.Select(row => string.Join(' ', row))];
        }

        Assert.Equal(Raw(builtIn), Raw(typed));
    }

    [Theory]
    [InlineData("collision", "max-weight", "score = 'sqrt(weight*p) * age'")]
    [InlineData("rayleigh", "dpp-aoi", "score = 'success * weight * v * age'")]
    [InlineData("collision", "round-robin", "send = 'turn == i'")]
    public void A_networks_policy_typed_out_gives_its_numbers(string channel, string builtIn, string rule)
    {
        ResultTable rows = Toml(
                $$"""
                policy = ["own", "{{builtIn}}"]
                channel = "{{channel}}"
                warmup = 0
                slots = 2000
                estimator = "plain"
                state.turn = { start = 1, next = "mod(turn, n) + 1" }
                policies.own.{{rule}}
                [[node]]
                name = "s"
                kind = "sensor"
                count = 5
                delta = 0.3
                p = "1/sqrt(i)"
                weight = "exp(i/3)"
                snr_db = "2*i"
                """
            )
            .Run();
        Assert.Equal(MeansOf(builtIn), MeansOf("own"));

        IEnumerable<double?> MeansOf(string policy) => rows.Where(row => row.Policy == policy).Select(row => row.Mean);
    }

    [Theory]
    [InlineData("")]
    [InlineData(
        "node = [{ name = 'd', kind = 'data', lambda = 0.3, queue_capacity = 2 }, { name = 's', kind = "
            + "'sensor', delta = 0.3 }]"
    )]
    public void Built_in_metrics_typed_out_are_the_same_and_change_no_other_row(string nodes)
    {
        const string metrics = """
            [metrics]
            sensor.my_aoi = "age"
            sensor.my_peak_aoi = { value = "age", when = "next.age == 1" }
            sensor.my_battery_nonempty = "battery > 0"
            data.my_throughput = "queue + arrived - dropped - next.queue"
            data.my_drop_probability = { value = "dropped", when = "arrived" }
            my_share_both = "senders == 2"
            """;
        string scenario =
            $"policy = 'pra'\nqueue_capacity = 2\nwarmup = 500\nslots = 2e4\nage_thresholds = 3\n{nodes}\n";
        ResultTable plain = Toml(scenario).Run();
        ResultTable rows = Toml(scenario + metrics).Run();
        Assert.Equal(plain.Cells(), rows.Take(plain.Count).Cells());
        Assert.Equal(6, rows.Count - plain.Count);
        Assert.All(rows.Skip(plain.Count), typed =>
            Assert.Equal(plain.Of(typed.Metric[3..]).Mean.Value, typed.Mean.Value, 1e-3)
        );
    }

    [Fact]
    public void The_best_few_nodes_are_the_best_set()
    {
        const string scenario = """
            channel = "rayleigh"
            max_senders = 3
            warmup = 0
            slots = 2000
            policies.few.score = "min(age, 4) - 1 - mod(i, 2)"
            policies.sets.score = "min(age, 4) - 1 - mod(i, 2) + 0*success"
            node = [{ name = "s", kind = "sensor", count = 7, delta = 0.3 }]
            """;
        var means = Toml(scenario).Run().ToLookup(row => row.Policy, row => row.Mean);
        Assert.Equal(means["sets"], means["few"]);
    }

    [Fact]
    public void A_typed_metric_takes_controls_a_precision_and_paired_differences()
    {
        const string settings =
            "policy wait,dpp-aoi against dpp-aoi slots 1e4 precision 1% target squared_age quantiles 0.9";
        ResultRow[] rows = [.. Point(settings, ScenarioFile.Load(PathOf("wait-for-age"))).Run().AllOf("squared_age")];
        Assert.All(rows, row => Assert.InRange(row.HalfWidth() / row.Mean.Value, 0.002, 0.01));
        Assert.All(rows, row => Assert.Equal("control", row["method"]));
        Assert.Equal(rows[0].Mean - rows[1].Mean, rows[0].DiffMean);
        Assert.True(rows[0].DiffHigh < 0);
    }

    [Fact]
    public void Another_draw_metric_or_policy_changes_no_number()
    {
        Experiment study = Point(
            "warmup 100 slots 5000 policy threshold",
            ScenarioFile.Load(PathOf("incorrect-information"))
        );
        Experiment more = study
            .WithTerm("aside", "coin(0.5)")
            .WithVariable("other", "0", "uniform() + aside")
            .WithMetric("further", "other + coin(0.1)")
            .WithPolicy(Policy.FromFormulas("chance", ("send", "coin(0.5)")));
        Assert.Subset(
            more.With("policy", "chance,threshold").Run().Cells().ToHashSet(),
            study.Run().Cells().ToHashSet()
        );
    }
}
