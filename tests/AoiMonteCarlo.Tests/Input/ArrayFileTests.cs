using System.Text;
using AoiMonteCarlo.Storage;

namespace AoiMonteCarlo.Tests.Input;

/// <summary>A table as people really save it gives the numbers of a clean one.</summary>
public class ArrayFileTests : Workspace
{
    [Theory]
    [InlineData("0.25\n0.5\n-3\n1\n")]
    [InlineData("0.25,0.5,-3,1")]
    [InlineData("\uFEFF0.25\r\n\r\n0.5\r\n-3\r\n1\r\n\r\n")]
    [InlineData("0,25\n0,5\n-3\n1\n")]
    [InlineData("Link quality; measured 3 May 2024\n\nquality\n0,25\n0,50\n-3,00\n1,0\n")]
    [InlineData("\"0,25\"\n\"0,5\"\n-3\n1\n")]
    [InlineData("0,25;0,5;-3;1;\n")]
    [InlineData("0.25, 0.5, -3, 1")]
    [InlineData("# quality, 4 links\n2.500000000000000000e-01\n5.0e-01\n-3.0e+00\n1.0e+00\n# the end\n")]
    [InlineData(",0\n0,0.25\n1,0.5\n2,-3.0\n3,1.0\n")]
    [InlineData("\"\",\"x\"\n\"s 1\",0.25\n\"s 2\",0.5\n\"s 3\",-3\n\"s 4\",1\n")]
    [InlineData("node;quality\nA;0,25\nB;0,5\nC;-3\nD;1\n")]
    [InlineData(",a,b,c,d\n0,0.25,0.5,-3,1\n")]
    [InlineData("25%\n50 %\n\u22123\nTRUE\n")]
    [InlineData(";;\n;Quality;\n;0,25;\n;0,5;\n;;\n;-3;\n;1;\n")]
    [InlineData("A report\n\"\"\nx\n0.25\n0.5\n-3\n1\n")]
    public void One_row_or_one_column_has_one_dimension(string text) =>
        Assert.Equal("[0.25, 0.5, -3, 1]", Read(text, "x[1]"));

    [Theory]
    [InlineData("0.5,2\n3,40\n-5,6\n")]
    [InlineData("sep=;\n0,5;2\n3;40\n-5;6\n")]
    [InlineData("Gains, by state\n,,\nlow,high\n0.5,2,\n3,40,\n,,\n-5,6,\n")]
    [InlineData("Gains;\n0,5;2\n3;40\n-5;6")]
    [InlineData(",0,1\n0,0.5,2\n1,3,40\n2,-5,6\n")]
    [InlineData("Run 7\n;0;1\n0;0,5;2\n1;3;40\n2;-5;6\n")]
    [InlineData("0,5\t2\n3\t40\n-5\t6\n")]
    [InlineData(
        "   5.0000000e-01   2.0000000e+00\n   3.0000000e+00   4.0000000e+01\n  -5.0000000e+00   6.0000000e+00\n"
    )]
    [InlineData("\"0,5\",2\n3,40\n-5,6\n")]
    [InlineData("snr,1\n0.5,2\n3,40\n-5,6\n")]
    [InlineData(",a,b\n2024-05-03 10:00,0.5,2\n2024-05-03 11:00,3,40\n2024-05-03 12:00,-5,6\n")]
    public void Rows_and_columns_have_two(string text) =>
        Assert.Equal("[[0.5, 2],[3, 40],[-5, 6],]", Read(text, "x[1, 1]"));

    [Fact]
    public void The_number_of_indices_tells_two_columns_from_decimal_commas()
    {
        Assert.Equal("[[1, 5],[2, 25],]", Read("1,5\n2,25\n", "x[1, 1]"));
        Assert.Equal("[0.5, 0.25]", Read("0,5\n0,25\n", "x[1]"));
        Assert.Equal("[1.5, 2.25]", Read("1,5\n2,25\n", "x[1]", warning: "1,5 is taken as one number"));
    }

    [Fact]
    public void Spaces_may_group_thousands_between_other_separators() =>
        Assert.Equal(
            "[[1, 1200],[2, 3000000.5],]",
            Read("node;distance\n1;1 200\n2;3\u202F000\u00A0000,5\n", "x[1, 1]")
        );

    [Fact]
    public void A_first_row_that_counts_from_0_is_data_with_a_warning() =>
        Assert.Equal("[[0, 1],[0.5, 2],]", Read("0,1\n0.5,2\n", "x[1, 1]", warning: "header=False"));

