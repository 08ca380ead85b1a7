using AoiMonteCarlo.Storage;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Formulas;

/// <summary>Formulas in result files: running again, resuming, appending and merging.</summary>
public class StoredFormulaTests : Workspace
{
    private const string Scenario = """
        slots = 500
        warmup = 50
        replicas = 4
        lambda = "delta/2"

        [parameters]
        gamma = [2, 3]

        [terms]
        flip = "coin(0.1)"

        [state]
        sensor.debt = { start = 0, loaded = 5, next = "max(debt + 0.2 - delivered, 0)" }

        [policies.wait]
        sensor.send = "age >= gamma or debt > 3"
        data.send = "flip or not sensor.send"

        [metrics]
        sensor.late = { value = "age > 3", when = "delivered" }
        """;

    private const string Run = "run @s.toml --out @a.parquet --format csv";

    public StoredFormulaTests() => Write("s.toml", Scenario);

    [Fact]
    public void A_result_file_holds_enough_to_run_it_again()
    {
        var rows = Aoimc(Run + " --set gamma=4,2^3").Rows;
        Write("again.toml", Aoimc("show @a.parquet --scenario").Succeeded().Output);
        Assert.Equal(rows, Aoimc("run @again.toml --format csv").Rows);
        Assert.Contains("Nothing to do", Aoimc("run @again.toml --out @a.parquet").Succeeded().Errors);
    }

    [Fact]
    public void A_table_may_be_laid_out_in_any_way_that_TOML_has()
    {
        const string other = """
            Slots = 500
            warmup = 50
            replicas = 4
            λ = "δ / 2"
            parameters.γ = "2,3"
            terms = { Flip = "COIN(.1)" }

            [metrics.sensor.late]
            value = "age>3"
            when = "delivered"

            [state]
            "sensor.debt".start = 0
            sensor.debt.loaded = 5
            sensor.debt.next = '''
                max(debt + 0.2 − delivered,
                    0)'''

            [policies]
            wait = { data.send = "flip | ~sensor.send", sensor = { send = "age ≥ γ || debt > 3" } }
            """;
        var rows = Aoimc(Run).Rows;
        Write("s.toml", other);
        Assert.Equal(rows, Aoimc("run @s.toml --format csv").Rows);
        Assert.Contains("Nothing to do", Aoimc(Run).Succeeded().Errors);
    }

    [Theory]
    [InlineData("age > 3", "age > 4", "metric late")]
    [InlineData("sensor.late =", "sensor.later =", "metric late")]
    [InlineData("[metrics]", "[metrics]\nmore = 1", "metric more")]
    [InlineData("coin(0.1)", "coin(0.2)", "flip")]
    [InlineData("start = 0", "start = 1", "debt")]
    [InlineData("debt > 3", "debt > 4", "policy wait")]
    public void A_file_whose_formulas_differ_is_refused_by_their_name(string part, string changed, string name)
    {
        Aoimc(Run).Succeeded();
        Aoimc("run @s.toml --shard 1/2 --out @1.parquet").Succeeded();
        Write("s.toml", Scenario.Replace(part, changed));
        Aoimc("run @s.toml --shard 2/2 --out @2.parquet").Succeeded();
        Aoimc(Run).Refused(name);
        Aoimc(Run + " --append").Refused(name);
        Aoimc("merge @1.parquet @2.parquet --out @all.parquet").Refused(name.Replace("metric late", "metric lat"));
    }

    [Fact]
    public void A_new_policy_is_appended_with_its_own_columns_even_over_an_unfinished_run()
    {
        var first = Aoimc(Run).Rows;
        Write(
            "s.toml",
            Scenario.Replace(
                "[parameters]",
                "[policies.chance]\nsend = 'coin(odds)'\n[parameters]\nodds = '0.01:0.01:0.9'"
            )
        );
        StopAfterSomePoints(Point("policy chance threads 1", ScenarioFile.Load(In("s.toml"))));
        Assert.InRange(Aoimc("show @a.parquet --format csv --metric aoi").Rows.Count, 3, 91);
        var second = Aoimc("run @s.toml --policy chance --format csv").Rows;

        Write("s.toml", Scenario.Replace("[parameters]", "[policies.third]\nsend = 'k'\n[parameters]\nk = 1"));
        var all = Aoimc(Run + " --append --policy third").Rows;
        Assert.Equal(all, Aoimc("show @a.parquet --format csv").Rows);
        Assert.Equal(first.Concat(second).Select(Essence), all.SkipLast(first.Count / 2).Select(Essence));
        Assert.Equal(("", "", "1"), (all[^1]["gamma"], all[^1]["odds"], all[^1]["k"]));

        static object Essence(Dictionary<string, string> row) =>
            (row["point"], row["gamma"], row.GetValueOrDefault("odds", ""), row["mean"]);
    }

