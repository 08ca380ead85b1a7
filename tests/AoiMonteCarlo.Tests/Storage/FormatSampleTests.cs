using AoiMonteCarlo.Storage;
using AoiMonteCarlo.Storage.Journals;

namespace AoiMonteCarlo.Tests.Storage;

/// <summary>Files that a release wrote must open in every later one. The samples are never written again.</summary>
public abstract class FormatSampleTests : Workspace
{
    protected FormatSampleTests(string format) => CopySamples(format);

    private List<Dictionary<string, string>> Stored => Sample("result.csv");

    [Fact]
    public void A_result_file_opens_whole() => Assert.Equal(Stored, Aoimc("show @result.parquet --format csv").Rows);

    [Fact]
    public void A_network_file_that_was_added_to_opens_whole()
    {
        var stored = Sample("network.csv");
        Assert.Equal(stored, Aoimc("show @network.parquet --format csv").Rows);
    }

    [Fact]
    public void A_scenario_gives_the_stored_points_and_random_streams() =>
        Assert.Equal(Stored.Select(Essence), Aoimc("run @scenario.toml --format csv").Rows.Select(Essence));

    [Fact]
    public void An_unfinished_run_opens_and_resumes()
    {
        ResultTable partial = ResultFile.Load(In("unfinished.parquet"));
        Assert.True(partial.IsPartial);
        Assert.Equal(AsResumed(Stored.Take(partial.Count)), Aoimc("show @unfinished.parquet --format csv").Rows);

        int finished = partial.DistinctBy(row => row.Point).Count();
        Outcome resumed = Aoimc("run @scenario.toml --out @unfinished.parquet --format csv");
        Assert.Contains(Invariant($"Resuming with {finished} "), resumed.Errors, StringComparison.Ordinal);
        Assert.Equal(Stored.Select(row => row["mean"]), resumed.Rows.Select(row => row["mean"]));
        Assert.Equal(AsResumed(Stored.Take(partial.Count)), resumed.Rows.Take(partial.Count));
    }

    [Fact]
    public void A_finished_run_is_not_run_again_and_can_be_added_to()
    {
        Outcome again = Aoimc("run @scenario.toml --out @result.parquet").Succeeded();
        Assert.Contains("Nothing to do", again.Errors, StringComparison.Ordinal);

        // The sample has three values of lambda, and this is a fourth.
        var added = Aoimc("run @scenario.toml --lambda 0.1 --append --out @result.parquet --format csv").Rows;
        Assert.Equal(Stored, added.Take(Stored.Count));
        Assert.Equal(Stored.Count * 4 / 3, added.Count);
    }

    [Fact]
    public void A_result_file_can_be_refined_and_keeps_its_other_rows()
    {
        string point = Stored[0]["point"];
        string slots = Invariant($"{Stored[0].Number("slots") + 1}");
        Aoimc($"refine @result.parquet --slots {slots} --where point={point}").Succeeded();

        var rows = Aoimc("show @result.parquet --format csv").Rows.ToLookup(row => row["point"] == point);
        Assert.Equal(Stored.Where(row => row["point"] != point), rows[false]);
        Assert.True(rows[true].First().Number("slots") > Stored[0].Number("slots"));
    }

    [Fact]
    public void Shards_merge()
    {
        Aoimc("merge @shard-1.parquet @shard-2.parquet --out @merged.parquet").Succeeded();
        Assert.Equal(Stored, Aoimc("show @merged.parquet --format csv").Rows);
    }

    [Fact]
    public void A_later_format_is_refused_by_name()
    {
        const string laterFormat = "KV_METADATA {'aoimc.format_version': '99'}";
        Duck.Query($"COPY (FROM '{In("result.parquet")}') TO '{In("later.parquet")}' ({laterFormat})");
        Aoimc("show @later.parquet").Refused("format version 99", "newer release");
    }