    [Theory]
    [InlineData("0.9,O.1\n0.5,2\n3,4", "[[0.5, 2],[3, 4],]", "line 1 is passed over")]
    [InlineData("1/2,1/2\n0.5,2\n3,4", "[[0.5, 2],[3, 4],]", "line 1 is passed over")]
    [InlineData(",0.2,0.3\n7,0.5,2\n8,3,4", "[[0.5, 2],[3, 4],]", "line 1 is passed over")]
    [InlineData("1,2\n0.5,2", "[[1, 2],[0.5, 2],]", "counts up")]
    [InlineData("age,0,1\n1,5,6\n2,7,8\n", "[[1, 5, 6],[2, 7, 8],]", "index=False")]
    [InlineData("1,-\n0.5,2\n3,4", "[[0.5, 2],[3, 4],]", "line 1 is passed over")]
    [InlineData("10 m,1\n0.5,2\n3,4", "[[0.5, 2],[3, 4],]", "line 1 is passed over")]
    [InlineData("a,b\n10 m,x\n0.5,2\n3,4", "[[0.5, 2],[3, 4],]", "line 2 is passed over")]
    [InlineData("node,p,w\ns1,0.5,2\ns2,3,4", "[[0.5, 2],[3, 4],]", "column 1 is 'p'")]
    [InlineData("a,b\nabout 0.9,x\n0.5,2\n3,4", "[[0.5, 2],[3, 4],]", "line 2 is passed over")]
    public void A_first_row_that_could_be_a_header_or_data_draws_a_warning(string text, string read, string warning) =>
        Assert.Equal(read, Read(text, "x[1, 1]", warning));

    [Fact]
    public void A_spreadsheets_unicode_text_is_read()
    {
        Read("1", "x[1]");
        File.WriteAllText(In("x.csv"), "Güte\tµ\n0,5\t2\n", Encoding.Unicode);
        Assert.Contains("x = [0.5, 2]", ScenarioFile.Format(ScenarioFile.Load(In("s.toml"))));
    }

    [Theory]
    [InlineData("", "no row of numbers")]
    [InlineData("a,b\n", "no row of numbers")]
    [InlineData("0.5,1\n2\n", "line 2 has 1 of the 2 cells")]
    [InlineData("0.5,,1\n2,3,4\n", "line 1 has no value in column 2")]
    [InlineData("#DIV/0!;1\n2;3\n", "line 1 has '#DIV/0!'")]
    [InlineData("NaN\n0.5\n", "line 1 has 'NaN'")]
    [InlineData("x\n0.5\n\"\"\n0.7\n", "line 3 has no value")]
    [InlineData("x\n0.5\n#N/A\n0.7\n", "line 3 has '#N/A'")]
    [InlineData("a,b\n0.5,O.7\n1,2\n", "line 2 has 'O.7'")]
    [InlineData("node,w\n1,1O\n2,3\n", "line 2 has '1O'")]
    [InlineData("Links;\nnode;snr\n1;-\n2;4*\n3;5\n", "line 3 has '-'")]
    [InlineData(",a,b\n0,?,2\n1,3,4\n", "line 2 has '?'")]
    [InlineData("x\n0.5x\n1\n", "line 2 has '0.5x'")]
    [InlineData("0.5\n0.7\nmean\n0.6\n", "line 3 has 'mean'")]
    [InlineData("A,0.5\nB,0.7\n", "has 'B'")]
    [InlineData("1,250\t3\n2,500\t4\n", "may group thousands")]
    [InlineData("1.250;0,5\n", "may group thousands")]
    [InlineData("PK\u0003\u0004\0\0\0\0", "not text")]
    public void What_is_unclear_is_refused_with_its_cause(string text, string cause)
    {
        Write("x.csv", text);
        Write("s.toml", "[arrays]\nx = 'x.csv'");
        Aoimc("run @s.toml").Refused("line 2, column 5", In("x.csv"), cause);
    }

    [Theory]
    [Trait("Category", "Long")]
    [InlineData("0.125\n")]
    [InlineData("0.125,")]
    public void A_million_numbers_are_the_most_and_repeat_without_their_file(string entry)
    {
        Write("s.toml", "policy = 'pra'\nslots = 10\nwarmup = 0\narrays.x = 'x.csv'\nmetrics.last = 'x[length(x)]'");
        Write("x.csv", string.Concat(Enumerable.Repeat(entry, 1_000_000)) + "7");
        Aoimc("run @s.toml").Refused("limit of 1000000 numbers");
        Write("x.csv", string.Concat(Enumerable.Repeat(entry, 999_999)) + "7");
        var rows = Aoimc("run @s.toml --out @a.parquet --format csv").Rows;
        File.Delete(In("x.csv"));
        Write("again.toml", Aoimc("show @a.parquet --scenario").Succeeded().Output);
        Assert.Equal("7", rows[^1]["mean"]);
        Assert.Equal(rows, Aoimc("run @again.toml --format csv").Rows);
    }

    /// <summary>The array as a scenario lists it, on one line.</summary>
    private string Read(string text, string formula, string warning = null)
    {
        Write("x.csv", text);
        Write("s.toml", $"arrays.x = 'x.csv'\nmetrics.m = '{formula}'");
        string errors = Aoimc("trace @s.toml --policy pra --slots 1 --warmup 0").Succeeded().Errors;
        Assert.True(warning is null ? !errors.Contains("warning") : errors.Contains(warning), errors);
        string listed = ScenarioFile.Format(ScenarioFile.Load(In("s.toml"))).Split("x = ")[1].Split("\n\n")[0];
        return listed.Replace("\n    ", "").Replace("\n", "");
    }
}
