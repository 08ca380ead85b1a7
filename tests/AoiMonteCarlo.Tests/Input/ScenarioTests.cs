using System.Text;
using AoiMonteCarlo.Storage;

namespace AoiMonteCarlo.Tests.Input;

public class ScenarioTests : Workspace
{
    private const string Clean =
        "# λ as in the café\n"
        + "policy = [\"pra\", \"dpp-aoi\"]\n"
        + "lambda = 0.5\n"
        + "queue_capacity = 20\n"
        + "slots = 1000\n"
        + "warmup = 10\n";
    private const string Sensor = "[[node]]\nname = \"s\"\nkind = \"sensor\"\n";

    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Repository.Examples, "*.toml").Select(Path.GetFileName)];

    [Theory]
    [InlineData("utf-8", true, "\n")]
    [InlineData("utf-8", false, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("latin1", false, "\r\n")]
    public void Any_usual_encoding_gives_the_clean_files_result(string name, bool mark, string newLine)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] preamble = mark ? encoding.GetPreamble() : [];
        byte[] text = encoding.GetBytes(Clean.Replace("\n", newLine, StringComparison.Ordinal));
        File.WriteAllBytes(In("saved.toml"), [.. preamble, .. text]);
        Assert.Equal(Result(Clean), Aoimc("run @saved.toml --format csv").Succeeded().Output);
    }

    [Theory]
    [InlineData("lambda = 0.5", "Lambda = 0.5")]
    [InlineData("lambda = 0.5", "lambda = \"0.5\"")]
    [InlineData("lambda = 0.5", "\"lambda\" = [5e-1, \"0.50\"]")]
    [InlineData("lambda = 0.5", "λ = 0.5\nδ = 0.6 # δ = \"\nξ = 0.001")]
    [InlineData("lambda = 0.5", "\"λ\" = \"linspace(0.5, 0.5, 2)\"")]
    [InlineData("queue_capacity", "queue-capacity")]
    [InlineData("slots = 1000", "slots = 1e3")]
    [InlineData("slots = 1000", "slots = 1_000\nbattery_capacity = inf")]
    [InlineData("[\"pra\", \"dpp-aoi\"]", "“PRA, dpp_aoi”")]
    public void Other_spellings_give_the_clean_files_result(string usual, string other) =>
        Assert.Equal(Result(Clean), Result(Clean.Replace(usual, other, StringComparison.Ordinal)));

    [Theory]
    [InlineData("delta = 0.5\nlambda = .5", "line 2", "lambda = 0.5")]
    [InlineData("delta = 0.5\n  lamda = 0.5", "line 2, column 3", "Did you mean lambda?")]
    [InlineData("lambda = 0.5\nLAMBDA = 0.6", "line 2, column 1", "repeated", "line 1")]
    [InlineData("lambda = 0.5\nlambda = 0.6", "line 2, column 1", "repeated")]
    [InlineData("λ = 0.5\nlambda = 0.6", "line 2, column 1", "repeated")]
    [InlineData("λ = 1.5", "line 1, column 5", "'1.5'")]
    [InlineData("out = \"a\\ud800.parquet\"", "single quotes")]
    [InlineData("θ = 1", "Did you mean threshold-db?")]
    [InlineData("\nlambda = 1.5", "line 2, column 10", "'1.5'", "from 0 to 1")]
    [InlineData("lambda = 0.1:0.1:0.9", "line 1", "\"0.1:0.1:0.9\"")]
    [InlineData("policy = pra", "line 1", "\"pra\"")]
    [InlineData(" \n", "empty")]
    [InlineData("lambda = []", "line 1, column 10")]
    [InlineData("lambda = nan", "line 1, column 10")]
    [InlineData("\n\np1_together = 0.99", "line 3, column 1", "p1-alone")]
    [InlineData("[run]\nlambda = 0.5", "line 1", "[[node]]")]
    [InlineData("[[node]]\nkind = \"data\"", "line 1", "name")]
    [InlineData("[[node]]\nname = \"=1+1\"\nkind = \"data\"", "line 2", "starts with a letter")]
    [InlineData("[[node]]\nname = \"<b>\"\nkind = \"data\"", "line 2", "starts with a letter")]
    [InlineData(Sensor + "rate = 0.5", "line 4", "no key 'rate'")]
    [InlineData(Sensor + "slots = 100", "line 4", "Move it above")]
    [InlineData(Sensor + Sensor, "line 5", "two nodes")]
    [InlineData(Sensor + "count = 11\n[[node]]\nname = \"s1\"\nkind = \"data\"", "'s1'")]
    [InlineData(Sensor + "count = 1025", "line 4", "1024")]
    [InlineData(
        Sensor + "count = 1000\n[[node]]\nname = \"d\"\nkind = \"data\"\ncount = [1, 25]",
        "1025 nodes",
        "1024"
    )]
    [InlineData("channel = \"rayleigh\"\n" + Sensor + "count = 91", "4186", "4096")]
    [InlineData("channel = \"weak\"\n" + Sensor, "line 1", "collision or rayleigh")]
    [InlineData("policy = \"whittle\"\n[[node]]\nname = \"d\"\nkind = \"data\"", "sensors only")]
    public void A_mistake_is_refused_with_its_place(string text, params string[] words)
    {
        Write("bad.toml", text);
        Aoimc("run @bad.toml").Refused(["bad.toml", .. words]);
    }

    [Fact]
    public void A_file_too_large_or_too_deep_is_refused()
    {
        Write("large.toml", "#" + new string('x', 1 << 20));
        Aoimc("run @large.toml").Refused("1 MiB");
        Write("deep.toml", "lambda = " + new string('[', 100_000));
        Aoimc("run @deep.toml").Refused("deep.toml");
    }

    [Fact]
    public void The_command_line_overrides_the_file_which_may_also_say_where_results_go()
    {
        Write("s.toml", Clean + "format = \"csv\"\n");
        var rows = Aoimc("run @s.toml --lambda 0.25").Rows;
        Assert.All(rows, row => Assert.Equal(("0.25", "20"), (row["lambda"], row["queue_capacity"])));
    }

    [Theory]
    [MemberData(nameof(Examples))]
    [Trait("Category", "Long")]
    public void Each_example_runs_without_a_warning_of_misuse_and_show_prints_a_scenario_that_gives_it_again(
        string name
    )
    {
        File.Copy(Path.Combine(Repository.Examples, name), In(name));
        Outcome first = Aoimc($"run @{name} --out @first.parquet --format csv").Succeeded();
        Assert.DoesNotMatch("no effect|not_converged|unstable", first.Errors);

        Write("again.toml", Aoimc("show @first.parquet --scenario").Succeeded().Output);
        Outcome again = Aoimc("run @again.toml --out @first.parquet").Succeeded();
        Assert.Contains("Nothing to do", again.Errors, StringComparison.Ordinal);

        string Formatted(string file) => ScenarioFile.Format(ScenarioFile.Load(In(file)));
        Assert.Equal(Formatted("again.toml"), Formatted(name));
    }

    private string Result(string text)
    {
        Write("scenario.toml", text);
        return Aoimc("run @scenario.toml --format csv").Succeeded().Output;
    }
}
