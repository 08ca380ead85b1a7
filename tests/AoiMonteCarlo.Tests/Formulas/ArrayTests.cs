using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage;
using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Formulas;

public class ArrayTests : Workspace
{
    private const string Arrays =
        "policy = 'max-age'\nslots = 2000\narrays.w = [4, 2, 1]\narrays.g = [[1, 2], [3, 4], [5, '1/4']]\n";

    [Fact]
    public void Keys_from_arrays_give_the_rows_of_the_same_values_typed_out_and_need_no_formula_in_the_loop()
    {
        string nodes =
            $"policy = 'max-weight'\nslots = 2000\n[arrays]\np = [0.25, 0.5, 0.75]\nW = [3, 2, 1, 9]{Sensor}";
        Experiment fromArrays = Toml(nodes + "count = 'length(p)'\np = 'p'\nweight = 'w'");
        Assert.Equal(Toml(nodes + "count = 3\np = 'i/4'\nweight = '4 - i'").Run().Cells(), fromArrays.Run().Cells());
        Assert.Null(new Grid(fromArrays.Scenario, Mode.Run).Blocks[0].Program);
    }

    [Fact]
    public void A_policy_from_a_table_is_the_policy_that_it_lists()
    {
        const string model = $"{Sensor}p = 0.6\ndelta = 0.3\nbattery_capacity = 2";
        Experiment listed = Toml($"policies.own.send = 'table[min(age, 4), battery + 1]'{model}")
            .WithArray(
                "table",
                new double[,]
                {
                    { 0, 0, 0 },
                    { 0, 0, 1 },
                    { 0, 0, 1 },
                    { 0, 1, 1 },
                }
            );
        Experiment typed = Toml($"policies.own.send = 'age >= pick(battery + 1, 9, 4, 2)'{model}");
        listed.Solve().Of("aoi").IsExactly(typed.Solve().Of("aoi").Mean.Value);
        const string run = "slots 5000 warmup 100";
        Assert.Equal(Point(run, typed).Run().Select(row => row.Mean), Point(run, listed).Run().Select(row => row.Mean));
    }

    [Theory]
    [InlineData("[[0.9, 0.1, 0], [0, 0.8, 0.2], [0.4, 0, 0.6]]", "P[c, :]")]
    [InlineData("'[.9 0 .4; .1 .8 0; 0 .2 .6]'", "P[:, c]")]
    public void A_transition_matrix_gives_a_Markov_chain(string matrix, string row)
    {
        string chain = $"arrays = {{ P = {matrix}, k = '2:2:6' }}\nstate.c = {{ start = 1, next = 'choice({row})' }}\n";
        Experiment experiment = Toml($"policy = 'max-age'\nslots = 2e4\n{chain}metrics.x = 'k[c]'{Sensor}");
        experiment.Solve().Of("x").IsExactly((2 * 4 + 4 * 2 + 6 * 1) / 7.0);
        experiment.Run().Of("x").Meets((2 * 4 + 4 * 2 + 6 * 1) / 7.0);
    }

    [Fact]
    public void A_chain_follows_an_age_to_the_last_entry()
    {
        Experiment steep = Toml($"policy = 'max-age'\nmetrics.s.x = 'cost[min(age, length(cost))]'{Sensor}p = 0.5");
        steep.WithArray("cost", [.. new double[40], 1L << 40]).Solve().Of("x").IsExactly(1);
    }

    [Theory]
    [InlineData("w[age]", "w takes a whole index from 1 to 3, and got ")]
    [InlineData("g[1, 1 + (age > 2)/2]", "g takes a whole column from 1 to 2, and got 1.5")]
    [InlineData("if(age > 3, w[4], 0)", "w takes a whole index from 1 to 3, and got 4")]
    public void An_index_that_leaves_its_range_in_the_run_is_invalid(string formula, string cause)
    {
        Experiment experiment = Toml($"{Arrays}metrics.s.x = '{formula}'{Sensor}p = 0.5");
        experiment.Run().Of("x").Is(Status.Invalid, cause);
        experiment.Solve().Of("x").Is(Status.Invalid, cause);
    }

    [Theory]
    [InlineData("metrics.s.x = 'if(i <= 3, w[i], 0) * age'")]
    [InlineData("metrics.s.x = { value = 'w[i]', when = 'i < 4' }")]
    [InlineData("metrics.s.x = 'age <= 3 and w[age]'")]
    public void An_index_counts_only_in_a_chosen_branch(string metric) =>
        Assert.DoesNotContain(Toml($"{Arrays}{metric}{Sensor}count = 4").Run(), row => row.Status == Status.Invalid);

