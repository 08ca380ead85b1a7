using System.Text.RegularExpressions;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Tests.Statistics;

/// <summary>Runs the example of each reason in docs/warnings.md, as a reader would.</summary>
public class ReasonTests : Workspace
{
    private static readonly string Page = File.ReadAllText(Path.Combine(Repository.Root, "docs", "warnings.md"));

    private static readonly Dictionary<string, (string Language, string Code)> Examples = Regex
        .Matches(Page, @"^### `(\w+)`\n.*?^```(\w+)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)
        .ToDictionary(
            section => section.Groups[1].Value,
            section => (section.Groups[2].Value, section.Groups[3].Value)
        );

    public static TheoryData<string> WithFiles => [.. Examples.Keys.Where(word => Examples[word].Language == "toml")];

    [Fact]
    public void The_page_has_a_section_for_each_reason_and_no_other() =>
        Assert.Equal(Assessment.ByWord.Keys.Order(), Examples.Keys.Order());

    [Fact]
    public void The_table_of_the_page_links_each_reason()
    {
        Assert.All(Assessment.ByWord.Keys, word =>
            Assert.Contains($"| [`{word}`](#{word}) |", Page, StringComparison.Ordinal)
        );
    }

    [Theory]
    [MemberData(nameof(WithFiles))]
    public void A_file_provokes_its_reason_which_ends_a_warning(string word)
    {
        string verb = Regex.Match(Examples[word].Code, $@"\A# aoimc (run|solve) {word}\.toml\n").Groups[1].Value;
        Write(word + ".toml", Examples[word].Code);
        Outcome run = Aoimc($"{verb} @{word}.toml --format csv");
        Assert.Contains(run.Rows, row => row["reason"] == word);
        Assert.All(run.Rows, row => Assert.Equal(row["status"] == "ok", row["reason"] == ""));
        Assert.Contains(run.ErrorLines(), line => line.EndsWith(". Reason: " + word, StringComparison.Ordinal));
    }

    [Fact]
    public void A_policy_in_csharp_may_read_a_growing_queue()
    {
        Policy rule = Policy.FromTwoNodeRule("give-way", setup => slot => (Data: true, Sensor: slot.Queue < 1_000_000));

        ResultTable rows = new Experiment()
            .WithPolicy(rule)
            .With("lambda", 0.8)
            .With("delta", 0.9)
            .With("warmup", 10_000)
            .With("slots", 10_000)
            .Run();
        AssertProvokes("reads_growing_queue", rows);
    }

    [Fact]
    public void A_policy_in_csharp_has_no_chain()
    {
        Policy rule = Policy.FromTwoNodeRule("age-threshold", setup => slot =>
            {
                bool sensor = slot.Battery > 0 && slot.Age >= 3;
                return (Data: !sensor, Sensor: sensor);
            });

        ResultTable rows = new Experiment().WithPolicy(rule).With("lambda", 0.3).Solve();
        AssertProvokes("csharp_policy", rows);
    }

    [Fact]
    public void Each_example_in_csharp_is_a_test_here()
    {
        static string Bare(string code) => Regex.Replace(code, @"\s", "");

        string tests = File.ReadAllText(
            Path.Combine(Repository.Root, "tests", "AoiMonteCarlo.Tests", "Statistics", nameof(ReasonTests) + ".cs")
        );
        foreach (var (word, (_, code)) in Examples.Where(example => example.Value.Language != "toml"))
            Assert.Contains(Bare($"{code} AssertProvokes(\"{word}\", rows);"), Bare(tests), StringComparison.Ordinal);
    }

    private static void AssertProvokes(string word, ResultTable rows)
    {
        Assert.Equal(word, rows.Of("aoi")["reason"]);
        Assert.EndsWith(". Reason: " + word, rows.Of("aoi").Warning, StringComparison.Ordinal);
    }
}
