using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Tests.Formulas;

public class ExpressionTests
{
    private static readonly string[] Pieces =
    [
        "age",
        "s.age",
        "next.",
        "Q",
        "λ",
        "n",
        "2",
        "1e400",
        ".5",
        "5.",
        "1_0",
        " ",
        " ",
        "(",
        "(",
        ")",
        ")",
        ",",
        "+",
        "-",
        "*",
        "/",
        "^",
        "**",
        ".^",
        "<",
        "<=",
        "=",
        "==",
        "~",
        "~=",
        "!",
        "&",
        "||",
        " and ",
        " or ",
        " not ",
        " if ",
        " else ",
        "?",
        ":",
        "%",
        "if(",
        "min(",
        "coin(",
        "sum_over(s,",
        "uniform()",
        "rand",
        "np.",
        "pick(",
        "[",
        "]",
        ";",
        "²",
        "≤",
        "\0",
        "\n",
        "\uD800",
        "😀",
        "'",
    ];

    [Theory]
    [InlineData("1 + 2*3 - 4/8", 6.5)]
    [InlineData("8 - 4 - 2 + 8/4/2", 3)]
    [InlineData("-2^2", -4)]
    [InlineData("2^-1 + (2^3)^2 + 2**3", 72.5)]
    [InlineData("2.*3./4.^2", 0.375)]
    [InlineData("0.1 + 0.2 + 0.3", 0.1 + 0.2 + 0.3)]
    [InlineData("1e-1 + .5 + 5. + 1_000", 1005.6)]
    [InlineData("2 × 3 · 4 − 1", 23)]
    [InlineData("(1 ≤ 1) + (1 ≥ 2) + (1 ≠ 2) + (1 ~= 1)", 2)]
    [InlineData("3 > 2 > 1", 1)]
    [InlineData("1 < 3 <= 2", 0)]
    [InlineData("not 1 == 2", 1)]
    [InlineData("not 0 and 0", 0)]
    [InlineData("1 or 1 and 0", 1)]
    [InlineData("1 | 1 & 0", 1)]
    [InlineData("!0 && ~0 || 0", 1)]
    [InlineData("2 and -3", 1)]
    [InlineData("3 * ~0", 3)]
    [InlineData("TRUE + False + (PI > 3) + (1/inf)", 2)]
    [InlineData("if(0, 0/0, 4) + (0 and sqrt(-1)) + (1 or log(-1)) + pick(2, 0/0, 5)", 10)]
    [InlineData("min(3, 1, 2) + max(3, 5, 4) + abs(-2) + sqrt(9)", 11)]
    [InlineData("floor(-1.5) + ceil(1.2) + round(2.5) + round(-0.5) + mod(-1, 3)", 4)]
    [InlineData("log2(8) + log10(1000) + log(1) + exp(0)", 7)]
    [InlineData("sqrt(-1) > 0", double.NaN)]
    [InlineData("max(0/0, 1)", double.NaN)]
    [InlineData("pick(3, 1, 2)", double.NaN)]
    [InlineData("pick(1.5, 1, 2)", double.NaN)]
    public void A_formula_has_its_value(string text, double value) =>
        Assert.Equal(value, Translator.Constant(Read(text).Tree));

    [Theory]
    [InlineData("age>=Gamma&&!x", " AGE ≥ γ and not x ")]
    [InlineData("λ**2.0 * α_max", "(lambda^2) · alpha_max")]
    public void Spacing_case_and_symbols_make_no_other_formula(string one, string other) =>
        Assert.Equal(Read(one).Canonical, Read(other).Canonical);

    [Fact]
    public void Each_limit_is_reached_and_then_refused_by_name()
    {
        static string Nested(int levels) => new string('(', levels) + "1" + new string(')', levels);
        string longest = "10" + string.Concat(Enumerable.Repeat("+1", Limits.FormulaLength / 2 - 1));
        Assert.Equal(1, Translator.Constant(Read(Nested(64)).Tree));
        Assert.Equal(5009, Translator.Constant(Read(longest).Tree));
        Assert.Contains("64 levels", Assert.Throws<ExperimentException>(() => Read(Nested(65))).Message);
        Assert.Contains(
            "64 levels",
            Assert.Throws<ExperimentException>(() => Read(new string('-', 9000) + "1")).Message
        );
        Assert.Contains("limit is 10000", Assert.Throws<ExperimentException>(() => Read(longest + "1")).Message);
    }

    [Fact]
    public void Any_text_gives_a_tree_or_a_message_with_a_mark_and_a_line_that_reads()
    {
        Random random = new(3);
        (int read, int mended) = (0, 0);
        for (int trial = 0; trial < 40_000; trial++)
        {
            string text = string.Concat(random.GetItems(Pieces, random.Next(1, 8)));
            try
            {
                Formula formula = Read(text);
                Assert.Equal(formula, Read(formula.Text));
                read++;
            }
            catch (ExperimentException problem)
            {
                Assert.Matches("^x: " + Outcome.OneMessage, problem.Message);
                Assert.True(problem.Message.Contains('^') || string.IsNullOrWhiteSpace(text), text);
                if (problem.Message.Split("Write: ") is [_, string line] && Read(line) is not null)
                    mended++;
            }
        }

        Assert.InRange(read, 1000, 39_000);
        Assert.InRange(mended, 300, 39_000);
    }

    private static Formula Read(string text) => new("x", text);
}
