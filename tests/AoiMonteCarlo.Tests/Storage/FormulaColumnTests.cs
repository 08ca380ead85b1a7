using AoiMonteCarlo.Storage;
using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Storage;

/// <summary>Points that differ only in a formula which has no one number.</summary>
public class FormulaColumnTests : Workspace
{
    private const string Quick = "policy = 'max-age'\nslots = 500\nwarmup = 100\nreplicas = 8\n";

    // The second is no part of the point string, since only a metric reads it.
    private const string OfModel = Quick + Sensor + "count = 2\np = ['0.2*i', '0.4*i']\nweight = [1, 2]";
    private const string OfMetric =
        Quick + "metrics.s.cost = 'q * age'" + Sensor + "count = 2\nq = ['0.2*i', '0.4*i']\nweight = [1, 2]";

    private static readonly string[] Given = ["0.2*i", "0.2*i", "0.4*i", "0.4*i"];

    [Theory]
    [InlineData(OfModel, "s.p.formula")]
    [InlineData(OfMetric, "s.q.formula")]
    public void Every_export_says_which_formula_a_row_has(string scenario, string column)
    {
        Write("s.toml", scenario);
        Outcome run = Aoimc("run @s.toml --out @a.parquet --metric weighted_aoi --format csv");
        Assert.Equal(Given, run.Rows.Select(row => row[column]).Order());

        var stored = Duck.Query($"SELECT \"{column}\" FROM '{In("a.parquet")}' WHERE metric = 'weighted_aoi'");
        Assert.Equal(run.Rows.Select(row => row[column]), stored.Select(row => row[0]));
        var wide = Aoimc("show @a.parquet --wide --format csv").Rows;
        Assert.Equal(run.Rows.Select(row => row[column]), wide.Select(row => row[column.Replace('.', '_')]));
        Assert.Equal(Given, Toml(scenario).Run().AllOf("weighted_aoi").Select(row => row[column]).Order());

        Duck.Query($"COPY (FROM '{In("a.parquet")}') TO '{In("copy.parquet")}'");
        Assert.Equal(Aoimc("show @a.parquet").Output, Aoimc("show @copy.parquet").Output);
        Assert.Contains("0.4*i", Aoimc("show @copy.parquet").Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Shards_and_an_unfinished_run_keep_their_formulas()
    {
        Write("s.toml", OfMetric);
        string whole = Aoimc("run @s.toml --format csv").Succeeded().Output;
        Aoimc("run @s.toml --shard 1/2 --out @1.parquet").Succeeded();
        Aoimc("run @s.toml --shard 2/2 --out @2.parquet").Succeeded();
        Aoimc("merge @1.parquet @2.parquet --out @merged.parquet").Succeeded();
        Duck.Query($"COPY (FROM '{In("merged.parquet")}') TO '{In("copy.parquet")}'");
        Assert.Equal(whole, Aoimc("show @copy.parquet --format csv").Output);

        // A folder in the way of the result leaves every point in the journal.
        Assert.ThrowsAny<Exception>(() =>
            ResultFile.Run(Toml(OfMetric), In("a.parquet"), progress: new Obstruction(In("a.parquet")))
        );
        Directory.Delete(In("a.parquet"));
        Assert.Equal(whole, Aoimc("show @a.parquet --format csv").Output);
        Assert.Equal(whole, Aoimc("run @s.toml --out @a.parquet --format csv").Output);
    }

    [Fact]
    public void A_second_formula_that_is_appended_gives_the_earlier_rows_their_first()
    {
        Write("s.toml", OfModel);
        var first = Aoimc("run @s.toml --set s.p=0.2*i --out @a.parquet --format csv").Rows;
        Assert.DoesNotContain("s.p.formula", first[0].Keys);

        Aoimc("run @s.toml --append --out @a.parquet --set", "s.p=0.2 * i, 0.4*i, 0.5").Succeeded();
        var stored = Duck.Query($"SELECT \"s.p.formula\" FROM '{In("a.parquet")}' WHERE metric = 'weighted_aoi'");
        Assert.Equal([.. Given, null, null], stored.Select(row => row[0]));
    }

    [Fact]
    public void A_file_with_no_such_column_gets_it_from_its_experiment()
    {
        File.Copy(Repository.Data("no-formula-column.parquet"), In("old.parquet"));
        var rows = Aoimc("show @old.parquet --where node=s1 --metric cost --format csv").Rows;
        Assert.Equal(["0.1*i", "0.2*i", "0.1*i", "0.2*i"], rows.Select(row => row["s.q.formula"]));
        Assert.Equal(Given, rows.Select(row => row["s.p.formula"]));
        Assert.Equal(2, rows[1].Number("mean") / rows[0].Number("mean"), 1e-9);

        // A copy may be in any order, so there only the point string tells.
        Arrow.Rewrite(In("old.parquet"), In("copy.parquet"), "SELECT * FROM t");
        rows = Aoimc("show @copy.parquet --where node=s1 --metric cost --format csv").Rows;
        Assert.Equal(Given, rows.Select(row => row["s.p.formula"]));
        Assert.All(rows, row => Assert.Equal("", row["s.q.formula"]));
    }

    private sealed class Obstruction(string path) : IProgress<RunProgress>
    {
        public void Report(RunProgress value) => Directory.CreateDirectory(path);
    }
}
