using AoiMonteCarlo.Storage;
using AoiMonteCarlo.Storage.Journals;

namespace AoiMonteCarlo.Tests.Storage;

/// <summary>A refinement that ends at any moment loses neither the old rows nor its finished points.</summary>
public sealed class StoppedRefinementTests : Workspace
{
    private const string Rough = "run --policy pra --lambda 0.1,0.2,0.3 --slots 1000 --warmup 100 --out @a.parquet";
    private const string Refine = "refine @a.parquet --slots 3000 --threads 1";

    private readonly byte[] _rough;
    private readonly byte[] _refined;
    private readonly byte[] _journal;

    public StoppedRefinementTests()
    {
        Aoimc(Rough).Succeeded();
        _rough = Result;

        // An open file outlives its name, and so keeps the whole journal.
        using FileStream journal = Journal.OpenFile(JournalPath, forWriting: true);
        Aoimc(Refine).Succeeded();
        _refined = Result;
        _journal = new byte[journal.Length];
        journal.ReadExactly(_journal);
    }

    private string JournalPath => In("a.parquet.partial");

    private byte[] Result => File.ReadAllBytes(In("a.parquet"));

    private IEnumerable<object> Slots => ResultFile.Load(In("a.parquet")).AllOf("aoi").Select(row => row["slots"]);

    [Fact]
    public void Wherever_the_journal_ends_the_file_opens_and_the_same_command_finishes_it()
    {
        HashSet<string> notes = [];
        for (int length = _journal.Length; length >= 0; length -= 211)
        {
            StopAt(length);
            Assert.Equal([1000L, 1000L, 1000L], Slots);

            notes.Add(Aoimc(Refine).Succeeded().ErrorLines()[0].Split(" finished")[0]);
            Assert.Equal(_refined, Result);
            Assert.Equal(["a.parquet"], Files);
        }

        Assert.Superset(new HashSet<string> { "Resuming with 1", "Resuming with 2", "Resuming with 3" }, notes);
    }

    [Fact]
    public void A_journal_that_outlived_its_result_is_dropped()
    {
        File.WriteAllBytes(JournalPath, _journal);

        Assert.Contains("already has this refinement", Aoimc(Refine).Errors);
        Assert.Equal(_refined, Result);
        Assert.Equal(["a.parquet"], Files);
    }

    [Fact]
    public void Another_refinement_keeps_the_finished_points()
    {
        StopAt(_journal.Length - 1);

        Assert.Contains("Kept the 2 finished points", Aoimc("refine @a.parquet --slots 2000").Succeeded().Errors);
        Assert.Equal([3000L, 3000L, 2000L], Slots);
        Assert.Contains("Refined in part", Aoimc("show @a.parquet --scenario").Output);
    }

    [Fact]
    public void Commands_that_add_nothing_leave_the_journal_and_an_append_is_refused()
    {
        StopAt(_journal.Length - 1);

        Assert.Contains("Nothing to do", Aoimc(Rough).Succeeded().Errors);
        Assert.Matches("Nothing to do.\n.*stopped.* --slots 3000\n", Aoimc("refine @a.parquet").Succeeded().Errors);
        Assert.Contains("Total slots: 192000 measured", Aoimc(Refine + " --dry-run").Output);
        Aoimc(Rough.Replace("0.1,0.2,0.3", "0.4") + " --append").Refused("refinement that is not", "--slots 3000");
        Aoimc(Rough + " --raw @raw.parquet").Refused("refinement that is not finished");
        Assert.Equal(_journal[..^1], File.ReadAllBytes(JournalPath));
    }

    [Fact]
    public void A_new_run_never_takes_the_refined_points_for_its_own()
    {
        StopAt(_journal.Length);
        File.Delete(In("a.parquet"));
        Aoimc(Rough).Refused("refinement that is not finished");

        Aoimc(Rough + " --overwrite").Succeeded();
        Assert.Equal(_rough, Result);
        Assert.Equal(["a.parquet"], Files);
    }

    [Fact]
    public void An_unfinished_run_must_be_finished_first()
    {
        File.Copy(Repository.Data("format-7/unfinished.parquet.partial"), JournalPath);

        Aoimc(Refine).Refused("run that is not finished");
    }

    private void StopAt(int journalLength)
    {
        File.WriteAllBytes(In("a.parquet"), _rough);
        File.WriteAllBytes(JournalPath, _journal[..journalLength]);
    }
}
