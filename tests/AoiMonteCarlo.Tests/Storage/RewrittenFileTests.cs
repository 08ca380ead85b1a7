using AoiMonteCarlo.Storage;

namespace AoiMonteCarlo.Tests.Storage;

/// <summary>Result files that another program saved again, with our metadata still in them.</summary>
public class RewrittenFileTests : Workspace
{
    public static TheoryData<string> Formats => ["format-1", "format-2"];

    public static TheoryData<string> SameRows =>
        [
            "SELECT * FROM t",
            "SELECT *, row_number() OVER () AS __index_level_0__ FROM t",
            "SELECT * REPLACE (seed::DOUBLE AS seed, slots::DOUBLE AS slots, battery_capacity::DOUBLE AS "
                + "battery_capacity) FROM t",
            "SELECT * REPLACE (seed::UTINYINT AS seed, slots::SMALLINT AS slots, v::INT AS v, "
                + "\"lambda\"::FLOAT AS \"lambda\") FROM t",
            "SELECT * REPLACE (delta::DECIMAL(4, 2) AS delta, NULL AS snr1_db, NULL::VARCHAR AS max_senders) FROM t",
            "SELECT mean, * EXCLUDE (mean, \"lambda\"), \"lambda\" FROM t",
        ];

    [Theory]
    [MemberData(nameof(SameRows))]
    public void Other_types_and_an_index_change_nothing_that_is_shown(string query)
    {
        string original = Copy("format-1/result.parquet", query);
        Assert.All(["--format csv", "--wide --format csv", "--format table"], options =>
        {
            Outcome ofOriginal = Aoimc("show " + options, original);
            Outcome ofCopy = Aoimc("show @copy.parquet " + options).Succeeded();
            Assert.Equal(ofOriginal.Output, ofCopy.Output);
        });
        Assert.Equal(Figure(original), Figure(In("copy.parquet")));
    }

    [Fact]
    public void Sorted_rows_keep_their_order_in_csv_and_still_make_a_row_for_each_point()
    {
        const string sorted = "SELECT * FROM t ORDER BY metric DESC, \"lambda\", policy DESC";
        string original = Copy("format-1/result.parquet", sorted);
        var stored = Duck.Query($"SELECT metric, point FROM '{In("copy.parquet")}'");
        var shown = Aoimc("show @copy.parquet --format csv").Rows;
        Assert.Equal(
            stored.Select(row => $"{row[0]} {row[1]}"),
            shown.Select(row => $"{row["metric"]} {row["point"]}")
        );

        IEnumerable<Dictionary<string, string>> WideRows(string file) =>
            Aoimc("show --wide --format csv", file).Rows.OrderBy(row => row["point"], StringComparer.Ordinal);
        Assert.Equal(WideRows(original), WideRows(In("copy.parquet")));

        Aoimc("plot @copy.parquet --out @figure.svg").Succeeded();
        Assert.Contains("Average AoI", File.ReadAllText(In("figure.svg")), StringComparison.Ordinal);
    }

    [Fact]
    public void An_added_column_has_each_rows_own_value_and_splits_no_curve()
    {
        string original = Copy(
            "format-1/result.parquet",
            "SELECT *, 2 * mean AS twice, 'run ' || policy AS label FROM t"
        );
        var rows = Aoimc("show @copy.parquet --format csv --where twice>1").Rows;
        Assert.NotEmpty(rows);
        Assert.All(rows, row =>
            Assert.Equal((2 * row.Number("mean"), "run " + row["policy"]), (row.Number("twice"), row["label"]))
        );
        Assert.Equal(Figure(original), Figure(In("copy.parquet")));
        Aoimc("plot @copy.parquet --x lambda --by label").Succeeded();
    }

    [Fact]
    public void The_wide_form_keeps_added_columns_of_a_point_and_of_a_row()
    {
        const string added = "'run ' || policy AS label, 2 * mean AS twice, 7 AS aoi";
        string original = Copy("format-1/result.parquet", $"SELECT *, {added} FROM t");
        var rows = Aoimc("show @copy.parquet --wide --format csv").Rows;
        Assert.All(rows.Zip(Aoimc("show --wide --format csv", original).Rows), pair =>
            Assert.Equal(pair.Second, pair.First.Take(pair.Second.Count).ToDictionary())
        );
        Assert.All(rows, row =>
            Assert.Equal(
                ("run " + row["policy"], 2 * row.Number("aoi"), "7"),
                (row["label"], row.Number("aoi_twice"), row["aoi_2"])
            )
        );
    }

