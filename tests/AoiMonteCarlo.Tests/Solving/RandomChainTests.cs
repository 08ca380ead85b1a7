using System.Globalization;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Solving;

/// <summary>The chains against the kernels, and the optimum against every other policy.</summary>
public class RandomChainTests
{
    // Thousands of rows are compared, so one in a million may be this far off.
    private const double Errors = 5.5;

    // A rarer event has too few cases for a normal error.
    private const double Rarest = 1e-3;

    private static readonly int Scenarios = int.Parse(
        Environment.GetEnvironmentVariable("AOIMC_RANDOM_CHAINS") ?? "6",
        CultureInfo.InvariantCulture
    );

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, Scenarios)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Simulation_agrees_with_solve_and_nothing_beats_the_optimum(int seed)
    {
        Experiment experiment = Point("slots 1e4 warmup 2000 estimator plain", Toml(new SmallScenario(seed).Write()));

        ResultTable solved = experiment.Solve();
        var exact = solved.ToDictionary(row => (row.Point, row.Key));

        Assert.Null(solved.FirstOrDefault(row => row.Status is Status.Unsupported or Status.Invalid)?.Warning);
        foreach (ResultRow row in experiment.Run().Where(row => row.StdError is not null))
        {
            if (exact[(row.Point, row.Key)].Mean is double value && Math.Min(value, Math.Abs(1 - value)) > Rarest)
                row.Meets(value, Errors, slack: 1e-6);
        }

        var objectives = solved.AllOf("objective");
        Assert.Equal(("optimal", Status.Ok), (objectives[0].Policy, objectives[0].Status));
        Assert.All(objectives, row => Assert.False(row.Mean < objectives[0].Mean * (1 - 1e-6), row.Policy));
    }
}
