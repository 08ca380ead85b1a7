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
        Assert.Equal(expected, string.Join(", ", batches.Select(batch => string.Join(' ', batch))));
    }

    [Fact]
    public void A_point_that_runs_out_of_memory_once_is_tried_again()
    {
        string[] unbroken = Failing(times: 0).Run().Cells();
        Assert.Equal(unbroken, Failing(times: 1).Run().Cells());
    }

    [Fact]
    public void A_point_that_never_fits_is_named_and_the_others_are_kept_for_a_later_run()
    {
        string path = In("a.parquet");
        var shortage = Assert.Throws<InsufficientMemoryException>(() => ResultFile.Run(Failing(int.MaxValue), path));
        Assert.StartsWith("out of memory at (hungry, strong, lambda 0.2). ", shortage.Message);
        Assert.Equal(["a.parquet.partial"], Files);
        Assert.Equal([0.1, 0.3], ResultFile.Load(path).Select(row => (double)row["lambda"]).Distinct());

        ResultFile.Run(Failing(times: 0), path);
        Assert.Equal(Failing(times: 0).Run().Cells(), ResultFile.Load(path).Cells());
    }

    [Theory]
    [Trait("Category", "Long")]
    [InlineData("run a.toml --slots 1000", "are printed")]
    [InlineData("run a.toml --slots 1000 --out a.parquet", "are kept in 'a.parquet.partial'")]
    [InlineData("solve a.toml --metric weighted_aoi", "are printed")]
    public void A_chain_that_outgrows_the_heap_leaves_the_other_points(string command, string fate)
    {
        Write("a.toml", $"policy = ['optimal', 'max-age']\n{Sensors}count = [5, 2]\n");
        Outcome failed = Finish(Start(command + " --format csv", ("DOTNET_GCHeapHardLimit", "0x6000000")));

        Assert.Equal(1, failed.Code);
        Assert.Matches($@"^error: out of memory at \(optimal, collision, s.count 5\).*{fate}", failed.ErrorLines()[^1]);
        var points = Csv.Read(failed.Output).Select(row => $"{row["policy"]} {row["s.count"]}").Distinct();
        Assert.Subset(points.ToHashSet(), new HashSet<string> { "optimal 2", "max-age 2" });
    }

    /// <summary>Three points, of which the second runs out of memory so many times.</summary>
    private static Experiment Failing(int times)
    {
        TwoNodeRule Create(TwoNodeSetup point) =>
            point.Lambda == 0.2 && times-- > 0 ? throw new InsufficientMemoryException() : _ => default;

        return Support
            .Experiments.Point("lambda 0.1,0.2,0.3 slots 100 warmup 0 threads 1")
            .WithPolicy(Policy.FromTwoNodeRule("hungry", Create));
    }
}
