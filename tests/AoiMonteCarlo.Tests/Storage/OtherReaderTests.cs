using System.Text.RegularExpressions;

namespace AoiMonteCarlo.Tests.Storage;

/// <summary>The manual's examples of reading, on the file of the README. Its Python is run by a script.</summary>
public class OtherReaderTests : Workspace
{
    private static readonly string Page = File.ReadAllText(Path.Combine(Repository.Root, "docs", "results.md"));

    [Fact]
    public void The_examples_find_their_columns_and_rows_in_a_file_that_is_compressed_with_snappy()
    {
        string scenario = Path.Combine(Repository.Root, "examples", "against-optimum.toml");
        Aoimc("run --against optimal --slots 2000 --out @results.parquet", scenario).Succeeded();
        string file = In("results.parquet");

        Assert.Equal(
            "SNAPPY",
            Assert.Single(Duck.Query($"SELECT DISTINCT compression FROM parquet_metadata('{file}')"))[0]
        );
        Assert.Equal(11, Duck.Query(Example("sql").Replace("results.parquet", file, StringComparison.Ordinal)).Count);

        string columns = string.Join(", ", Captures(Example("matlab"), @"\b(?:rows|cost)\.(\w+)").Distinct());
        string tests = string.Join(" AND ", Captures(Example("matlab"), @"rows\.(\w+ == ""\w+"")")).Replace('"', '\'');
        Assert.Equal(10, Duck.Query($"SELECT {columns} FROM '{file}' WHERE {tests}").Count);

        string export = Captures(Page, "aoimc show results.parquet (.*) >").Single();
        var curve = Aoimc("show " + export, file).Rows;
        Assert.Equal(10, curve.Count);
        Assert.All(Captures(Example("latex"), @"\b[xy]=(\w+)"), column => Assert.True(curve[0].Number(column) > 0));
    }

    private static string Example(string language) => Captures(Page, $"(?s)```{language}\n(.*?)```").Single();

    private static IEnumerable<string> Captures(string text, string pattern) =>
        Regex.Matches(text, pattern).Select(match => match.Groups[1].Value);
}
