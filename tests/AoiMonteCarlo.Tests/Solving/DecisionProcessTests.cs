using AoiMonteCarlo.Exact;
using static AoiMonteCarlo.Tests.Solving.AlgebraTests;

namespace AoiMonteCarlo.Tests.Solving;

/// <summary>The solver of decision processes, against a search over all policies.</summary>
public class DecisionProcessTests
{
    private const int States = 6;

    private static IEnumerable<Random> Randoms => Enumerable.Range(1, 200).Select(seed => new Random(seed));

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e-20, 1)]
    [InlineData(1, 1e30)]
    [InlineData(1, double.PositiveInfinity)]
    public void No_policy_beats_the_one_that_is_found(double rareChance, double largeCost)
    {
        int refused = 0;
        foreach (Random random in Randoms)
        {
            MarkovDecisionProcess process = RandomProcess(random, rareChance);
            double[] costs =
            [
                .. new int[2 * States].Select(_ => random.Next(6) == 0 ? largeCost : random.NextDouble()),
            ];
            double least = Enumerable
                .Range(0, 1 << States)
                .Min(bits => CostOf(process, costs, state => 2 * state + (bits >> state & 1)));

            AverageCostSolution solution = AverageCostSolver.Solve(process, costs, Budget());
            if (!solution.IsCertain)
            {
                refused++;
                continue;
            }

            Assert.Equal(1 / least, 1 / solution.Gain, 1e-9 / least);
            if (double.IsInfinity(least))
                continue;
            Assert.Equal(
                least,
                CostOf(process, costs, state => Math.Max(solution.Policy[state], 2 * state)),
                1e-9 * least
            );
            Assert.InRange(least, solution.LowerBound * (1 - 1e-9), solution.UpperBound * (1 + 1e-9));
        }

        // Only a state that lasts 1e20 slots, or a way through a cost of 1e30, is beyond the digits of a double.
        Assert.InRange(refused, 0, rareChance < 1 || largeCost == 1e30 ? Randoms.Count() / 5 : 0);
    }

    [Theory]
    [InlineData(1e-30, 0)]
    [InlineData(7e20, 0)]
    [InlineData(1, 1e12)]
    [InlineData(3, -20)]
    public void Scaling_or_shifting_the_cost_leaves_the_policy_as_it_is(double factor, double shift)
    {
        foreach (Random random in Randoms)
        {
            // Whole costs make ties common.
            MarkovDecisionProcess process = RandomProcess(random, rareChance: 1);
            double[] costs = [.. new int[2 * States].Select(_ => (double)random.Next(8))];

            Assert.Equal(
                AverageCostSolver.Solve(process, costs, Budget()).Policy,
                AverageCostSolver.Solve(process, [.. costs.Select(cost => factor * cost + shift)], Budget()).Policy
            );
        }
    }

    [Fact]
    public void One_process_gives_its_gain_and_relative_values_at_each_price()
    {
        // An age of 1, 2 or 3 costs itself. Waiting raises it up to 3, and a send at a price resets it.
        MarkovDecisionProcess process = new(
            [0, 2, 4, 6],
            Rows(6, action => [(action % 2 == 1 ? 0 : Math.Min(action / 2 + 1, 2), 1.0)])
        );
        double[] last = null;
        AssertSolution(price: 0, [1, 3, 5], gain: 1, [0, 1, 2]);
        AssertSolution(price: 2, [0, 3, 5], gain: 2.5, [0, 1.5, 2.5]);
        AssertSolution(price: 9, [0, 2, 4], gain: 3, [0, 2, 3]);

        void AssertSolution(double price, int[] policy, double gain, double[] values)
        {
            double[] costs = [1, 1 + price, 2, 2 + price, 3, 3 + price];
            AverageCostSolution solution = AverageCostSolver.Solve(process, costs, Budget(), guess: last);
            Assert.Equal(policy, solution.Policy);
            Assert.All([solution.Gain, solution.LowerBound, solution.UpperBound], g => Assert.Equal(gain, g, 1e-8));
            Assert.Equal(values, solution.RelativeValues, (one, other) => Math.Abs(one - other) < 1e-7);
            last = solution.RelativeValues;
        }
    }

    /// <summary>Few steps make periodic chains and several closed classes common.</summary>
    private static MarkovDecisionProcess RandomProcess(Random random, double rareChance) =>
        new(
            [.. Enumerable.Range(0, States + 1).Select(state => 2 * state)],
            Rows(2 * States, _ =>
                [
                    .. new[] { 1, random.Next(3) == 0 ? rareChance : 1 }
                        .Take(random.Next(1, 3))
                        .Select(weight => (random.Next(States), weight)),
                ]
            )
        );

    /// <summary>
    /// From the first state, by squaring the lazy chain (I + P)/2 until any rare step has been taken.
    /// </summary>
    private static double CostOf(MarkovDecisionProcess process, double[] costs, Func<int, int> policy)
    {
        double[] power = new double[States * States];
        double[] square = new double[States * States];
        for (int from = 0; from < States; from++)
        {
            power[from * States + from] = 1;
            foreach ((int step, int to) in process.Transitions.StatesOf(policy(from)).ToArray().Index())
                power[from * States + to] += process.Transitions.ChancesOf(policy(from))[step];
        }

        // Six rare steps in a row take 2⁴⁰⁰ slots.
        for (int squaring = 0; squaring < 440; squaring++, (power, square) = (square, power))
        {
            Array.Clear(square);
            for (int row = 0; row < power.Length; row += States)
            {
                double total = 0;
                for (int via = 0; via < States; via++)
                    total += power[row + via];
                for (int via = 0; via < States; via++)
                {
                    for (int to = 0; to < States && power[row + via] > 1e-150; to++)
                        square[row + to] += power[row + via] / total * power[via * States + to] / total;
                }
            }

            if (squaring == 2 && Reached().Any(to => double.IsInfinity(costs[policy(to)])))
                return double.PositiveInfinity;
        }

        return Reached().Sum(to => power[to] * costs[policy(to)]) / power[..States].Sum();

        IEnumerable<int> Reached() => Enumerable.Range(0, States).Where(to => power[to] > 0);
    }
}
