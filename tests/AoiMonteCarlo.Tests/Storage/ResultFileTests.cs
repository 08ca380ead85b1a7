using System.Text.Json;
using AoiMonteCarlo.Storage;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Storage;

public class ResultFileTests : Workspace
{
    private const string Varied =
        "run --lambda 0,0.3,0.96 --battery-capacity 4,inf --seed 9223372036854775807 --slots 2000 --warmup 500 "
        + "--against pra --age-thresholds 3 --quantiles 0.5 --out @a.parquet";

    [Fact]
    public void Parquet_csv_and_json_hold_the_same_values_and_DuckDB_finds_them()
    {
        static string DuckLine(object[] row) => string.Join(',', row.Select(cell => Invariant($"{cell}")));
        static string JsonLine(JsonElement row) =>
            string.Join(',', row.EnumerateObject().Select(cell => cell.Value.ToString()));

        string[] csv = Aoimc(Varied + " --format csv").Succeeded().OutputLines();
        string[] header = csv[0].Split(',');
        string[] lines = csv[1..];

        string everything = $"SELECT * FROM '{In("a.parquet")}'";
        Assert.Equal(header, Duck.Query("DESCRIBE " + everything).Select(column => (string)column[0]));
        Assert.Equal(lines, Duck.Query(everything).Select(DuckLine));
        Assert.Equal(lines, ResultFile.Load(In("a.parquet")).Cells());

        using JsonDocument json = JsonDocument.Parse(Aoimc("show @a.parquet --format json").Output);
        Assert.Equal(lines, json.RootElement.EnumerateArray().Select(JsonLine));
    }

    [Fact]
    public void DuckDBs_filters_find_the_rows_that_are_there()
    {
        const string grid = "--policy dpp-aoi,pra --lambda 0.001:0.001:0.9 --slots 20 --warmup 0 --replicas 2";
        Aoimc($"run {grid} --out @a.parquet").Succeeded();
        ResultTable rows = ResultFile.Load(In("a.parquet"));
        long Count(string condition) =>
            (long)Duck.Query($"SELECT count(*) FROM '{In("a.parquet")}' WHERE {condition}")[0][0];
        Assert.Equal(26, Count("\"lambda\" = 0.9"));
        Assert.Equal(900, Count("metric = 'queue' AND policy = 'pra'"));
        Assert.Equal(rows.Count(row => row.Mean > 2), Count("mean > 2"));
        Assert.Equal(rows.Count(row => row.Node is null), Count("node IS NULL"));
        Assert.Equal(rows.Count(row => row.Status == Status.NoEvents), Count("status = 'no_events'"));
        Assert.Equal(0, Count("isnan(mean) OR isinf(ci_high)"));
    }

