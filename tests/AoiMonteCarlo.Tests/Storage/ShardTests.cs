using AoiMonteCarlo.Experiments;

namespace AoiMonteCarlo.Tests.Storage;

public class ShardTests : Workspace
{
    private const string Grid = "run --lambda 0.1:0.1:0.7 --v 5 --slots 2000 --replicas 16 --against pra";

    [Theory]
    [InlineData(3)]
    [InlineData(25)]
    public void Merged_shards_are_the_unbroken_runs_file(int shards)
    {
        Aoimc(Grid + " --out @whole.parquet").Succeeded();
        string lastFirst = string.Join(' ', Enumerable.Reverse(Run(shards)));
        Aoimc($"merge {lastFirst} --out @merged.parquet").Succeeded();
        Assert.Equal(File.ReadAllBytes(In("whole.parquet")), File.ReadAllBytes(In("merged.parquet")));
        Assert.Contains("Nothing to do", Aoimc(Grid + " --out @merged.parquet").Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Shards_part_the_grid_and_share_a_dear_axis_value_evenly()
    {
        const int points = 100_003;
        long[][] parts = [.. Enumerable.Range(1, 10).Select(number => new Shard(number, 10).Indices(points).ToArray())];
        var everyIndex = Enumerable.Range(0, points).Select(index => (long)index);
        Assert.Equal(everyIndex, parts.SelectMany(part => part).Order());

        // Every tenth point is dear. A fair share is 1,000 of them, and chance would give that give or take 30.
        Assert.All(parts, part => Assert.InRange(part.Count(index => index % 10 == 9), 880, 1120));
    }

    [Fact]
    public void Merge_names_a_shard_that_is_missing_doubled_cut_short_unfinished_or_foreign()
    {
        Run(3);
        Aoimc("merge @1.parquet @3.parquet --out @m.parquet").Refused("missing shard 2/3");
        Aoimc("merge @1.parquet @2.parquet @2.parquet @3.parquet --out @m.parquet").Refused("2/3", "twice");
        Aoimc("merge @1.parquet @2.parquet @3.parquet --out @3.parquet").Refused("one of the shards");
        File.WriteAllBytes(In("cut.parquet"), File.ReadAllBytes(In("2.parquet"))[..^100]);
        Aoimc("merge @1.parquet @cut.parquet @3.parquet --out @m.parquet").Refused("cut.parquet", "cut short");
        Write("open.parquet.partial", "");
        Aoimc("merge @1.parquet @open.parquet @3.parquet --out @m.parquet").Refused("open.parquet", "unfinished");
        foreach (string change in new[] { "--seed 2", "--confidence 0.9" })
        {
            Aoimc($"{Grid} {change} --shard 2/3 --out @other.parquet --overwrite").Succeeded();
            Aoimc("merge @1.parquet @other.parquet @3.parquet --out @m.parquet")
                .Refused("other.parquet", "another experiment");
        }

        Assert.DoesNotContain(Files, name => name.StartsWith('m'));
        Aoimc("merge @1.parquet @2.parquet @3.parquet --out @other.parquet").Refused("--overwrite");
    }

    private string[] Run(int shards) => [.. Enumerable.Range(1, shards).Select(number => RunShard(number, shards))];

    private string RunShard(int number, int shards)
    {
        string file = Invariant($"@{number}.parquet");
        Aoimc(Invariant($"{Grid} --shard {number}/{shards} --out {file}")).Succeeded();
        return file;
    }
}