    [Fact]
    public void A_key_whose_default_a_formula_read_cannot_be_appended_as_a_column()
    {
        Write(
            "s.toml",
            "slots = 10\nwarmup = 0\npolicies.own.send = 'coin(q)'\nnode = [{ name = 's', kind = 'sensor' }]"
        );
        Aoimc(Run).Succeeded();
        Aoimc(Run + " --append --set s.q=0.2").Refused("s.q");
    }

    [Fact]
    public void The_examples_in_the_docs_run()
    {
        foreach (string page in new[] { "README.md", "docs/formulas.md", "docs/tutorial.md" })
        {
            foreach (string example in File.ReadAllText(Path.Combine(Repository.Root, page)).Split("```toml").Skip(1))
            {
                Write("s.toml", example.Split("```")[0]);
                Assert.Contains(Aoimc("run @s.toml --slots 1e4 --format csv").Rows, row => row["status"] == "ok");
            }
        }
    }

    [Fact]
    [Trait("Category", "Long")]
    public void Solve_gives_what_it_can_and_marks_the_rest()
    {
        var rows = Aoimc("solve @s.toml --policy wait,pra --metric aoi,late --set gamma=2 --format csv").Rows;
        Assert.Equal(["unsupported", "unsupported", "ok", "ok"], rows.Select(row => row["status"]));
        Aoimc(Run + " --policy wait,pra").Succeeded();
        Aoimc("plot @a.parquet --y aoi,late --x policy --where gamma=2 --overlay exact --out @a.svg").Succeeded();
    }

    [Theory]
    [InlineData("age")]
    [InlineData("n")]
    [InlineData("min")]
    [InlineData("state")]
    [InlineData("set")]
    [InlineData("start_age")]
    public void A_parameter_of_a_policy_in_CSharp_keeps_a_name_that_formulas_now_have(string name)
    {
        Policy own = Policy.FromTwoNodeRule("score", setup => slot => (true, slot.Age >= setup[name]), (name, 1));
        Write("own.toml", $"slots = 100\nwarmup = 0\n{name} = [2, 3]\nmetrics.sensor.read = '{name}'");
        ResultFile.Run(ScenarioFile.Load(In("own.toml"), new Experiment().WithPolicy(own)), In("a.parquet"));
        var rows = ResultFile.Load(In("a.parquet")).AllOf("read");
        Assert.Equal([(2.0, 2.0), (3.0, 3.0)], rows.Select(row => ((double)row[name], row.Mean.Value)));
    }

    [Theory]
    [InlineData("next", "next.age")]
    [InlineData("my-node", "my-node.age")]
    [InlineData("my-node", "sum_over(my-node, age)")]
    [InlineData("my-node", "my_node.age")]
    [InlineData("sensor", "sensor.age")]
    [InlineData("S1", "s1.age")]
    [InlineData("age", null)]
    [InlineData("min", null)]
    [InlineData("and", null)]
    public void Any_node_name_runs_and_only_a_formula_that_is_unclear_is_refused(string name, string unclear)
    {
        string nodes = $"node = [{{ name = '{name}', kind = 'sensor' }}, {{ name = 's', kind = 'sensor', count = 2 }}]";
        Write(
            "s.toml",
            $"slots = 100\nwarmup = 0\n{nodes}\npolicies.own.score = 'age'\nmetrics.x = "
                + $"'{(unclear is null ? name + ".age" : "s2.age")}'"
        );
        Assert.Contains(Aoimc(Run).Rows, row => row["node"] == name);
        Assert.Contains("Nothing to do", Aoimc(Run).Succeeded().Errors);
        if (unclear is null)
            return;

        Write("s.toml", $"{nodes}\nmetrics.x = '{unclear}'");
        Assert.Contains("Rename the node.", Aoimc("run @s.toml").Errors);
    }

    private void StopAfterSomePoints(Experiment experiment)
    {
        using CancellationTokenSource stop = new();
        StopOnceAnyIsDone progress = new(stop);
        Assert.ThrowsAny<OperationCanceledException>(() =>
            ResultFile.Run(experiment, In("a.parquet"), ExistingFile.Append, progress, stop.Token)
        );
    }

    private sealed class StopOnceAnyIsDone(CancellationTokenSource stop) : IProgress<RunProgress>
    {
        public void Report(RunProgress value)
        {
            if (value.PointsDone > 0)
                stop.Cancel();

            // Reports are a tenth of a second apart, so this makes each piece of work report.
            Thread.Sleep(110);
        }
    }
}
