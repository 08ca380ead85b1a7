using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage;

namespace AoiMonteCarlo.Tests.Commands;

/// <summary>A point that takes much time or memory costs the others nothing.</summary>
public class HeavyPointTests : Workspace
{
    private const string Sensors = "[[node]]\nname = 's'\nkind = 'sensor'\np = 0.6\n";

    [Theory]
    [InlineData("policy = ['optimal', 'max-weight', 'max-age']", "2 3 4 5, 0, 1")]
    [InlineData("policy = ['max-weight', 'optimal']\nslots = [10, 20]", "0 1 2 3, 4, 5, 6, 7")]
    [InlineData("policy = ['max-weight', 'optimal']\nagainst = 'optimal'", "0, 1, 2, 3")]
    public void No_point_waits_for_an_optimum_that_it_does_not_need(string settings, string expected)
    {
        string file = Write("a.toml", $"{settings}\n{Sensors}count = [5, 2]\n");
        Grid grid = new(ScenarioFile.Load(file).Scenario, Mode.Run);
        var batches = Batches.Of(grid, Shard.Whole.Indices(grid.Count), size: 32);
        Assert.Equal(expected, string.Join(", ", batches.Select(Indices)));

        static string Indices(Point[] batch) => string.Join(' ', batch.Select(point => point.Index));
    }
}