    [Fact]
    public void The_manuals_query_runs()
    {
        Aoimc("run --lambda 0.1,0.2 --slots 1000 --out @results.parquet").Succeeded();
        string manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "results.md"));
        string query = manual.Split("```sql")[1].Split("```")[0];
        var rows = Duck.Query(query.Replace("results.parquet", In("results.parquet"), StringComparison.Ordinal));
        Assert.Equal(6, rows.Count);
    }

    [Fact]
    public void The_metadata_has_the_versions_and_the_experiment()
    {
        Aoimc(Varied).Succeeded();
        var pairs = Duck.Query($"SELECT decode(key), decode(value) FROM parquet_kv_metadata('{In("a.parquet")}')");
        var metadata = pairs.ToDictionary(row => (string)row[0], row => (string)row[1]);
        Assert.Equal(("8", "1"), (metadata["aoimc.format_version"], metadata["aoimc.stream_version"]));
        Assert.Equal(Aoimc("--version").Output.Trim(), "aoimc " + metadata["aoimc.product_version"]);

        using JsonDocument experiment = JsonDocument.Parse(metadata["aoimc.experiment"]);
        JsonElement settings = experiment.RootElement.GetProperty("grids")[0].GetProperty("settings");
        Assert.Equal("0,0.3,0.96", settings.GetProperty("lambda").GetString());
    }

    [Fact]
    public void A_file_that_DuckDB_rewrote_still_shows_and_its_text_stays_text()
    {
        Aoimc(Varied).Succeeded();
        Duck.Query($"COPY (SELECT * FROM '{In("a.parquet")}') TO '{In("copy.parquet")}'");
        Assert.Equal(
            Aoimc("show @a.parquet --format csv").Output,
            Aoimc("show @copy.parquet --format csv").Succeeded().Output
        );
        Aoimc("show @copy.parquet --scenario").Refused("no scenario");

        string withFormula = $"SELECT * REPLACE ('=1+1,\"x\"' AS policy) FROM '{In("a.parquet")}'";
        Duck.Query($"COPY ({withFormula}) TO '{In("odd.parquet")}'");
        string shown = Aoimc("show @odd.parquet --format csv").Output;
        Assert.Contains(",\"'=1+1,\"\"x\"\"\",", shown, StringComparison.Ordinal);
    }

    [Fact]
    public void Wide_output_has_a_row_per_point_and_plain_column_names()
    {
        var tall = Aoimc(Varied + " --format csv").Rows;
        var wide = Aoimc("show @a.parquet --wide --format csv").Rows;
        Assert.All(wide[0].Keys, name => Assert.Matches("^[a-z][a-z0-9_]*$", name));

        const string column = "aoi_violation_3";
        var violations = tall.Where(row => row["metric"] == "aoi_violation");
        Assert.Equal(
            violations.Select(row => (row["point"], row["mean"], row["ci_low"], row["ci_high"])),
            wide.Select(row => (row["point"], row[column], row[column + "_low"], row[column + "_high"]))
        );
    }

    [Fact]
    public void Where_keeps_the_rows_that_meet_every_condition()
    {
        Aoimc(Varied).Succeeded();
        const string conditions = "--where policy=PRA,dpp-aoi,lambda>0 --where battery-capacity=inf --where metric=aoi";
        var rows = Aoimc("show @a.parquet --format csv " + conditions).Rows;
        Assert.Equal(
            ["pra 0.3 ", "pra 0.96 ", "dpp-aoi 0.3 ", "dpp-aoi 0.96 "],
            rows.Select(row => $"{row["policy"]} {row["lambda"]} {row["battery_capacity"]}")
        );
        Aoimc("show @a.parquet --where lamda=1").Refused("Did you mean lambda?");
    }

    [Fact]
    public void Raw_values_average_to_the_plain_mean_with_no_padding_lane()
    {
        const string run = "run --policy pra --replicas 67 --slots 1000 --estimator plain";
        var aoi = Aoimc(run + " --raw @raw.parquet --format csv").Rows[0];

        const string summary = "count(*), avg(value), stddev_samp(value), min(point)";
        object[] raw = Duck.Query($"SELECT {summary} FROM '{In("raw.parquet")}' WHERE metric = 'aoi'")[0];
        Assert.Equal((67L, aoi["point"]), ((long)raw[0], (string)raw[3]));
        Assert.Equal(aoi.Number("mean"), (double)raw[1], 1e-12);
        Assert.Equal(aoi.Number("std_error"), (double)raw[2] / Math.Sqrt(67), 1e-12);
    }

    [Fact]
    public void The_point_string_ignores_seed_start_and_length_and_nothing_else()
    {
        static int Points(string axes) =>
            Point("policy pra slots 10 warmup 0 " + axes).Run().DistinctBy(row => row.Point).Count();
        Assert.Equal(1, Points("seed 1,2 start empty,loaded slots 10,20"));

        const string model = "lambda 0.1,0.2 delta 0.1,0.2 q1 0.9,1 channel weak,rayleigh";
        Assert.Equal(64, Points(model + " queue-capacity 9,inf battery-capacity 9,inf"));
    }
}