    protected void AssertNetworkRunsAsStored()
    {
        var stored = Sample("network.csv");
        var rows = Aoimc("run @network.toml --format csv").Rows;

        Assert.Equal(stored.Take(rows.Count).Select(Essence), rows.Select(Essence));
    }

    /// <summary>A sample's rows. A file from before the column of reasons opens with nulls there.</summary>
    protected List<Dictionary<string, string>> Sample(string name)
    {
        var rows = Csv.Read(File.ReadAllText(In(name)));
        rows.ForEach(row => row.TryAdd("reason", ""));
        return rows;
    }

    /// <summary>Every journal has kept its rows' reasons, so they are those of a new run.</summary>
    private IEnumerable<Dictionary<string, string>> AsResumed(IEnumerable<Dictionary<string, string>> stored) =>
        stored.Zip(Aoimc("run @scenario.toml --format csv").Rows, (row, fresh) =>
            new Dictionary<string, string>(row) { ["reason"] = fresh["reason"] }
        );

    /// <summary>Interval ends and bounds pass through the platform's exp and log, so they are left out.</summary>
    protected static object Essence(Dictionary<string, string> row) =>
        (row["point"], row["metric"], row["warmup"], row["mean"], row["status"]);
}

public sealed class Format1Tests() : FormatSampleTests("format-1")
{
    [Fact]
    public void A_journals_chain_that_was_too_large_keeps_its_warning()
    {
        ReadOnlySpan<byte> rest = [];
        var (word, diagnosis) = ReasonCodec.Read(ref rest, new(), code: 11, value: 0, limit: 0);
        Assert.Equal("unsolved_chain", word);
        Assert.Equal(
            "the Markov chain is too large to solve. "
                + "Use run, or smaller capacities, a smaller v or a simpler alpha-max.",
            diagnosis.Explanation
        );
    }
}

public sealed class Format2Tests() : FormatSampleTests("format-2");

public sealed class Format3Tests() : FormatSampleTests("format-3");

public sealed class Format4Tests() : FormatSampleTests("format-4")
{
    [Fact]
    public void Buffers_and_keys_that_follow_the_state_keep_their_points_and_random_streams() =>
        AssertNetworkRunsAsStored();
}

public sealed class Format5Tests() : FormatSampleTests("format-5")
{
    [Fact]
    public void An_unfinished_runs_numbered_reasons_give_the_warnings_of_a_new_run()
    {
        File.Copy(Path.Combine(Repository.Data("format-6"), "scenario.toml"), In("warnings.toml"));
        Outcome resumed = Aoimc("run @warnings.toml --out @warnings.parquet --format csv");
        Outcome fresh = Aoimc("run @warnings.toml --format csv");
        Assert.StartsWith("Resuming with 6 ", resumed.Errors, StringComparison.Ordinal);
        Assert.Equal(fresh.Rows.Select(row => row["reason"]), resumed.Rows.Select(row => row["reason"]));
        Assert.Equal(fresh.ErrorLines(), resumed.ErrorLines()[1..^1]);
    }
}

public sealed class Format6Tests() : FormatSampleTests("format-6");

public sealed class Format7Tests() : FormatSampleTests("format-7")
{
    [Fact]
    public void Arrays_draws_and_instances_keep_their_points_and_random_streams() => AssertNetworkRunsAsStored();
}

public sealed class Format8Tests() : FormatSampleTests("format-8")
{
    [Fact]
    public void A_refined_file_keeps_its_commands_and_its_stopped_refinement_resumes()
    {
        Assert.Contains("refine FILE --slots 3000 --where s.p=0.3", Aoimc("show @network.parquet --scenario").Output);

        Outcome resumed = Aoimc("refine @network.parquet --slots 5000 --format csv");

        Assert.StartsWith("Resuming with 1 ", resumed.Errors, StringComparison.Ordinal);
        var direct = Aoimc("run @network.toml --set s.p=0.3,0.6,0.9 --slots 5000 --format csv").Rows;
        Assert.Equal(direct.Select(Essence), resumed.Rows.Select(Essence));
    }
}
