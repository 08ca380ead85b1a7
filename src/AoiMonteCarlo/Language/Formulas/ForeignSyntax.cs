namespace AoiMonteCarlo.Language;

/// <summary>What people bring from MATLAB, Python and papers, and what it is written as here.</summary>
internal static class ForeignSyntax
{
    public const string Product = "a product needs its *.";
    public const string RoundOnly = "only round brackets group values, and square ones hold an array's indices.";

    public const string NoWords =
        "a formula reads only numbers. To let a value differ between buffers, channels or policies, run each with its "
        + "own value, as in --set s.buffer=none --set s.share=1, and gather the runs with --out and --append.";

    private const string Draw = "uniform()";
    private const string DrawAdvice = "a random number is uniform(), and a random yes or no is coin(p).";

    private static readonly (string Typed, string Meant, string Reason)[] Signs =
    [
        ("===", "==", "equality is written ==."),
        ("=<", "<=", "'at most' is written <=."),
        ("=>", ">=", "'at least' is written >=."),
        ("<>", "!=", "'not equal' is written != or ~=."),
        ("²", "^2", "a power is written with ^."),
        ("³", "^3", "a power is written with ^."),
        ("∞", "inf", "infinity is written inf."),
        ("{", "(", RoundOnly),
        ("}", ")", RoundOnly),
    ];

    private static readonly string[] Libraries = ["np", "numpy", "math", "random", "scipy"];

    private static readonly Dictionary<string, string> OtherNames = new()
    {
        ["ln"] = "log",
        ["fabs"] = "abs",
        ["ceiling"] = "ceil",
        ["maximum"] = "max",
        ["minimum"] = "min",
        ["where"] = "if",
        ["ifelse"] = "if",
        ["bernoulli"] = "coin",
        ["len"] = "length",
        ["numel"] = "length",
        ["comb"] = "nchoosek",
        ["binom"] = "nchoosek",
        ["sgn"] = "sign",
    };

    public static FormulaException? OfSign(string text, int at)
    {
        ReadOnlySpan<char> rest = text.AsSpan(at);
        foreach ((string typed, string meant, string reason) in Signs)
        {
            if (rest.StartsWith(typed))
                return FormulaException.Replace(text, at..(at + typed.Length), reason, meant);
        }

        if (rest.TrimEnd() is ";")
            return FormulaException.Replace(text, at..(at + 1), "a formula ends with no semicolon.", "");

        return rest is ['=', not '=', ..] or "="
            ? FormulaException.Replace(text, at..(at + 1), "a comparison is written ==, and not =.", "==")
            : null;
    }

    /// <summary>For a name that means nothing here.</summary>
    public static FormulaException? OfName(string text, Range span, string name)
    {
        if (IsDraw(name))
            return FormulaException.Replace(text, span, DrawAdvice, Draw);

        string bare = WithoutLibrary(name);
        if (bare != name && Functions.Constant(bare) is not null)
            return FormulaException.Replace(text, span, $"{bare} needs no library before it.", bare);

        return bare == "e" ? FormulaException.Replace(text, span, "the number e is written exp(1).", "exp(1)") : null;
    }

    /// <summary>For a call of a function that does not exist.</summary>
    public static FormulaException? OfCall(string text, Token name, Range call, Syntax[] arguments)
    {
        if (IsDraw(name.Text))
            return FormulaException.Replace(text, call, DrawAdvice, Draw);

        string bare = WithoutLibrary(name.Text);
        if (bare is "pow" or "power" && arguments is [Syntax value, Syntax exponent])
        {
            string power = $"({text[value.Span]})^({text[exponent.Span]})";
            return FormulaException.Replace(text, call, "a power is written with ^.", power);
        }

        string meant = OtherNames.GetValueOrDefault(bare, bare);
        return Functions.Find(meant) is null
            ? null
            : FormulaException.Replace(text, name.Span, $"this function is called {meant} here.", meant);
    }

    private static bool IsDraw(string name) => WithoutLibrary(name) is "rand" or "random";

    private static string WithoutLibrary(string name) =>
        name.Split('.') is [string first, .., string last] && Libraries.Contains(first) ? last : name;
}
