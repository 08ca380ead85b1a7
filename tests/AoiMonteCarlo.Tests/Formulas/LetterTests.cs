using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Formulas;

/// <summary>A paper's own letters.</summary>
public class LetterTests : Workspace
{
    private const string Brief = "policy = 'pra'\nslots = 10\nwarmup = 0\n";

    [Theory]
    [InlineData("parameters = { N = 5, P = 7, Q = 11, V = 13 }", "N*P*Q*V + n + p + q", 5005 + 1 + 0.5 + 0.25)]
    [InlineData("parameters = { L = 5 }", "l + L + N + P", 11.5)]
    [InlineData("parameters = { K = 5, k = 3 }", "K - k", 2)]
    [InlineData("parameters = { k = 3, K = 5 }", "K - k", 2)]
    [InlineData("parameters.T = 5\nstate.t = { start = 3 }", "T - t", 2)]
    [InlineData("state.s.X = { start = 5 }\nstate.s.x = { start = 3 }", "s.X - x", 2)]
    [InlineData("state.s.Q = { start = 5, next = 'Q' }\nterms.'Δ' = 2", "Q*Δ + delta", 11)]
    [InlineData("arrays = { P = [5], p = [3] }", "P[1] - p[1] + p", 2.5)]
    [InlineData("parameters = { 'µ' = 5, 'ε' = 3 }", "μ + mu + µ + ϵ", 18)]
    [InlineData("parameters = { 'ϕ' = 5, 'θ_1' = 3 }", "φ + ϑ_1", 8)]
    public void Each_name_has_its_own_value_and_keeps_it_in_a_file(string tables, string formula, double value)
    {
        Write("s.toml", $"{Brief}{tables}\nmetrics.s.m = '{formula}'{Sensor}p = 0.5\nq = 0.25");
        var rows = Aoimc("run @s.toml --out @a.parquet --format csv").Rows;
        Assert.Equal(value, rows[^1].Number("mean"));
        Assert.Equal(rows, Aoimc("show @a.parquet --format csv").Rows);
        Write("again.toml", Aoimc("show @a.parquet --scenario").Output);
        Assert.Equal(rows, Aoimc("run @again.toml --format csv").Rows);
    }

    [Fact]
    public void A_capital_has_its_own_column_option_and_point()
    {
        Write("s.toml", "slots = 10\nwarmup = 0\nparameters.V = 3\npolicies.own.score = 'V - v'");
        var row = Aoimc("run @s.toml --set V=4,5 --v 2 --out @a.parquet --format csv").Rows[0];
        Assert.Equal(("4", "2"), (row["V"], row["v"]));
        Assert.All(Aoimc("show @a.parquet --where V=5 --format csv").Rows, each => Assert.Equal("5", each["V"]));
        Write("s.toml", File.ReadAllText(In("s.toml")).Replace("V - v", "v - V"));
        Assert.NotEqual(row["point"], Aoimc("run @s.toml --set V=4 --v 2 --format csv").Rows[0]["point"]);
    }

    [Fact]
    public void Keys_whose_formulas_differ_only_in_case_differ()
    {
        ResultRow row = Toml($"{Brief}parameters.N = 4{Sensor}count = 2\np = '1/N'\nq = '1/n'").Run()[0];
        Assert.Equal((0.25, 0.5), ((double)row["s.p"], (double)row["s.q"]));
    }

    [Fact]
    public void Tables_figures_and_messages_keep_the_spelling_and_columns_their_names()
    {
        Write(
            "s.toml",
            $"{Brief}parameters = {{ L = '1:2', P_dB = [0, 10], t_good = 1 }}\nmetrics.MSE = 'L + P_dB + t_good'"
        );
        string table = Aoimc("run @s.toml --out @a.parquet").Succeeded().Output;
        Assert.Matches(@"(?s)t_good 1.*policy +L +P_dB .* MSE", table);
        Assert.Subset(
            Aoimc("show @a.parquet --format csv").Rows[0].Keys.ToHashSet(),
            new HashSet<string> { "l", "p_db" }
        );
        Aoimc("plot @a.parquet --x L --y MSE --out @a.svg").Succeeded();
        Assert.All(["L", "P_dB = 10", "MSE"], text =>
            Assert.Matches($@">\s*{text}\s*<", File.ReadAllText(In("a.svg")))
        );
        Aoimc("run @s.toml --set t_good=0.5:3").Refused("t_good: ", "has no step");
    }

    [Fact]
    public void A_violation_keeps_the_spelling_of_its_metric()
    {
        Write("s.toml", $"{Brief}metrics.s.MSE = {{ value = 'age^2', thresholds = 4 }}{Sensor}");
        Assert.Contains("MSE_violation s 4", Aoimc("run @s.toml").Succeeded().Output);
    }

    [Fact]
    public void A_warning_keeps_the_spelling_of_a_metric()
    {
        Write("s.toml", $"{Brief}metrics.s.MSE = 'sqrt(-age)'{Sensor}");
        Assert.Contains("MSE of s is invalid", Aoimc("run @s.toml").Errors);
    }

    [Theory]
    [InlineData("parameters.P = 1\nmetrics.s.m = 'Q'", "could mean two things")]
    [InlineData("parameters.Slots = 1", "is a setting")]
    [InlineData("parameters.N = 1\nterms.N = 2", "given twice")]
    [InlineData("metrics.s.m = 'р'", "U+0440")]
    public void What_could_be_misread_is_still_refused(string tables, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<ExperimentException>(() => Toml($"{Brief}{tables}{Sensor}").Run()).Message
        );
}
