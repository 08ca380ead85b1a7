using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Formulas;

/// <summary>A mistake is refused before any work, with its place, and any line that is proposed works.</summary>
public class MistakeTests : Workspace
{
    private const string Nodes = """

        [[node]]
        name = "s"
        kind = "sensor"
        count = 3
        [[node]]
        name = "d"
        kind = "data"
        """;

    [Fact]
    public void A_message_has_the_place_the_formula_a_mark_and_the_nearest_name()
    {
        string path = Write("s.toml", "[parameters]\ngamma = 2\n\n[policies.wait]\nsend = \"1 >= gama\"\n");
        Outcome refused = Aoimc("run @s.toml --out @a.parquet");
        string[] lines =
        [
            $"error: {path}, line 5, column 14: send: there is no name 'gama'. Did you mean gamma?",
            "    1 >= gama",
            "         ^^^^",
        ];
        Assert.Equal((2, ""), (refused.Code, refused.Output));
        Assert.Equal(lines, refused.ErrorLines());
        Assert.Equal(["s.toml"], Files);
    }

    [Theory]
    [InlineData("age = 3", "age == 3")]
    [InlineData("age > 2n", "age > 2*n")]
    [InlineData("coin(p(1-p))", "coin(p*(1-p))")]
    [InlineData("age > 2n(1 - p) + (i)(3)", "age > 2*n*(1 - p) + (i)*(3)")]
    [InlineData("1 if age > 3 else 0", "if(age > 3, 1, 0)")]
    [InlineData("max(0, 1 if age = 3 else 2 if i > 1 else 0)", "max(0, if(age == 3, 1, if(i > 1, 2, 0)))")]
    [InlineData("age > 3 ? 1 : coin(p)", "if(age > 3, 1, coin(p))")]
    [InlineData("rand < 0.5", "uniform() < 0.5")]
    [InlineData("rand() < 0.5 & np.random.rand() < p", "uniform() < 0.5 & uniform() < p")]
    [InlineData("np.sqrt(age) > math.pi", "sqrt(age) > pi")]
    [InlineData("age < np.inf", "age < inf")]
    [InlineData("ln(age) > pow(2, i)", "log(age) > (2)^(i)")]
    [InlineData("age % 2 == 0", "mod(age, 2) == 0")]
    [InlineData("age² => 4;", "age^2 >= 4")]
    [InlineData("2^3^2 > age", "2^(3^2) > age")]
    [InlineData("~age == 1", "(~age) == 1")]
    [InlineData("d.Q > 1", "d.queue > 1")]
    [InlineData("Q > 1", "d.queue > 1")]
    [InlineData("Δ > 3", "age > 3")]
    [InlineData("age(t) > 3", "age > 3")]
    [InlineData("age[t] >= 4", "age >= 4")]
    [InlineData("u = age >= 4;", "age >= 4")]
    [InlineData("u = age", "age")]
    [InlineData("e^age >= e^4", "exp(1)^age >= exp(1)^4")]
    [InlineData("age(t) > ln(2)*[i + 1] & Δ(t) < 9", "age > log(2)*(i + 1) & age < 9")]
    [InlineData(@"\frac{age}{2} > 1", "((age)/(2)) > 1")]
    [InlineData("age >\u200B 3 \u2010 i", "age > 3 - i")]
    [InlineData("A > 3", "age > 3")]
    [InlineData("B > 3", "battery > 3")]
    public void A_habit_gets_the_line_that_works(string typed, string proposed)
    {
        static string With(string line) => $"[policies.own]\nd.send = 1\n{line}{Nodes}";
        string message = Refusal(With($"s.send = \"{typed}\" # mine"));
        Assert.StartsWith("s.toml, line 3, column ", message);
        Assert.EndsWith($"\n  Write: s.send = \"{proposed}\" # mine", message);
        Assert.NotEmpty(Point("slots 10 warmup 0 replicas 2", Toml(With(message.Split("Write: ")[1]))).Run());
    }

