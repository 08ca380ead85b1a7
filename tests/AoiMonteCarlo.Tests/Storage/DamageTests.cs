using AoiMonteCarlo.Storage;

namespace AoiMonteCarlo.Tests.Storage;

public class DamageTests : Workspace
{
    private const string Grid = "run --policy pra --lambda 0.1:0.1:0.6 --slots 200 --warmup 0";

    [Fact]
    public void A_flipped_bit_anywhere_is_named()
    {
        Aoimc(Grid + " --out @a.parquet").Succeeded();
        byte[] whole = File.ReadAllBytes(In("a.parquet"));
        Random random = new(7);
        int[] ends = [.. Enumerable.Range(0, 40), .. Enumerable.Range(whole.Length - 12, 12)];
        var anywhere = Enumerable.Range(0, 300).Select(_ => random.Next(whole.Length));
        foreach (int at in ends.Concat(anywhere))
        {
            byte[] flipped = [.. whole];
            flipped[at] ^= (byte)(1 << random.Next(8));
            File.WriteAllBytes(In("b.parquet"), flipped);
            Aoimc("show @b.parquet --format csv").Refused("b.parquet", "damaged", "checksum");
        }
    }

    [Fact]
    public void A_damaged_file_is_neither_finished_nor_added_to_nor_merged_nor_drawn()
    {
        Aoimc(Grid + " --out @a.parquet --raw @raw.parquet").Succeeded();
        ZeroMiddle("raw.parquet");
        Aoimc(Grid + " --out @a.parquet --raw @raw.parquet").Refused("raw.parquet", "damaged");
        ZeroMiddle("a.parquet");

        Aoimc(Grid + " --out @a.parquet").Refused("damaged", "--overwrite");
        Aoimc(Grid + " --out @a.parquet --delta 0.1 --append").Refused("damaged");
        Aoimc("merge @a.parquet --out @m.parquet").Refused("damaged");
        Aoimc("plot @a.parquet").Refused("damaged");
        Assert.Throws<ExperimentException>(() => ResultFile.Load(In("a.parquet")));
        Aoimc(Grid + " --out @a.parquet --overwrite").Succeeded();
    }

    [Theory]
    [InlineData("format-1")]
    [InlineData("format-2")]
    public void A_shard_whose_middle_is_zeroed_is_submitted_again(string format)
    {
        Directory.CreateDirectory(In("a.parquet.shards"));
        foreach (string shard in new[] { "shard-1.parquet", "shard-2.parquet" })
            File.Copy(Repository.Data($"{format}/{shard}"), In("a.parquet.shards/" + shard));
        ZeroMiddle("a.parquet.shards/shard-2.parquet");

        string scenario = Repository.Data(format + "/scenario.toml");
        Outcome plan = Aoimc("submit --shards 2 --out @a.parquet --dry-run", scenario);
        Assert.Contains("--array=2\n", plan.Succeeded().Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Damage_within_a_journal_is_named_and_a_torn_end_is_not()
    {
        byte[] journal = File.ReadAllBytes(Repository.Data("format-1/unfinished.parquet.partial"));
        string Resume(byte[] bytes)
        {
            File.Delete(In("a.parquet"));
            File.WriteAllBytes(In("a.parquet.partial"), bytes);
            return Aoimc("run --out @a.parquet", Repository.Data("format-1/scenario.toml")).Succeeded().Errors;
        }

        Assert.DoesNotContain("damaged", Resume(journal[..(journal.Length / 2)]), StringComparison.Ordinal);
        journal[journal.Length / 2] ^= 1;
        File.WriteAllBytes(In("b.parquet.partial"), journal);
        Assert.Contains("is damaged", Aoimc("show @b.parquet").Succeeded().Errors, StringComparison.Ordinal);
        Assert.Contains("a.parquet.partial' is damaged", Resume(journal), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("format-1", true)]
    [InlineData("format-2", false)]
    public void Points_that_release_1_0_judged_stay_marked_when_they_are_taken_over(string format, bool marked)
    {
        CopySamples(format);
        Aoimc("run @scenario.toml --out @result.parquet --lambda 0.1 --append").Succeeded();
        Aoimc("run @scenario.toml --out @unfinished.parquet").Succeeded();
        Aoimc("run @scenario.toml --out @shard-1.parquet --shard 1/2 --overwrite").Succeeded();
        Aoimc("merge @shard-1.parquet @shard-2.parquet --out @merged.parquet").Succeeded();

        bool IsMarked(string name) =>
            Aoimc($"show @{name}.parquet").Errors.Contains("release 1.0", StringComparison.Ordinal);
        Assert.All(["result", "unfinished", "merged"], name => Assert.Equal(marked, IsMarked(name)));
        Assert.False(IsMarked("shard-1"));
    }

    /// <summary>The middle of the pages, since the footer of a small file is much of it.</summary>
    private void ZeroMiddle(string name)
    {
        byte[] bytes = File.ReadAllBytes(In(name));

        // A Parquet file ends with its footer's length and four magic bytes.
        int footer = BitConverter.ToInt32(bytes, bytes.Length - 8);
        int pages = bytes.Length - footer;
        Array.Clear(bytes, pages / 2, pages / 4);
        File.WriteAllBytes(In(name), bytes);
    }
}
