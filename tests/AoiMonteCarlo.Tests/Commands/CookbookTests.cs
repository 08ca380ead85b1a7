using System.Text.RegularExpressions;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Tests.Formulas;

namespace AoiMonteCarlo.Tests.Commands;

/// <summary>Runs the cookbook's page as a reader would.</summary>
public class CookbookTests : Workspace
{
    private static readonly string Recipes = Path.Combine(Repository.Examples, "cookbook");
    private static readonly string[] Page = File.ReadAllLines(Path.Combine(Repository.Root, "docs", "cookbook.md"));
    private static readonly string[] Commands =
    [
        .. Page.Where(line => line.StartsWith("aoimc ", StringComparison.Ordinal)),
    ];
    private static readonly string[] Names =
    [
        .. Directory.GetFiles(Recipes).Select(Path.GetFileNameWithoutExtension).Order(),
    ];

    public static TheoryData<string> Studies => [.. Names];

    [Fact]
    public void Every_study_has_a_recipe_and_every_command_belongs_to_one()
    {
        string[] others = ["send-budget", "own-links", "random-links", "estimation-error"];
        Assert.Equal(StudyTests.Studies.Select((object[] row) => (string)row[0]).Concat(others).Order(), Names);
        Assert.Equal(Commands.Order(), Names.SelectMany(CommandsOf).Order());
    }

    [Theory]
    [Trait("Category", "Long")]
    [MemberData(nameof(Studies))]
    public void A_recipes_commands_draw_a_sweep_of_sound_points(string study)
    {
        string[] commands = CommandsOf(study);
        Assert.InRange(commands.Length, 1, 2);
        string[] words = [.. commands[0].Split(' ').Skip(1).Select(Located), "--format", "csv"];

        var rows = Aoimc("", words)
            .Rows.Where(row => row["metric"] == "aoi" || MetricKinds.IsTyped(row["metric"]))
            .ToList();
        foreach (string command in commands.Skip(1))
            Aoimc("", [.. command.Split(' ').Skip(1).Select(Located)]).Succeeded();

        Assert.InRange(rows.DistinctBy(row => row["point"]).Count(), 8, 100);
        Assert.All(rows, row => Assert.Equal(IsOverloaded(row) ? "unstable" : "ok", row["status"]));
        Assert.Equal("PNG"u8, File.ReadAllBytes(In(study + ".png")).AsSpan(1, 3));
    }

    private static string[] CommandsOf(string study) =>
        Array.FindAll(Commands, command => Regex.IsMatch(command, $@"^aoimc \w+ (examples/cookbook/)?{study}\."));

    private static bool IsOverloaded(Dictionary<string, string> row) =>
        row.GetValueOrDefault("s.buffer") == "fcfs" && row.Number("s.lambda") >= row.Number("s.p");

    private string Located(string word) =>
        Path.GetExtension(word) switch
        {
            ".toml" => Path.Combine(Repository.Root, word),
            ".parquet" or ".png" => In(word),
            _ => word,
        };
}
