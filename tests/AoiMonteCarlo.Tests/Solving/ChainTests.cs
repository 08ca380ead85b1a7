using AoiMonteCarlo.Storage;
using AoiMonteCarlo.Tests.Formulas;
using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Solving;

/// <summary>The general chains against a separate solver, closed forms and the tuned chains.</summary>
public class ChainTests
{
    // The table has seven digits.
    private const double TableRounding = 5e-7;

    [Theory]
    [MemberData(nameof(StudyTests.Studies), MemberType = typeof(StudyTests))]
    public void A_study_is_solved_to_the_digits_of_its_table(string study)
    {
        foreach (
            var sameRun in Repository
                .Table("studies.csv")
                .Where(row => row["scenario"] == study)
                .GroupBy(row => row["set"])
        )
        {
            ResultTable rows = Point(sameRun.Key.Replace('=', ' '), ScenarioFile.Load(StudyTests.PathOf(study)))
                .Solve();
            foreach (var exact in sameRun)
            {
                ResultRow row = rows.Single(row =>
                    (row.Policy, row.Metric, row.Node ?? "") == (exact["policy"], exact["metric"], exact["node"])
                );
                bool needsEveryWait = sameRun.Key == "s.buffer=fcfs" && row.Metric != "queue";
                Assert.Equal(needsEveryWait ? Status.Unsupported : Status.Ok, row.Status);
                Assert.Equal(1, (row.Mean ?? row.Theory).Value / exact.Number("exact"), TableRounding);
            }
        }
    }

    [Theory]
    [InlineData("p = 1", "channel collision")]
    [InlineData("p = '0.6 + i/10'", "channel collision")]
    [InlineData("p = 0.9", "channel_capacity 2 policy pra,randomized,round-robin")]
    [InlineData("snr_db = '5*i'\nthreshold_db = -5\nq = 0.7", "channel rayleigh policy pra")]
    public void Sensors_on_mains_power_meet_their_closed_forms(string keys, string settings)
    {
        var rows = Solve($"policy = ['pra', 'round-robin', 'randomized', 'max-age']{Sensor}count = 3\n{keys}", settings)
            .Where(row => row.Theory is not null)
            .ToList();

        Assert.True(rows.Count >= 10);
        Assert.All(rows, row => row.IsExactly(row.Theory.Value));
    }

    [Fact]
    public void Three_senders_under_fading_succeed_together_as_they_do_in_a_run()
    {
        Experiment experiment = Toml(
            $"policy = 'pra'\nchannel = 'rayleigh'\nslots = 5e4\n[terms]\nk = 'sum_over(s, delivered)'\n"
                + $"[metrics]\nall = 'k == 3'\ntwo = 'k == 2'"
                + $"{Sensor}count = 3\nq = 1\nsnr_db = '4*i'\nthreshold_db = '-5 - i'"
        );
        ResultTable exact = experiment.Solve();

        Assert.All(experiment.Run().AllOf("all", "two"), row => row.Meets(exact.Of(row.Metric).Mean.Value));
    }

    [Theory]
    [InlineData(
        "dpp-aoi",
        "data.score = 'success*queue'\nsensor.score = 'success*v*age'",
        "lambda 0.3 delta 0.7 v 0.7"
    )]
    [InlineData(
        "dpp-aoi",
        "data.score = 'success*queue'\nsensor.score = 'success*v*age'",
        "lambda 0.1 delta 0.92 v 3.1"
    )]
    [InlineData("pra", "data.send = 'coin(q1)'\nsensor.send = 'coin(q2)'", "lambda 0.2 delta 0.6 q2 0.61 p_both 0.1")]
    public void A_built_in_policy_typed_out_has_the_tuned_chains_values(string builtIn, string rules, string settings)
    {
        var rows = Solve(
                $"policy = ['own', '{builtIn}']\nage_thresholds = 4\nquantiles = 0.9\n[policies.own]\n{rules}",
                settings
            )
            .ToLookup(row => row.Policy);
        var tuned = rows[builtIn].ToDictionary(row => row.Key);

        Assert.All(rows["own"], row => row.IsExactly(tuned[row.Key].Mean.Value, share: 2e-6));
    }