    [Theory]
    [InlineData("[metrics]\ns.x = age^2", "s.x = \"age^2\"")]
    [InlineData("[parameters]\nk = 2:1:8 % the threshold", "k = \"2:1:8\"")]
    [InlineData(
        "[state]\ns.x = { start = 0, next = max(x - 1, age) }",
        "s.x = { start = \"0\", next = \"max(x - 1, age)\" }"
    )]
    [InlineData("[state]\nx = { start = 0, next = \"2x\" }", "x = { start = 0, next = \"2*x\" }")]
    [InlineData("[[node]]\nname = 't'\nkind = 'sensor'\nq = 1/d.count/n", "q = \"1/d.count/n\"")]
    [InlineData("[[node]]\nname = 't'\nkind = 'sensor'\nage_threshold = [1, '2n']", "age_threshold = [1, '2*n']")]
    public void A_line_in_any_table_is_mended_whole(string typed, string proposed)
    {
        Assert.EndsWith(": " + proposed, Refusal(typed + Nodes));
        Assert.NotNull(new Grid(Toml(typed[..(typed.LastIndexOf('\n') + 1)] + proposed + Nodes).Scenario, Mode.Run));
    }

    [Theory]
    [InlineData("[policies.x]\nsend = 'delivered'", "end of the slot", "[state]")]
    [InlineData("terms.t = 's1.delivered'\n[policies.x]\nsend = 't'", "t is known only at the end")]
    [InlineData("[policies.x]\nscore = 'senders'", "after the decision")]
    [InlineData("[policies.x]\ns.send = 'not d.send'\nd.send = 's1.send'", "s.send -> d.send -> s.send")]
    [InlineData("[terms]\na = 'b'\nb = 'c + 1'\nc = 'a'", "a -> b -> c -> a")]
    [InlineData("[state]\na = { start = 0, next = 'next.a' }", "next.a -> next.a")]
    [InlineData("[policies.x]\nsend = 'age > 1'", "the data node 'd' has no age")]
    [InlineData("[policies.x]\ns.send = 1", "no rule for 'd'")]
    [InlineData("[policies.x]\ns.send = 1\nd.score = 1", "either send or score")]
    [InlineData("[policies.x]\nsned = 1", "Did you mean send?")]
    [InlineData("[policies.x]\nsend = 'success'", "only a node's own score")]
    [InlineData("[policies.x]\nscore = 'sum_over(s, success)'", "only a node's own score")]
    [InlineData("[policies.x]\ns2.send = 1", "if(i == 2")]
    [InlineData("[policies.x]", "has no rule")]
    [InlineData("[policies]\nsend = 1", "[policies.NAME]")]
    [InlineData("[policies.Max_Age]\nsend = 1", "built-in policy")]
    [InlineData("[metric]\nx = 1", "Did you mean metrics?")]
    [InlineData("[metrics]\nx = 'mod(t, 2)'", "To count slots")]
    [InlineData("[policies.x]\nsend = 1\nslots = 5", "above the first table")]
    [InlineData("[metrics]\nx = 'age'", "belongs to a node")]
    [InlineData("[metrics]\nx = 's.age'", "s is several nodes")]
    [InlineData("[metrics]\nx = 's4.age'", "no node 's4'")]
    [InlineData("[metrics]\nx = 'lambda'", "inherits no axis", "[parameters]")]
    [InlineData("[metrics]\nx = 'sqr(2)'", "Did you mean sqrt?")]
    [InlineData("[metrics]\nx = 'min(1)'", "min(a, b, ...)")]
    [InlineData("[metrics]\nx = '(1 + 2'", "never closed")]
    [InlineData("[metrics]\nx = '1 | 0 && 1'", "brackets")]
    [InlineData("[metrics]\nx = 'System.IO.File.Delete(1)'", "no function")]
    [InlineData("[metrics]\nx = [1, 2]", "one formula")]
    [InlineData("[metrics]\ns.x = 'Q'", "queue", "or q")]
    [InlineData("[metrics]\ns.aoi = 'age'", "built-in metric")]
    [InlineData("[metrics]\ns.x = { value = 'age', wen = 1 }", "Did you mean when?")]
    [InlineData("[metrics]\nz.x = 1", "no node 'z'")]
    [InlineData("[state]\nx = 1", "{ start = 0, next =")]
    [InlineData("[state]\nx = { next = 1 }", "has no start")]
    [InlineData("[state]\nx = { start = 'd.queue', next = 1 }", "needed before the run")]
    [InlineData("[state]\nx = { start = 'y' }\ny = { start = 'x + coin(0.5)' }", "x -> y -> x")]
    [InlineData("[parameters]\nx = 'uniform(1, 2)'", "needed before the run", "[state]")]
    [InlineData("[parameters]\nlambda = 0.5", "is a setting")]
    [InlineData("[parameters]\nAge = 1", "built-in value")]
    [InlineData("[terms]\ns.weight = 1", "key of a node")]
    [InlineData("[terms]\nmin = 1", "function")]
    [InlineData("[state]\nmean = { start = 0, next = 0 }", "column")]
    [InlineData("parameters.x = 1\n[terms]\nx = 2", "given twice")]
    public void A_mistake_is_named_with_its_place(string tables, params string[] words)
    {
        string message = Refusal(tables + Nodes);
        Assert.Matches(@"^s\.toml, line \d, column \d+: " + Outcome.OneMessage, message);
        Assert.All(words, word => Assert.Contains(word, message));
    }

