using AoiMonteCarlo.Exact;
using static AoiMonteCarlo.Tests.Solving.AlgebraTests;
using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Solving;

/// <summary>
/// A process that is solved as a product, or with alike nodes lumped, against the same one written out.
/// </summary>
public class ProductTests
{
    [Fact]
    public void The_vector_operator_and_the_long_run_are_those_of_the_stored_product()
    {
        foreach (Random random in Enumerable.Range(1, 40).Select(seed => new Random(seed)))
        {
            (Factor outer, Factor inner) = (RandomFactor(random, 3), RandomFactor(random, 2));
            short[] ranks =
            [
                .. new int[2 * outer.Costs.Length].Select(
                    (_, pair) => (short)(pair % 2 == 1 && random.Next(2) == 0 ? -1 : pair)
                ),
            ];
            ProductProcess product = new(outer, inner, ranks);
            (MarkovDecisionProcess stored, double[] costs, List<int> pairs) = WrittenOut(product);
            double[] values = [.. new int[product.Count].Select(_ => random.NextDouble())];
            double[] residuals = new double[values.Length];

            new ProductBellmanOperator(product, outer.Costs).Apply(values, residuals, Budget(threads: 2).Threads);
            AverageCostSolution solution = product.TrySolve(guess: null, patience: 1000, Budget());
            double[] mass = ProductChain
                .Of(
                    product,
                    solution.Policy,
                    [
                        [.. Enumerable.Range(0, outer.Process.Count)],
                    ]
                )
                .LongRun(Budget());

            Assert.All(residuals.Index(), at =>
                Assert.Equal(
                    stored.ActionsOf(at.Index).Min(action => costs[action] + stored.Transitions.Dot(action, values))
                        - values[at.Index],
                    at.Item,
                    1e-13
                )
            );
            AverageCostSolution plain = AverageCostSolver.Solve(stored, costs, Budget());
            Assert.Equal(plain.Policy.Select(action => pairs[action]), solution.Policy);
            Assert.Equal(plain.Gain, solution.Gain, 1e-8);
            Assert.Equal(
                plain.Gain,
                MarginalCoupling.Of(product, solution.Policy, mass).Sum(at => at.Share * CostOf(at)),
                1e-8
            );

            double CostOf(ProductShare at) =>
                outer.Costs[at.Rank / 2] + inner.Costs[inner.Process.FirstActions[at.Inner] + at.Rank % 2];
        }
    }

