using System.Text.Json;
using AoiMonteCarlo.Storage;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Storage;

public class ResultFileTests : Workspace
{
    private const string Varied =
        "run --lambda 0,0.3,0.96 --battery-capacity 4,inf --seed 9223372036854775807 --slots 2000 --warmup 500 --against pra --age-thresholds 3 --quantiles 0.5 --out @a.parquet";

    [Fact]
    public void Parquet_csv_and_json_hold_the_same_values_and_DuckDB_finds_them()
    {
        string[] csv = Aoimc(Varied + " --format csv")
            .Succeeded()
            .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(
            csv[0].Split(','),
            Duck.Query($"DESCRIBE SELECT * FROM '{In("a.parquet")}'").Select(column => (string)column[0])
        );
        Assert.Equal(
            csv[1..],
            Duck.Query($"SELECT * FROM '{In("a.parquet")}'")
                .Select(row => string.Join(',', row.Select(cell => Invariant($"{cell}"))))
        );
        Assert.Equal(csv[1..], ResultFile.Load(In("a.parquet")).Cells());
        Assert.Equal(
            csv[1..],
            JsonDocument
                .Parse(Aoimc("show @a.parquet --format json").Output)
                .RootElement.EnumerateArray()
                .Select(row => string.Join(',', row.EnumerateObject().Select(cell => cell.Value.ToString())))
        );
    }

    [Fact]
    public void DuckDBs_filters_find_the_rows_that_are_there()
    {
        Aoimc("run --policy dpp-aoi,pra --lambda 0.001:0.001:0.9 --slots 20 --warmup 0 --replicas 2 --out @a.parquet")
            .Succeeded();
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
        Assert.Equal(
            6,
            Duck.Query(query.Replace("results.parquet", In("results.parquet"), StringComparison.Ordinal)).Count
        );
    }

    [Fact]
    public void The_metadata_has_the_versions_and_the_experiment()
    {
        Aoimc(Varied).Succeeded();
        var metadata = Duck.Query($"SELECT decode(key), decode(value) FROM parquet_kv_metadata('{In("a.parquet")}')")
            .ToDictionary(row => (string)row[0], row => (string)row[1]);
        Assert.Equal(("2", "1"), (metadata["aoimc.format_version"], metadata["aoimc.stream_version"]));
        Assert.Equal(Aoimc("--version").Output.Trim(), "aoimc " + metadata["aoimc.product_version"]);
        Assert.Equal(
            "0,0.3,0.96",
            JsonDocument
                .Parse(metadata["aoimc.experiment"])
                .RootElement.GetProperty("grids")[0]
                .GetProperty("settings")
                .GetProperty("lambda")
                .GetString()
        );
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
        Duck.Query(
            $"COPY (SELECT * REPLACE ('=1+1,\"x\"' AS policy) FROM '{In("a.parquet")}') TO '{In("odd.parquet")}'"
        );
        Assert.Contains(
            ",\"'=1+1,\"\"x\"\"\",",
            Aoimc("show @odd.parquet --format csv").Output,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Wide_output_has_a_row_per_point_and_plain_column_names()
    {
        var tall = Aoimc(Varied + " --format csv").Rows;
        var wide = Aoimc("show @a.parquet --wide --format csv").Rows;
        Assert.All(wide[0].Keys, name => Assert.Matches("^[a-z][a-z0-9_]*$", name));
        Assert.Equal(
            tall.Where(row => row["metric"] == "aoi_violation")
                .Select(row => (row["point"], row["mean"], row["ci_low"], row["ci_high"])),
            wide.Select(row =>
                (row["point"], row["aoi_violation_3"], row["aoi_violation_3_low"], row["aoi_violation_3_high"])
            )
        );
    }

    [Fact]
    public void Where_keeps_the_rows_that_meet_every_condition()
    {
        Aoimc(Varied).Succeeded();
        var rows = Aoimc(
            "show @a.parquet --format csv --where policy=PRA,dpp-aoi,lambda>0 --where battery-capacity=inf --where metric=aoi"
        ).Rows;
        Assert.Equal(
            ["pra 0.3 ", "pra 0.96 ", "dpp-aoi 0.3 ", "dpp-aoi 0.96 "],
            rows.Select(row => $"{row["policy"]} {row["lambda"]} {row["battery_capacity"]}")
        );
        Aoimc("show @a.parquet --where lamda=1").Refused("Did you mean lambda?");
    }

    [Fact]
    public void Raw_values_average_to_the_plain_mean_with_no_padding_lane()
    {
        var aoi = Aoimc(
            "run --policy pra --replicas 67 --slots 1000 --estimator plain --raw @raw.parquet --format csv"
        ).Rows[0];
        object[] raw = Duck.Query(
            $"SELECT count(*), avg(value), stddev_samp(value), min(point) FROM '{In("raw.parquet")}' WHERE metric = 'aoi'"
        )[0];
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
        Assert.Equal(
            64,
            Points(
                "lambda 0.1,0.2 delta 0.1,0.2 q1 0.9,1 channel weak,rayleigh queue-capacity 9,inf battery-capacity 9,inf"
            )
        );
    }

    [Fact]
    public void The_library_reports_progress_and_can_be_cancelled()
    {
        List<RunProgress> reports = [];
        Point("lambda 0.1,0.2 slots 1e4").Run(new Listener(reports.Add));
        Assert.Equal((6, 6, 1.0), (reports[^1].PointsDone, reports[^1].Points, reports[^1].Fraction));
        using CancellationTokenSource stop = new();
        Assert.Throws<OperationCanceledException>(() =>
            Point("slots 2e9 warmup 0").Run(new Listener(_ => stop.Cancel()), stop.Token)
        );
    }

    private sealed class Listener(Action<RunProgress> hear) : IProgress<RunProgress>
    {
        public void Report(RunProgress value) => hear(value);
    }
}
