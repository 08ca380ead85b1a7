using AoiMonteCarlo.Exact;

namespace AoiMonteCarlo.Tests.Solving;

/// <summary>The sparse solvers, on chains whose answers are known.</summary>
public class AlgebraTests
{
    internal static WorkBudget Budget(int threads = 1) =>
        new(new(new ParallelOptions { MaxDegreeOfParallelism = threads }));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Cycles_find_the_product_form_of_two_slow_walks(bool overCorrects)
    {
        const int side = 60;
        double[] mass = StationaryDistribution.Iterate(Into(Walks(side, 0.49, 0.2)), overCorrects, Budget());

        double Weight(int state) => Math.Pow(0.49 / 0.51, state / side) * Math.Pow(0.2 / 0.8, state % side);
        double total = Enumerable.Range(0, mass.Length).Sum(Weight);
        Assert.All(mass.Index(), at => Assert.Equal(1, at.Item * total / Weight(at.Index), 1e-3));
        Assert.All(mass.Index(), at => Assert.Equal(Weight(at.Index) / total, at.Item, 1e-10));
    }

    [Fact]
    public void Cycles_give_the_same_bits_on_any_number_of_threads()
    {
        SparseRows into = Into(Walks(150, 0.4, 0.45));
        Assert.Equal(
            StationaryDistribution.Iterate(into, true, Budget(1)),
            StationaryDistribution.Iterate(into, true, Budget(3))
        );
    }

    [Fact]
    public void Elimination_and_cycles_agree_on_random_chains_with_rare_steps()
    {
        foreach (Random random in Enumerable.Range(1, 20).Select(seed => new Random(seed)))
        {
            // Two halves that a step in a million joins, each a ring with shortcuts.
            int half = random.Next(30, 200);
            SparseRows into = Into(
                Rows(2 * half, state =>
                    [
                        (state / half * half + (state + 1) % half, 0.5 + random.NextDouble()),
                        (state / half * half + random.Next(half), random.NextDouble()),
                        ((state + half) % (2 * half), 1e-6 * random.NextDouble()),
                    ]
                )
            );

            double[] weights = StateReduction.Try(into, areInto: true, last: [0], double.MaxValue, Budget()).Weights();
            double[] mass = StationaryDistribution.Iterate(into, overCorrects: true, Budget());
            Assert.All(weights.Zip(mass), pair => Assert.Equal(1, pair.Second * weights.Sum() / pair.First, 1e-7));
        }
    }

    [Fact]
    public void A_gamblers_ruin_ends_in_each_periodic_class_by_its_chance()
    {
        // State 0 is the start, and levels 1 to 9 lie between two pairs of states that swap for ever.
        SparseRows chain = Rows(14, state => state switch
            {
                0 => [(3, 1)],
                >= 10 => [(state ^ 1, 1)],
                _ => [(state == 1 ? 12 : state - 1, 0.5), (state + 1, 0.5)],
            });

        LimitingDistribution distribution = LimitingDistribution.Of(() => chain, Budget());

        double[] expected = [.. new double[10], 0.15, 0.15, 0.35, 0.35];
        Assert.All(expected.Zip(distribution.Shares), pair => Assert.Equal(pair.First, pair.Second, 1e-14));
        Assert.Equal(1 + 3 * 7, distribution.Visits.Sum(), 1e-11);
    }

    private static SparseRows Walks(int side, double firstUp, double secondUp) =>
        Rows(side * side, state =>
            [
                (state / side < side - 1 ? state + side : state, firstUp),
                (state / side > 0 ? state - side : state, 1 - firstUp),
                (state % side < side - 1 ? state + 1 : state, secondUp),
                (state % side > 0 ? state - 1 : state, 1 - secondUp),
            ]
        );

    internal static SparseRows Rows(int count, Func<int, (int To, double Weight)[]> stepsOf)
    {
        RowsBuilder rows = new();
        foreach (var steps in Enumerable.Range(0, count).Select(stepsOf))
        {
            Array.ForEach(steps, step => rows.Add(step.To, step.Weight / steps.Sum(each => each.Weight)));
            rows.EndRow();
        }

        return rows.Finish();
    }

    private static SparseRows Into(SparseRows chain)
    {
        int[] all = [.. Enumerable.Range(0, chain.Count)];
        return chain.Into(all, all);
    }
}