    [Theory]
    [InlineData("18446744073709551615::UBIGINT")]
    [InlineData("DATE '2020-01-01'")]
    [InlineData("[1, 2]")]
    [InlineData("{'a': 1}")]
    public void An_added_column_that_cannot_be_read_is_passed_over_by_name(string value)
    {
        string original = Copy("format-1/result.parquet", $"SELECT *, {value} AS odd FROM t");
        Outcome shown = Aoimc("show @copy.parquet --format csv");
        Assert.Equal(Aoimc("show --format csv", original).Output, shown.Output);
        Assert.Contains("passed over: 'odd'.", shown.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Half_precision_is_passed_over_in_an_added_column_and_named_in_one_of_ours()
    {
        string original = Repository.Data("format-1/result.parquet");
        Arrow.Rewrite(original, In("copy.parquet"), "SELECT *, mean AS small FROM t", asHalf: "small");
        Outcome shown = Aoimc("show @copy.parquet --format csv");
        Assert.Equal(Aoimc("show --format csv", original).Output, shown.Output);
        Assert.Contains("passed over: 'small'.", shown.Errors, StringComparison.Ordinal);

        Arrow.Rewrite(original, In("copy.parquet"), "SELECT * FROM t", asHalf: "mean");
        Assert.Matches("error: .*'mean' does not hold .* 32 or 64 bits", Aoimc("show @copy.parquet").Errors);
    }

    [Theory]
    [InlineData("show")]
    [InlineData("show --format csv")]
    [InlineData("show --format json")]
    [InlineData("show --wide")]
    [InlineData("show --wide --format csv")]
    [InlineData("plot --y none")]
    public void No_control_character_of_a_file_reaches_the_terminal(string command)
    {
        const string odd = "\u001B[2J\u009B\r";
        const string ours = $"policy || '{odd}' AS policy, metric || '{odd}' AS metric, 'unstable' AS status";
        Copy("format-1/result.parquet", $"SELECT * REPLACE ({ours}), '{odd}' AS \"note{odd}\" FROM t");
        Outcome shown = Aoimc(command + " @copy.parquet");
        string printed = shown.Output + shown.Errors;
        Assert.DoesNotContain(printed, letter => char.IsControl(letter) && letter != '\n');
        Assert.Contains(@"\u001B[2J\u009B", printed, StringComparison.Ordinal);
    }

    [Fact]
    public void A_column_that_labels_two_joined_tables_is_shown_and_named()
    {
        Copy(
            "format-2/result.parquet",
            "SELECT *, 'A' AS study FROM t UNION ALL SELECT * REPLACE (2 * mean AS mean), 'B' FROM t"
        );
        Assert.Matches(@"\npolicy .* study ", Aoimc("show @copy.parquet").Succeeded().Output);
        Assert.Contains("They differ in study", Aoimc("plot @copy.parquet").Errors, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_filtered_copy_is_shown_as_it_is_and_never_taken_for_the_original(string format)
    {
        string scenario = Repository.Data(format + "/scenario.toml");
        Copy(format + "/result.parquet", "SELECT * FROM t WHERE metric = 'aoi'");
        byte[] before = File.ReadAllBytes(In("copy.parquet"));

        Outcome shown = Aoimc("show @copy.parquet --format csv");
        Assert.Equal(9, shown.Rows.Count);
        Assert.Contains("plain table", shown.Errors, StringComparison.Ordinal);
        Outcome itsScenario = Aoimc("show @copy.parquet --scenario").Succeeded();
        Assert.Contains("against = \"pra\"", itsScenario.Output, StringComparison.Ordinal);
        Aoimc("run --out @copy.parquet", scenario).Refused("saved it again", "--overwrite");
        Aoimc("run --out @copy.parquet --lambda 0.1 --append", scenario).Refused("saved it again");
        Assert.Equal(before, File.ReadAllBytes(In("copy.parquet")));

        ResultFile.Save(ResultFile.Load(In("copy.parquet")), In("saved.parquet"));
        Aoimc("run --out @saved.parquet", scenario).Refused("not one of our");

        Copy(format + "/shard-2.parquet", "SELECT * FROM t WHERE status = 'ok'");
        string firstShard = Repository.Data(format + "/shard-1.parquet");
        Aoimc("merge @copy.parquet --out @m.parquet", firstShard).Refused("copy.parquet", "saved it again");
    }

    [Theory]
    [InlineData("SELECT * REPLACE ('fine' AS status) FROM t", "'fine' is not a status")]
    [InlineData("SELECT * REPLACE (1.5::DOUBLE AS seed) FROM t", "'seed' does not hold whole numbers")]
    [InlineData("SELECT * REPLACE (mean::VARCHAR AS mean) FROM t", "'mean' does not hold numbers")]
    [InlineData("SELECT * EXCLUDE (delta) FROM t", "no column 'delta'")]
    public void A_copy_that_cannot_be_read_rightly_is_refused_by_its_column(string query, string cause)
    {
        Copy("format-1/result.parquet", query);
        Outcome refused = Aoimc("show @copy.parquet");
        Assert.Equal((2, ""), (refused.Code, refused.Output));
        Assert.Contains(cause, refused.Errors, StringComparison.Ordinal);
    }

    private string Copy(string sample, string query)
    {
        Arrow.Rewrite(Repository.Data(sample), In("copy.parquet"), query);
        return Repository.Data(sample);
    }

    private byte[] Figure(string results)
    {
        Aoimc("plot --x lambda --by policy --out @figure.png", results).Succeeded();
        return File.ReadAllBytes(In("figure.png"));
    }
}