    [Fact]
    public void A_typed_metric_beside_a_tuned_chain_is_solved_and_changes_no_other_row()
    {
        const string settings = "policy pra,dpp-aoi,dpp-paoi,dpp-energy lambda 0.3 v 2 battery_capacity 2";
        ResultTable rows = Solve("[metrics]\nsensor.again = 'age'", settings);

        Assert.Equal(Point(settings).Solve().Cells(), rows.Where(row => row.Metric != "again").Cells());
        Assert.All(rows.AllOf("again").Zip(rows.AllOf("aoi")), pair =>
            pair.First.IsExactly(pair.Second.Mean.Value, 1e-6)
        );
    }

    [Theory]
    [InlineData("empty", 0.3 / 0.8 + 0.7 / 0.2)]
    [InlineData("loaded", 1 / 0.8)]
    public void Where_chance_chooses_among_closed_classes_the_value_is_their_average(string start, double age)
    {
        const string link =
            "[state]\nt = { start = 0, next = '1' }\n"
            + "good = { start = 0, loaded = 1, next = 'good or (t == 0 and coin(0.3))' }";

        Solve($"policy = 'max-age'\nstart = '{start}'\n{link}{Sensor}p = 'if(good, 0.8, 0.2)'")
            .Of("aoi")
            .IsExactly(age);
    }

    [Fact]
    public void Ages_that_are_compared_do_not_meet_at_the_cut_off()
    {
        ResultTable rows = Solve(
            $"[policies.oldest]\nsend = 'age == max_over(s, age)'{Sensor}count = 2\np = 0.5\nstart_age = 'i'"
        );

        rows.Of("weighted_aoi").IsExactly(3);
    }

    [Fact]
    public void A_rare_jump_and_a_far_threshold_are_not_cut_off()
    {
        ResultTable rows = Solve(
            "policy = 'max-age'\n[state]\ntimer = { start = 0, next = 'if(timer > 0, timer - 1, 1000*coin(1e-10))' }\n"
                + $"[metrics]\nleft = '1e6*timer'\ns.old = {{ value = 'age', when = 'age > 100' }}{Sensor}p = 0.5"
        );

        rows.Of("left").IsExactly(1e6 * 500_500 / (1e10 + 1000));
        rows.Of("old").IsExactly(102);
    }

    [Fact]
    public void A_variable_that_is_set_once_keeps_its_whole_value()
    {
        const string state = "[state]\nx = { start = 0, next = 'if(x, x, 70 + 30*coin(0.5))' }";

        Solve($"policy = 'max-age'\n{state}\n[metrics]\nhigh = 'x*x > 6000'{Sensor}").Of("high").IsExactly(0.5);
    }

    [Fact]
    public void Cycles_that_stand_still_out_of_balance_are_not_believed()
    {
        // The value is that of state reduction, and of a separate solver.
        ResultTable rows = Solve(
            "policy = 'optimal'\nminimize = 's1.age + 5*s1.send + 2*s2.age*(1 + s2.delivered) + (s3.age > 6) + s3.send'"
                + $"{Sensor}count = 3\np = 'pick(i, 0.8, 0.9, 0.6)'"
        );

        rows.AllOf("aoi").Last().IsExactly(8.0127095, 1e-6);
    }

    [Fact]
    public void Results_do_not_depend_on_the_threads()
    {
        string scenario = $"policy = ['whittle', 'optimal']{Sensor}count = 3\np = '0.6 + i/10'";

        Assert.Equal(Solve(scenario, "threads 1").Cells(), Solve(scenario, "threads 3").Cells());
    }
}
