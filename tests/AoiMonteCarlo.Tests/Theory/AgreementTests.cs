using AoiMonteCarlo.Model;
using CsCheck;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Theory;

public class AgreementTests
{
    // Two and a half times a 95% interval's reach is five standard errors, and also suits lopsided intervals.
    private const double Reaches = 2.5;

    // For the solver's own error.
    private const double BoundSlack = 1e-6;

    private static readonly Gen<string> SmallModels =
        from policy in OneOf(
            "pra q1 0.9 q2 0.4",
            "pra q2 1",
            "dpp-aoi v 2",
            "dpp-aoi v 7",
            "dpp-paoi v 6",
            "dpp-paoi v 4 alpha-max 0.75",
            "dpp-energy v 2"
        )
        from alone in Gen.Select(Gen.Int[60, 100], Gen.Int[50, 100])
        from together in Gen.Select(Gen.Int[0, 60], Gen.Int[0, 50])
        from rates in Gen.Select(Gen.Int[5, 45], Gen.Int[15, 100])
        from capacities in Gen.Select(OneOf("inf", "inf", "3", "10"), OneOf("inf", "1", "4"))
        from seed in Gen.Int[1, 1_000_000]
        select string.Join(
            ' ',
            $"policy {policy}",
            Invariant($"p1-alone {alone.Item1}e-2 p2-alone {alone.Item2}e-2"),
            Invariant($"p1-together {together.Item1}e-2 p2-together {together.Item2}e-2"),
            Invariant($"lambda {rates.Item1}e-2 delta {rates.Item2}e-2"),
            $"queue-capacity {capacities.Item1} battery-capacity {capacities.Item2}",
            Invariant($"seed {seed}")
        );

    [Fact]
    [Trait("Category", "Long")]
    public void Run_and_solve_agree_on_random_small_models_and_neither_is_below_the_bound()
    {
        const string options = "slots 1e5 replicas 48 age-thresholds 3 queue-thresholds 1 quantiles 0.9";
        PCG random = new(1, 1);
        int compared = 0;
        for (int model = 0; model < 80; model++)
        {
            string settings = SmallModels.Generate(random, null, out _);
            Experiment experiment = Point($"{settings} {options}");
            ResultTable simulated = experiment.Run();
            ResultTable solved = experiment.Solve();
            Assert.Equal(simulated.Select(row => row.Key), solved.Take(simulated.Count).Select(row => row.Key));
            foreach (var (run, exact) in simulated.Zip(solved))
            {
                string found = Invariant($"{run.Mean} [{run.CiLow}, {run.CiHigh}] {run.Status}");
                string what = Invariant($"{settings}: {run.Metric} is {found}, exactly {exact.Mean} {exact.Status}");
                Assert.True((run.Status == Status.Unstable) == (exact.Status == Status.Unstable), what);
                Assert.False(exact.Mean < exact.LowerBound * (1 - BoundSlack), what);
                if (run.Status != Status.Ok || exact.Status != Status.Ok)
                    continue;

                Assert.True(IsWithinReach(exact.Mean, run), what);
                compared++;
            }
        }

        Assert.InRange(compared, 1000, int.MaxValue);
    }

    [Fact]
    public void Dpp_energy_is_stable_and_close_to_the_optimum()
    {
        const string grid = "channel strong,weak delta 0.1,0.3,0.6,0.9 lambda 0.1:0.1:0.8";
        ResultTable rows = Point($"policy dpp-energy {grid} slots 3e5 replicas 32").Run();
        Assert.All(rows.AllOf("queue", "aoi"), row => Assert.Equal(Status.Ok, row.Status));

        // Noise can put an estimate just below the bound. Over half of the 64 points must be within 0.5% of it.
        double[] gaps = [.. rows.AllOf("aoi").Select(row => row.Mean.Value / row.LowerBound.Value - 1)];
        Assert.All(gaps, gap => Assert.InRange(gap, -0.003, 0.025));
        Assert.InRange(gaps.Count(gap => gap < 0.005), 33, 64);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(20)]
    public void Dpp_energy_clearly_beats_dpp_aoi_with_a_small_battery(int capacity)
    {
        Experiment model = Point("lambda 0.3 delta 0.1").With("battery-capacity", capacity);
        ResultRow aoi = Point("policy dpp-energy,dpp-aoi against dpp-aoi slots 1e5", model).Run()[0];
        ResultRow exact = Point("policy dpp-energy", model).Solve()[0];
        Assert.InRange(aoi.DiffHigh.Value, -5, -3);
        aoi.Meets(exact.Mean.Value);
    }

    private static bool IsWithinReach(double? exact, ResultRow run)
    {
        // A quantile is a whole number, so it may be one step off.
        double slack = run.IsQuantile() ? 1 : 1e-9;
        double mean = run.Mean.Value;
        double? lowest = mean - Reaches * (mean - run.CiLow) - slack;
        double? highest = mean + Reaches * (run.CiHigh - mean) + slack;
        return lowest <= exact && exact <= highest;
    }

    private static Gen<string> OneOf(params string[] choices) =>
        Gen.Int[0, choices.Length - 1].Select(index => choices[index]);
}
