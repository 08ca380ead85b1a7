using AoiMonteCarlo.Cli.Output;

namespace AoiMonteCarlo.Tests.Commands;

public class TerminalTests : Workspace
{
    [Theory]
    [InlineData(2.838351, 0.00123, 0.00123, "2.8384 ± 0.0012")]
    [InlineData(8216.65, 123.4, 123.4, "8217 ± 123")]
    [InlineData(1.5, 0.0996, 0.0996, "1.50 ± 0.10")]
    [InlineData(1.80375189, 9.7e-8, 9.7e-8, "1.803751890 ± 9.7e-8")]
    [InlineData(0.003, 0.002, 0.009, "0.0030 [0.0010, 0.0120]")]
    [InlineData(15, 1, 0, "15 [14, 15]")]
    [InlineData(0, 0, 0, "0")]
    public void Digits_suit_the_interval(double mean, double below, double above, string text) =>
        Assert.Equal(text, Digits.Interval(mean, mean - below, mean + above));

    [Fact]
    public void The_table_has_a_row_per_point_with_the_gap_and_marks_theory_as_approximate()
    {
        string table = Aoimc("run --policy pra,dpp-aoi --lambda 0.3,0.7 --slots 1e4").Succeeded().Output;
        Assert.Matches(@"delta 0\.6.*\n\npolicy +lambda +aoi +gap +theory +peak_aoi +gap +queue\n", table);
        Assert.Matches(@"\npra +0\.3 +2\.3\d+ ± 0\.0\d+ +5\d\.\d% +≈2\.313 ", table);
        Assert.Equal(4, table.Split('\n').Count(line => line.Contains('±')));
    }

    [Fact]
    public void Warnings_name_the_point_and_the_remedy_and_many_are_summarised()
    {
        Outcome run = Aoimc("run --policy dpp-aoi --lambda 0.6:0.01:0.8 --slots 1e4 --warmup 0").Succeeded();
        string[] warnings = run.ErrorLines();
        Assert.Matches(
            "^warning: dpp-aoi, strong, lambda 0.6, .*not_converged: .*standard errors.*longer warm-up",
            warnings[0]
        );
        Assert.InRange(warnings.Length, 4, 8);
        Assert.Contains(warnings, warning =>
            warning.Contains("more points are not_converged", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("--channel weak --lambda 0.3", 0)]
    [InlineData("--lambda 0.3 --age-thresholds 500", 3)]
    [InlineData("--lambda 0.96", 3)]
    public void Strict_fails_on_a_row_that_is_not_ok_but_not_on_an_unseen_share(string options, int code)
    {
        string command = $"run --policy dpp-aoi --slots 1e4 {options} --strict --out @a.parquet";
        Outcome computed = Aoimc(command);
        Outcome reopened = Aoimc(command);
        Assert.Equal((code, code), (computed.Code, reopened.Code));
    }

    [Fact]
    public void A_dry_run_counts_points_and_slots_and_writes_nothing()
    {
        const string grid = "--lambda 0.1:0.1:0.4 --v 1,2 --slots 1e6,2e6 --replicas 10 --warmup 1000";
        string plan = Aoimc($"run {grid} --dry-run --out @a.parquet").Succeeded().Output;
        const string slots = "Total slots: 600000000 measured, and 400000 of warm-up";
        Assert.Matches($@"(?s)^Points: 40\n.*{slots}\nEstimated time: about [\d.]+ ", plan);
        Assert.Empty(Files);
    }

    [Theory]
    [InlineData("--where status=ok", "aoi +gap +peak_aoi +gap +queue")]
    [InlineData("--where mean>0.2", "aoi .* queue")]
    [InlineData("--where metric=aoi,throughput", "aoi +gap +throughput")]
    public void The_table_has_the_columns_of_all_the_rows_shown(string options, string columns)
    {
        Aoimc("run --policy dpp-aoi --lambda 0.3 --delta 0,0.5 --slots 1e4 --out @w.parquet").Succeeded();
        string table = Aoimc("show @w.parquet " + options).Succeeded().Output;
        Assert.Matches($"\npolicy +delta +{columns}\n", table);
    }

    [Theory]
    [InlineData("cam", "cam_low", "aoi_cam", "aoi_cam_low_2")]
    [InlineData("cam_status", "cam", "aoi_cam_status_2", "aoi_cam")]
    [InlineData("a-b", "a_b", "aoi_a_b_2", "aoi_a_b")]
    [InlineData("s", "s_3", "aoi_s", "aoi_s_3")]
    public void Wide_columns_are_distinct_and_hold_their_own_nodes_values(
        string first,
        string second,
        params string[] columns
    )
    {
        string Node(string name, double p) => Invariant($"[[node]]\nname = '{name}'\nkind = 'sensor'\np = {p}\n");
        const string settings = "policy = 'pra'\nslots = 1000\nage_thresholds = [3, 4]\n";
        Write("s.toml", settings + Node(first, 0.5) + Node(second, 0.9));
        var tall = Aoimc("run @s.toml --out @a.parquet --format csv --metric aoi").Rows;

        Outcome wide = Aoimc("show @a.parquet --wide --format csv");
        string header = wide.Succeeded().OutputLines()[0];
        Assert.Distinct(header.Split(','));
        Assert.Equal(
            tall.Select(row => (row["mean"], row["ci_low"])),
            columns.Select(name => (wide.Rows[0][name], wide.Rows[0][name + "_low"]))
        );
    }
}
