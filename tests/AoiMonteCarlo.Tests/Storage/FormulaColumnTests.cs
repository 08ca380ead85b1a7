using System.Text.RegularExpressions;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Plots;
using AoiMonteCarlo.Plots.Charts;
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

    [Theory]
    [InlineData("s.p=0.2*i", "0.2*i")]
    [InlineData("s.p = (0.2 * i)", "0.2*i")]
    [InlineData("s.p.formula=0.2 * i", "0.2*i")]
    [InlineData("s.p=0.5", "0.5")]
    [InlineData("s.p=0.5,if(age>2,0.4,0.9),s.count=2", "0.5 0.4,")]
    [InlineData("s.p!=0.2*i", "0.5 0.4,")]
    [InlineData("s.p=0.3*i", "")]
    public void A_condition_selects_a_formula(string condition, string kept)
    {
        Write("s.toml", Quick + Sensor + "count = 2\np = ['0.2*i', 0.5, 'if(age > 2, 0.4, 0.9)']");
        Aoimc("run @s.toml --out @a.parquet").Succeeded();
        string shown = Aoimc("show @a.parquet --where", condition).Succeeded().Output;
        string[] signs = ["0.2*i", "0.5", "0.4,"];
        Assert.Equal(kept, string.Join(' ', signs.Where(sign => Regex.IsMatch(shown, $" {Regex.Escape(sign)}[ ,]"))));
    }

    [Theory]
    [InlineData(OfModel, "weighted_aoi", "p")]
    [InlineData(OfMetric, "cost", "q")]
    public void A_figure_gives_each_formula_a_curve_or_a_category(string scenario, string metric, string key)
    {
        Write("s.toml", scenario);
        Aoimc("run @s.toml --out @a.parquet --plot @a.svg").Succeeded();
        string[] labels = [$"s: {key} = 0.2*i", $"s: {key} = 0.4*i"];
        string[] where = metric == "cost" ? ["node=s1"] : [];
        ResultSource[] results = [ResultFile.Open(In("a.parquet"))];

        Chart chart = new Figure
        {
            Y = metric,
            Where = where,
            Overlays = Overlays.Exact,
        }.ChartOf(results);
        Assert.Equal(labels, chart.Curves.Select(curve => curve.Label));
        Assert.All(chart.Curves.Zip(chart.Guides, (curve, exact) => (curve, exact)), pair =>
            Assert.Equal(1, pair.curve.Branches[0].Marks[0].Y / pair.exact.Marks[0].Y, 0.2)
        );
        Assert.Equal(2, chart.Guides.Length);
        Assert.Equal(
            labels,
            new Figure
            {
                X = "s." + key,
                Y = metric,
                Where = where,
            }
                .ChartOf(results)
                .Categories
        );

        Aoimc("plot @a.parquet --x s.weight --by policy").Refused($"--where 's.{key}=0.2*i'");
        Aoimc($"plot @a.parquet --x s.weight --by policy --where s.{key}=0.2*i").Succeeded();
    }

    [Fact]
    public void Raw_values_have_the_columns_that_the_point_string_leaves_out()
    {
        const string metric = "parameters.value = [1, 2]\nmetrics.s.cost = 'value * q * age'";
        Write("s.toml", Quick + "start = ['empty', 'loaded']\n" + metric + Sensor + "count = 2\nq = ['0.2*i', 0.5]");
        Aoimc("run @s.toml --raw @raw.parquet").Succeeded();
        const string key = "point, seed, replica, metric, node, start, \"parameters.value\", \"s.q\", \"s.q.formula\"";
        var counts = Duck.Query($"SELECT count(*) FROM '{In("raw.parquet")}' WHERE metric = 'cost' GROUP BY {key}");
        Assert.Equal(Enumerable.Repeat<object>(1L, 8 * 8 * 2), counts.Select(row => row[0]));
    }

    private sealed class Obstruction(string path) : IProgress<RunProgress>
    {
        public void Report(RunProgress value) => Directory.CreateDirectory(path);
    }
}
