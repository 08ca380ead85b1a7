using AoiMonteCarlo.Storage;

namespace AoiMonteCarlo.Tests.Storage;

/// <summary>Running again with an --out that is already there.</summary>
public class ResumeTests : Workspace
{
    private const string Small = "run --policy pra --slots 1000 --warmup 100 --format csv --out @a.parquet";

    [Fact]
    public void The_same_command_again_does_nothing_and_prints_the_same()
    {
        string first = Aoimc(Small + " --lambda 0.1,0.2").Succeeded().Output;
        DateTime written = File.GetLastWriteTimeUtc(In("a.parquet"));
        Outcome again = Aoimc(Small + " --lambda 0.2,0.1 --threads 1").Succeeded();
        Assert.Equal((first, written), (again.Output, File.GetLastWriteTimeUtc(In("a.parquet"))));
        Assert.Contains("Nothing to do", again.Errors, StringComparison.Ordinal);
        Assert.Equal(["a.parquet"], Files);
    }

    [Fact]
    public void Append_computes_only_the_new_points()
    {
        Experiment experiment = Support.Experiments.Point("policy pra slots 1000 warmup 100");
        ResultFile.Run(experiment.With("lambda", 0.1, 0.2), In("a.parquet"));
        Counter counter = new();
        ResultFile.Run(experiment.With("lambda", 0.2, 0.3), In("a.parquet"), ExistingFile.Append, counter);
        Assert.Equal(1, counter.Points);
        Assert.Equal(experiment.With("lambda", 0.1, 0.2, 0.3).Run().Cells(), ResultFile.Load(In("a.parquet")).Cells());
        Assert.All(["0.1,0.2", "0.2,0.3", "0.1:0.1:0.3"], grid =>
        {
            Outcome again = Aoimc($"{Small} --lambda {grid}").Succeeded();
            Assert.Contains("Nothing to do", again.Errors, StringComparison.Ordinal);
        });
    }

    [Theory]
    [InlineData("--lambda 0.2", "other points")]
    [InlineData("--seed 2", "other points")]
    [InlineData("--replicas 8", "replicas is 64, not 8")]
    [InlineData("--estimator plain --append", "estimator")]
    public void Another_experiment_is_refused_unless_it_overwrites(string change, string reason)
    {
        Aoimc(Small).Succeeded();
        byte[] before = File.ReadAllBytes(In("a.parquet"));
        Aoimc($"{Small} {change}").Refused(reason, "--append", "--overwrite");
        Assert.Equal(before, File.ReadAllBytes(In("a.parquet")));
        Assert.Equal(["a.parquet"], Files);

        string withoutAppend = change.Replace("--append", "", StringComparison.Ordinal);
        Aoimc($"{Small} {withoutAppend} --overwrite").Succeeded();
        Assert.NotEqual(before, File.ReadAllBytes(In("a.parquet")));
    }

    [Theory]
    [InlineData("a.parquet", "")]
    [InlineData("a.parquet", "my notes")]
    [InlineData("a.parquet.partial", "my notes")]
    [InlineData("raw.parquet", "my notes")]
    public void A_file_that_is_not_ours_is_left_alone(string name, string text)
    {
        Write(name, text);
        Aoimc(Small + " --raw @raw.parquet").Refused(name, "--overwrite");
        Assert.Equal((name, text), (Assert.Single(Files), File.ReadAllText(In(name))));
    }

    [Fact]
    public void Differences_from_another_reference_are_another_experiment()
    {
        const string paired = "run --policy pra,dpp-aoi --against pra --slots 100 --warmup 0 --out @a.parquet --append";
        Aoimc(paired + " --q2 0.1").Succeeded();
        Aoimc(paired + " --q2 0.1 --lambda 0.2").Succeeded();
        Aoimc(paired + " --q2 0.5").Refused("q2=0.1", "q2=0.5");
    }

    [Fact]
    public void A_shard_of_another_grid_is_refused_even_if_its_own_points_are_the_same()
    {
        Assert.All([1, 2], shard =>
        {
            Aoimc(Invariant($"{Small} --lambda 0.1,0.2 --shard {shard}/2 --overwrite")).Succeeded();
            Aoimc(Invariant($"{Small} --lambda 0.1,0.3 --shard {shard}/2")).Refused("other points");
        });
    }

    [Fact]
    public void A_place_that_cannot_be_written_is_refused_before_the_run()
    {
        Write("file", "");
        Assert.All(["@none/a.parquet", "@file/a.parquet", "@"], path =>
            Aoimc($"run --slots 2e9 --warmup 0 --out {path}").Refused("out")
        );
    }

    private sealed class Counter : IProgress<RunProgress>
    {
        public long Points { get; private set; }

        public void Report(RunProgress value) => Points = value.Points;
    }
}