    [Theory]
    [InlineData("", "weight = 'w'", "w takes a whole index from 1 to 3, and gets 4 for s4")]
    [InlineData("", "weight = 'w[i - 1]'", "gets 0 for s1")]
    [InlineData("metrics.x = 'sum_over(s, g[i, 1] * age)'", "", "g takes a whole row from 1 to 3, and gets 4 for s4")]
    [InlineData("parameters.k = '1:0.5:3'\nmetrics.s.x = 'w[k] * age'", "", "gets 1.5 at the point k = 1.5")]
    [InlineData("metrics.s.x = 'g[min(age, 3), i]'", "", "g takes a whole column from 1 to 2, and gets 3 for s3")]
    [InlineData("", "weight = 'g'", "takes two indices")]
    [InlineData("", "weight = 'w(1)'", "Write: weight = 'w[1]'")]
    [InlineData("", "weight = 'g[1][2]'", "Write: weight = 'g[1, 2]'")]
    [InlineData("metrics.s.x = 'w * age'", "count = 3", "Write: metrics.s.x = 'w[i] * age'")]
    [InlineData("metrics.s.x = 'w[1, 1]'", "", "takes one index")]
    [InlineData("metrics.s.x = 'g[1, :]'", "", "only choice takes a whole row")]
    [InlineData("metrics.s.x = 'ww[1]'", "", "no array 'ww'. Did you mean w?")]
    [InlineData("metrics.s.x = 'length(age)'", "", "name of an array")]
    [InlineData("parameters.w = 1", "", "given twice")]
    [InlineData("arrays.z = [[1, 2], [3]]", "", "a list of 2 numbers")]
    [InlineData("arrays.z = []", "", "from 1 to 1000000")]
    [InlineData("arrays.z = [nan]", "", "an entry is a number")]
    [InlineData("arrays.z = 'z.csv'", "", "no such file")]
    public void A_mistake_is_refused_before_the_run(string entry, string keys, string words)
    {
        string scenario = $"{Arrays}{entry}{Sensor}{(keys.StartsWith("count") ? "" : "count = 4")}\n{keys}";
        string message = Assert.Throws<ExperimentException>(() => new Grid(Toml(scenario).Scenario, Mode.Run)).Message;
        Assert.Matches(@"^s\.toml, line \d+, column \d+: " + Outcome.OneMessage, message);
        Assert.Contains(words, message);
    }

    [Fact]
    public void A_point_has_an_arrays_contents_and_a_file_keeps_them()
    {
        Write("s.toml", $"slots = 100\narrays.w = 'w.csv'\npolicies.own.send = 'age >= w[i]'{Sensor}count = 2");
        Write("w.csv", "2\n3\n");
        var first = Aoimc("run @s.toml --out @a.parquet --format csv").Rows;
        Write("w.csv", "wait;\n2,0;3\n");
        Assert.Contains("Nothing to do", Aoimc("run @s.toml --out @a.parquet").Errors);
        Write("w.csv", "2\n4\n");
        Assert.NotEqual(first[0]["point"], Aoimc("run @s.toml --format csv").Rows[0]["point"]);
        Aoimc("run @s.toml --out @a.parquet --append").Refused("array w is defined otherwise");
        Assert.Contains("[arrays]\nw = [2, 3]\n", Aoimc("show @a.parquet --scenario").Output);
    }

    [Theory]
    [InlineData("recorded-channel", "aoi", 2.133277, true)]
    [InlineData("own-links", "weighted_aoi", 20.17415, true)]
    [InlineData("random-links", "aoi", 2.011797, false)]
    [InlineData("estimation-error", "mse", 1.945525, false)]
    public void A_study_meets_its_exact_value(string study, string metric, double exact, bool hasChain)
    {
        Experiment experiment = ScenarioFile.Load(Repository.Data($"formulas/{study}.toml"));
        ResultRow run = Point(study == "random-links" ? "" : "slots 1e5", experiment).Run().Of(metric);
        Assert.Equal(Status.Ok, run.Status);
        run.Meets(exact, errors: 4);
        if (hasChain)
            experiment.Solve().Of(metric).IsExactly(exact, share: 5e-7);
    }

    [Fact]
    public void A_large_entry_that_a_draw_seldom_picks_is_flagged_or_allowed_for()
    {
        string cost = "arrays.w = [1, 1, 1, 1, 1, 1, 1, 1e6]\nmetrics.s.c = 'age*w[min(geometric(0.89), 8)]'";
        var rows = Toml($"policy = 'max-age'\nslots = 1e4\nseed = '1:8'\n{cost}{Sensor}p = 0.5").Run().AllOf("c");
        double exact = 2 * (1 + (1e6 - 1) * Math.Pow(0.11, 7));
        Assert.All(rows, row => Assert.True(row.Reason == "rare_event" || row.Covers(exact)));
    }
}
