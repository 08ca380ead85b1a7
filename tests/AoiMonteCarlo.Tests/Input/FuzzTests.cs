using System.Text;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Storage;
using AoiMonteCarlo.Storage.Scenarios;

namespace AoiMonteCarlo.Tests.Input;

/// <summary>Whatever is typed gives a result or a clear error. Any other exception fails these tests.</summary>
public class FuzzTests
{
    // How many of the first pieces to draw from, for a number and for a whole value.
    private const int NumberPieces = 9;
    private const int ValuePieces = 28;

    private static readonly string[] Pieces =
    [
        "0",
        "1",
        "5",
        "0.5",
        ".",
        "-",
        "−",
        "+",
        "e",
        "E9",
        "e-30",
        "e400",
        "_",
        ",",
        ":",
        ":",
        "log:",
        "%",
        " ",
        "inf",
        "nan",
        "auto",
        "best-aoi",
        "9999999999999999999",
        "1e-28",
        "٣",
        "\0",
        "\n",
        "\"",
        "'",
        "[",
        "]",
        "[[node]]",
        "=",
        "{",
        "}",
        "#",
        "\\u",
        "true",
        "1979-05-27",
        "0x10",
        "name",
        "kind",
        "\uD800",
    ];

    [Fact]
    public void The_range_parser_gives_values_in_range_or_names_the_setting()
    {
        Random random = new(11);
        int accepted = 0;
        for (int trial = 0; trial < 40_000; trial++)
        {
            Setting setting = KnownSettings.All[random.Next(KnownSettings.All.Length)];
            string text = trial % 4 == 0 ? JunkRange(random) : Junk(random, most: 7, ValuePieces);
            try
            {
                var values = new ValueParser(setting, text).Parse();
                bool InRange(double number) => number >= setting.Min && number <= setting.Max;
                Assert.All(values, value => Assert.True(!value.IsNumber || InRange(value.Number), text));
                accepted++;
            }
            catch (ExperimentException problem)
            {
                Assert.Matches($"^{setting.Name}: {Outcome.OneMessage}", problem.Message);
            }
        }

        // Both outcomes must be common, or the trials test little.
        Assert.InRange(accepted, 500, 39_000);
    }

    [Fact]
    public void The_scenario_reader_gives_a_grid_or_one_message()
    {
        Random random = new(12);
        var examples = Directory.GetFiles(Repository.Examples, "*.toml").Order(StringComparer.Ordinal);
        string[] samples = [.. examples.Select(File.ReadAllText)];
        int accepted = 0;
        for (int trial = 0; trial < 6000; trial++)
        {
            string text = Garble(samples[trial % samples.Length], random);

            try
            {
                Scenario read = Read(ScenarioText.Decode(Encoding.UTF8.GetBytes(text)), "fuzz.toml");
                long points = new Grid(read, Mode.Run).Count;
                Scenario readAgain = Read(ScenarioFile.Format(read), "again.toml");
                Assert.Equal(points, new Grid(readAgain, Mode.Run).Count);
                accepted++;
            }
            catch (ExperimentException problem)
            {
                Assert.Matches("^" + Outcome.OneMessage, problem.Message);
                Assert.DoesNotMatch("again.toml", problem.Message);
            }
        }

        Assert.InRange(accepted, 100, 5900);
    }

    private static Scenario Read(string text, string name) => new ScenarioReader(text, name).ApplyTo(Scenario.Empty);

    /// <summary>Replaces up to three short stretches of the text with junk.</summary>
    private static string Garble(string text, Random random)
    {
        for (int edits = random.Next(1, 4); edits > 0; edits--)
        {
            int at = random.Next(text.Length - 12);
            string junk = Junk(random, most: 3, Pieces.Length);
            int removed = random.Next(8);
            text = text[..at] + junk + text[(at + removed)..];
        }

        return text;
    }

    private static string JunkRange(Random random) =>
        string.Join(':', Enumerable.Range(0, 3).Select(_ => Junk(random, most: 2, NumberPieces)));

    private static string Junk(Random random, int most, int pieces)
    {
        int count = random.Next(1, most + 1);
        return string.Concat(Enumerable.Range(0, count).Select(_ => Pieces[random.Next(pieces)]));
    }
}