    [Fact]
    public void A_table_holds_256_entries_and_a_long_chain_of_them_runs()
    {
        static string Chain(int terms) =>
            "policy = 'pra'\nslots = 10\nwarmup = 0\nmetrics.x = 't1'\n[terms]\n"
            + string.Concat(Enumerable.Range(1, terms - 1).Select(i => $"t{i} = 't{i + 1} + 1'\n"))
            + $"t{terms} = 'sensor.age > 0'";
        Assert.Equal(256, Toml(Chain(256)).Run().Of("x").Mean);
        Assert.Contains("limit of 256", Refusal(Chain(257)));
    }

    [Fact]
    public void Functions_over_nodes_nest_to_the_limit_across_tables()
    {
        string nested = Enumerable.Range(0, 60).Aggregate("age", (inner, _) => $"max_over(sensor, {inner})");
        string scenario =
            $"policy = 'pra'\nslots = 1\nwarmup = 0\nmetrics.x = '{nested}'\n[[node]]\nname = 'm'\nkind = "
            + $"'sensor'{Nodes}";
        Assert.Equal(1, Toml(scenario).Run().Of("x").Mean);
    }

    [Fact]
    public void A_rule_that_looks_like_a_probability_draws_a_warning()
    {
        Write("s.toml", "slots = 10\nwarmup = 0\npolicies.own.send = 'q'");
        Assert.Contains("write coin(q)", Aoimc("run @s.toml").Succeeded().Errors);
    }

    [Fact]
    public void Every_fixed_column_is_kept_from_users()
    {
        // The column of reasons gives way to a user's instead.
        var names = ResultColumns.Standing.All.Select(column => column.Name).Except(["reason"]);
        Assert.All(names, name => Assert.Throws<ExperimentException>(() => new Experiment().WithParameter(name, "1")));
    }

    [Fact]
    public void A_garbled_study_gives_a_grid_that_can_be_written_again_or_one_message()
    {
        string[] pieces =
        [
            "",
            "",
            "s.",
            "data.",
            "next.",
            "age",
            "n",
            "(",
            ")",
            "\"",
            "{",
            "}",
            "=",
            ",",
            "\n",
            "-",
            ".",
            "[",
            "]",
            "send",
            "2",
            "λ",
        ];
        string[] studies =
        [
            .. StudyTests.Studies.Cast<object[]>().Select(row => File.ReadAllText(StudyTests.PathOf((string)row[0]))),
        ];
        Random random = new(4);
        int accepted = 0;
        for (int trial = 0; trial < 400 * studies.Length; trial++)
        {
            string text = studies[trial % studies.Length];
            int at = random.Next(text.IndexOf('\n'), text.Length - 4);
            text = text[..at] + random.GetItems(pieces, 1)[0] + text[(at + random.Next(4))..];
            Grid grid = null;
            Exception problem = Record.Exception(() => grid = new(Toml(text).Scenario, Mode.Run));
            if (problem is not null)
            {
                Assert.True(problem is ExperimentException, $"{text}\n{problem}");
                Assert.Matches("^" + Outcome.OneMessage, problem.Message);
                continue;
            }

            Assert.Equal(grid[0].Key, new Grid(Toml(ScenarioFile.Format(grid.Scenario)).Scenario, Mode.Run)[0].Key);
            accepted++;
        }

        Assert.InRange(accepted, 200, 3800);
    }

    private static string Refusal(string scenario) =>
        Assert.Throws<ExperimentException>(() => new Grid(Toml(scenario).Scenario, Mode.Run)).Message;
}