    [Theory]
    [InlineData("", "sum_over(s, age)", "count = 3\np = '0.7 + i/20'")]
    [InlineData("channel_capacity = 2", "sum_over(s, i*age + send)", "count = 3\np = 0.8")]
    [InlineData("", "sum_over(s, age^2)", "count = 3\np = 0.85")]
    [InlineData("", "sum_over(s, i*age)", "count = 2\np = 0.9\ndelta = 0.6\nbattery_capacity = 2")]
    [InlineData(
        "[state]\ns.good = { start = 1, next = 'coin(if(good, 0.9, 0.4))' }",
        "sum_over(s, i*age)",
        "count = 2\np = 'if(good, 0.9, 0.4)'"
    )]
    public void A_sum_over_nodes_has_the_optimum_of_the_same_cost_that_ties_them(string head, string cost, string keys)
    {
        // The absolute value hides the sum, and naming the nodes tells them apart.
        ResultTable SolveWith(string minimize) =>
            Solve($"policy = 'optimal'\nminimize = '{minimize}'\n{head}{Sensor}{keys}");
        (ResultTable product, ResultTable stored) = (
            SolveWith(cost),
            SolveWith($"abs({cost} + 1e-30*(s1.age + s2.age))")
        );

        Assert.Equal(stored.Select(row => row.Status), product.Select(row => row.Status));
        Assert.All(product.Zip(stored).Where(at => at.Second.Mean is not null), at =>
            at.First.IsExactly(at.Second.Mean.Value, 2e-6)
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("minimize = 'max_over(s, age)'")]
    public void Alike_sensors_are_best_served_oldest_first(string head)
    {
        var rows = Solve($"policy = ['optimal', 'max-age']\n{head}{Sensor}count = 4\np = 0.9")
            .ToLookup(row => row.Policy);

        Assert.All(rows["optimal"].Zip(rows["max-age"]), at => at.First.IsExactly(at.Second.Mean.Value, 1e-6));
    }

    [Fact]
    public void Four_sensors_have_the_optimum_of_plain_value_iteration_on_any_threads_and_a_run_follows_it()
    {
        Experiment four = Toml($"policy = 'optimal'\nslots = 2e4{Sensor}count = 4\np = '0.5 + 0.1*i'");
        ResultTable exact = Point("threads 1", four).Solve();

        exact.Of("weighted_aoi").IsExactly(3.4206824, share: 2e-7);
        Assert.Equal(exact.Cells(), Point("threads 3", four).Solve().Cells());
        Assert.All(
            four.Run().AllOf("aoi", "peak_aoi", "update_rate").Zip(exact.AllOf("aoi", "peak_aoi", "update_rate")),
            at => at.First.Meets(at.Second.Mean.Value)
        );
    }

    [Fact]
    public void A_product_that_starts_beyond_its_cut_offs_is_found_in_its_own_table()
    {
        ResultTable rows = Solve(
            "policy = 'optimal'\nminimize = 'sum_over(s, min(age, 9) + 10*send)'\n[metrics]\nidle = 'senders == 0'"
                + $"{Sensor}count = 3\np = '0.7 + i/20'\nstart_age = 12"
        );

        rows.Of("idle").IsExactly(rows.Of("share_idle").Mean.Value);
    }

    private static Factor RandomFactor(Random random, int mostActions)
    {
        // Every action may lead to the first state, so there is one gain.
        int states = random.Next(2, 24);
        int[] firstActions = new int[states + 1];
        for (int state = 0; state < states; state++)
            firstActions[state + 1] = firstActions[state] + random.Next(1, mostActions + 1);
        SparseRows rows = Rows(firstActions[^1], _ =>
            [(0, 0.3), .. new int[random.Next(3)].Select(_ => (random.Next(states), 1.0))]
        );
        return new(new(firstActions, rows), [.. new int[rows.Count].Select(_ => random.NextDouble())]);
    }

    private static (MarkovDecisionProcess, double[] Costs, List<int> Pairs) WrittenOut(ProductProcess product)
    {
        (MarkovDecisionProcess outer, MarkovDecisionProcess inner) = (product.Outer.Process, product.Inner.Process);
        var actions = (
            from state in Enumerable.Range(0, product.Count)
            from one in outer.ActionsOf(state / product.LineLength)
            from other in inner.ActionsOf(state % product.LineLength).Index()
            where product.Ranks[2 * one + other.Index] != ProductProcess.Barred
            select (State: state, Outer: one, Inner: other.Item, Pair: 2 * one + other.Index)
        ).ToList();
        SparseRows rows = Rows(actions.Count, action =>
            [
                .. from one in StepsOf(outer, actions[action].Outer)
                from other in StepsOf(inner, actions[action].Inner)
                select (one.To * product.LineLength + other.To, one.Chance * other.Chance),
            ]
        );
        return (
            new(
                [
                    .. Enumerable.Range(0, product.Count).Select(state => actions.FindIndex(at => at.State == state)),
                    actions.Count,
                ],
                rows
            ),
            [.. actions.Select(at => product.Outer.Costs[at.Outer] + product.Inner.Costs[at.Inner])],
            [.. actions.Select(at => at.Pair)]
        );

        static IEnumerable<(int To, double Chance)> StepsOf(MarkovDecisionProcess process, int action) =>
            process.Transitions.StatesOf(action).ToArray().Zip(process.Transitions.ChancesOf(action).ToArray());
    }
}
