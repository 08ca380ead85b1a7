using AoiMonteCarlo.Storage;

namespace AoiMonteCarlo.Tests.Storage;

public class ReasonColumnTests : Workspace
{
    private const string Overloaded = "run --policy pra --q2 1 --lambda 0.2,0.96:0.01:1 --slots 1000 --warmup 1000";

    [Fact]
    public void Causes_can_be_counted_and_filtered_and_every_warning_ends_with_one()
    {
        Outcome run = Aoimc(Overloaded + " --out @a.parquet --quiet").Succeeded();
        string query = $"SELECT count(*) FROM '{In("a.parquet")}' WHERE reason = 'growing_queue' AND metric = 'queue'";
        Assert.Equal(5L, Duck.Query(query)[0][0]);

        Outcome shown = Aoimc("show @a.parquet --where reason=growing_queue --metric queue --format csv");
        Assert.Equal(5, shown.Rows.Count);
        Assert.EndsWith(
            "in the same way. See the column reason. Reason: growing_queue",
            shown.ErrorLines()[^1],
            StringComparison.Ordinal
        );
        Assert.All([.. run.ErrorLines(), .. shown.ErrorLines()], line => Assert.Matches(@"\. Reason: [a-z_]+\z", line));
    }

    [Fact]
    public void A_journal_gives_back_the_warnings_and_shards_keep_the_words()
    {
        Write("s.toml", "metrics.x = '1/(sensor.age - 3)'\nstate.t = { start = 0, next = 't + 1' }\nmetrics.y = 't'");
        Outcome direct = Aoimc(Overloaded + " @s.toml --format csv --quiet");
        Assert.Equal(direct, Aoimc(Overloaded + " @s.toml --format csv --quiet --out @a.parquet"));

        Aoimc(Overloaded + " @s.toml --shard 1/2 --out @1.parquet").Succeeded();
        Aoimc(Overloaded + " @s.toml --shard 2/2 --out @2.parquet").Succeeded();
        Aoimc("merge @1.parquet @2.parquet --out @merged.parquet").Succeeded();
        Assert.Equal(direct.Output, Aoimc("show @merged.parquet --format csv").Output);
        Assert.Superset(
            new HashSet<string> { "formula_error", "drifting_variable" },
            direct.Rows.Select(row => row["reason"]).ToHashSet()
        );
    }

    [Fact]
    public void A_parameter_named_reason_keeps_its_column()
    {
        Write("s.toml", "parameters.reason = 7\nmetrics.x = 'reason * sensor.age'");
        Aoimc(Overloaded + " @s.toml --out @a.parquet").Succeeded();
        Duck.Query($"COPY (FROM '{In("a.parquet")}') TO '{In("copy.parquet")}'");
        foreach (string file in new[] { "a.parquet", "copy.parquet" })
        {
            ResultRow queue = ResultFile.Load(In(file)).Last(row => row.Metric == "queue");
            Assert.Equal((7.0, "growing_queue"), (queue["reason"], queue["status_reason"]));
        }
    }

    [Theory]
    [InlineData("2.5", "2.5", "reason,status_reason")]
    [InlineData("'mine'", "mine", "reason,status_reason")]
    [InlineData("NULL::INTEGER", "", "reason")]
    public void A_column_of_that_name_from_another_program_keeps_its_cells(string value, string cell, string names)
    {
        CopySamples("format-5");
        Duck.Query($"COPY (SELECT *, {value} AS reason FROM '{In("result.parquet")}') TO '{In("copy.parquet")}'");
        Outcome shown = Aoimc("show @copy.parquet --format csv");
        Assert.All(shown.Rows, row => Assert.Equal(cell, row["reason"]));
        Assert.Equal(names.Split(','), shown.Rows[0].Keys.Where(name => name.Contains("reason")).Order());
        Assert.Contains(cell, Aoimc("show @copy.parquet").Output, StringComparison.Ordinal);
        Assert.DoesNotContain("Reason", shown.Errors, StringComparison.Ordinal);
    }
}
