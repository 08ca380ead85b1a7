using System.Text;
using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Storage;
using AoiMonteCarlo.Storage.Scenarios;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Tests.Input;

/// <summary>Whatever is typed gives a result or a clear error. Any other exception fails these tests.</summary>
public class FuzzTests
{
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
            string text =
                trial % 4 == 0
                    ? string.Join(':', Enumerable.Range(0, 3).Select(_ => Junk(random, 2, 9)))
                    : Junk(random, 7, 28);
            try
            {
                Assert.All(new ValueParser(setting, text).Parse(), value =>
                    Assert.True(
                        value.Word is not null || (value.Number >= setting.Min && value.Number <= setting.Max),
                        text
                    )
                );
                accepted++;
            }
            catch (ExperimentException problem)
            {
                Assert.Matches($"^{setting.Name}: [^\n]+$", problem.Message);
            }
        }

        Assert.InRange(accepted, 500, 39_000);
    }

    [Fact]
    public void The_scenario_reader_gives_a_grid_or_a_one_line_error()
    {
        Random random = new(12);
        string[] samples =
        [
            .. Directory
                .GetFiles(Path.Combine(Repository.Root, "examples"), "*.toml")
                .Order(StringComparer.Ordinal)
                .Select(File.ReadAllText),
        ];
        int accepted = 0;
        for (int trial = 0; trial < 6000; trial++)
        {
            string text = samples[trial % samples.Length];
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                int at = random.Next(text.Length - 12);
                text = text[..at] + Junk(random, 3, Pieces.Length) + text[(at + random.Next(8))..];
            }

            try
            {
                Scenario experiment = new ScenarioReader(
                    ScenarioText.Decode(Encoding.UTF8.GetBytes(text)),
                    "fuzz.toml"
                ).ApplyTo(Scenario.Empty);
                Assert.Equal(
                    new Grid(experiment, Mode.Run).Count,
                    new Grid(
                        new ScenarioReader(ScenarioFile.Format(experiment), "again.toml").ApplyTo(Scenario.Empty),
                        Mode.Run
                    ).Count
                );
                accepted++;
            }
            catch (ExperimentException problem)
            {
                Assert.DoesNotMatch("\n|again.toml", problem.Message);
            }
        }

        Assert.InRange(accepted, 100, 5900);
    }

    private static string Junk(Random random, int most, int pieces) =>
        string.Concat(Enumerable.Range(0, random.Next(1, most + 1)).Select(_ => Pieces[random.Next(pieces)]));
}
