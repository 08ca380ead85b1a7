using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Solving;

/// <summary>Each metric, and each term of a sum, has a chain of no more than it needs.</summary>
public class SmallChainsTests : Workspace
{
    // Under pra, one of six sensors sends with the chance 1/6.
    private static readonly double Update = 0.8 / 6 * Math.Pow(5.0 / 6, 5);

    [Fact]
    public void The_coins_of_some_metrics_cost_no_other_its_value()
    {
        ResultTable rows = Solve(
            "policy = 'max-age'\n[metrics]\ns.x = { value = 'age', when = 'coin(0.1)' }\n"
                + "s.y = { value = 'age', when = 'coin(0.1)' }\nheads = 'sum_over(s, coin(0.5) + coin(0.25))'\n"
                + $"most = 'max_over(s, coin(0.5) + coin(0.25))'{Sensor}count = 9"
        );

        Assert.All(rows.AllOf("weighted_aoi", "x", "y"), row => row.IsExactly(5));
        rows.Of("heads").IsExactly(9 * 0.75);
        rows.Of("most").Is(Status.Unsupported, "outcomes");
    }

    [Fact]
    public void A_variable_that_can_go_wrong_is_followed_only_at_the_node_that_is_read()
    {
        const string neighbour = "pick(i, s2.send, s1.send or s3.send, s2.send or s4.send, s3.send)";

        ResultTable rows = Solve(
            $"[policies.own]\nsend = 'coin(0.3)'\n[state]\n"
                + $"s.x = {{ start = 1, next = 'if(send and not {neighbour}, 1, x + 1)' }}\n"
                + $"[metrics]\ns.mean = 'x'{Sensor}count = 4"
        );

        Assert.All(rows.AllOf("mean").Zip([1, 2, 2, 1]), at =>
            at.First.IsExactly(1 / (0.3 * Math.Pow(0.7, at.Second)))
        );
    }

    [Fact]
    public void Each_term_of_a_sum_has_its_own_chain()
    {
        ResultTable rows = Solve(
            "policy = 'pra'\n[metrics]\nlate = 'sum_over(s, age > 20)/n'\nmixed = '7 - 2*sum_over(s, i*age) + s1.age'\n"
                + $"s.own = 'age + 3*s1.age'\nsteep = 'sum_over(s, 1.1^age)'\n"
                + $"seen = {{ value = 'sum_over(s, age)', when = 's1.send' }}{Sensor}count = 6\np = 0.8"
        );

        rows.Of("late").IsExactly(Math.Pow(1 - Update, 20));
        rows.Of("seen").IsExactly(6 / Update);
        rows.Of("steep").Is(Status.Unstable);
        rows.Of("mixed").IsExactly(7 - 41 / Update);
        Assert.All(rows.AllOf("own"), row => row.IsExactly(4 / Update));
    }

    [Fact]
    public void A_sum_whose_terms_cancel_or_go_wrong_is_solved_whole()
    {
        ResultTable rows = Solve(
            $"policy = 'pra'\n[metrics]\ngap = 's1.age - s2.age'\nwrong = 's1.age + 1/(s2.age - 2)'{Sensor}count = 2"
        );

        rows.Of("gap").IsExactly(0, share: 1e-9);
        rows.Of("wrong").Is(Status.Invalid, "s2.age = 2");
    }

    [Theory]
    [InlineData("policy = 'pra'", "q = '0.01 + i/2000'", 1)]
    [InlineData("[policies.own]\nsend = 'coin(0.01 + i/2000)'", "", 1)]
    [InlineData("policy = 'pra'\nchannel_capacity = 2", "q = '0.01 + i/2000'", 2)]
    public void Senders_that_are_not_followed_count_by_their_number(string policy, string keys, int capacity)
    {
        double[] chances = [.. Enumerable.Range(1, 24).Select(i => 0.01 + i / 2000.0)];

        ResultTable rows = Solve($"{policy}{Sensor}count = 24\np = 0.8\n{keys}");

        Assert.All(rows.AllOf("aoi").Index(), at =>
        {
            double[] others = [.. chances.Where((_, node) => node != at.Index)];
            double none = others.Aggregate(1.0, (all, chance) => all * (1 - chance));
            double room = none * (1 + (capacity - 1) * others.Sum(chance => chance / (1 - chance)));
            at.Item.IsExactly(1 / (0.8 * chances[at.Index] * room));
        });
    }

    [Fact]
    public void Nodes_that_a_formula_tells_apart_do_not_share_their_values()
    {
        ResultTable rows = Solve(
            $"[policies.own]\nsend = 'coin(0.5)'\n[metrics]\ns.both = 'delivered or s2.delivered'\n"
                + $"s.scaled = 'i*age'{Sensor}count = 3"
        );

        Assert.All(rows.AllOf("both").Zip([0.25, 0.125, 0.25]), at => at.First.IsExactly(at.Second));
        Assert.All(rows.AllOf("scaled").Zip([8, 16, 24]), at => at.First.IsExactly(at.Second));
    }

    [Fact]
    public void Nodes_that_start_apart_do_not_share_their_values()
    {
        ResultTable rows = Solve(
            "policy = 'pra'\nchannel_capacity = 2\n[metrics]\ns.together = 'send and senders > 1'"
                + $"{Sensor}count = 5\nq = 1\nage_threshold = 3"
        );

        Assert.All(rows.AllOf("together").Zip([1, 1, 1, 1, 0]), at => at.First.IsExactly(at.Second / 3.0));
    }

    [Fact]
    public void Only_the_metrics_that_are_printed_are_solved_unless_a_file_takes_all()
    {
        Write("s.toml", $"policy = ['pra', 'round-robin']\n[metrics]\ndrawn = 'uniform()'{Sensor}count = 6\np = 0.8");
        const string command = "solve @s.toml --metric weighted_aoi,peak_aoi --against pra --format csv";

        (Outcome printed, Outcome kept) = (Aoimc(command), Aoimc(command + " --out @r.parquet"));

        Assert.Equal(kept.Rows, printed.Rows);
        Assert.Equal("", printed.Errors);
        Assert.Contains("uniform()", kept.Errors, StringComparison.Ordinal);
        Assert.Contains("no row has", Aoimc("solve @s.toml --metric queue").Errors, StringComparison.Ordinal);
    }
}
