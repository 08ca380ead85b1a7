using System.Globalization;
using System.Text.RegularExpressions;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Language;

/// <summary>What people bring from MATLAB, Python and papers, and what it is written as here.</summary>
internal static partial class ForeignSyntax
{
    public const string Product = "a product needs its *.";
    public const string Choice = "a choice is written if(condition, a, b).";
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
        ("∆", "Δ", "this is the sign U+2206, and no letter."),
        ("∞", "inf", "infinity is written inf."),
        ("{", "(", RoundOnly),
        ("}", ")", RoundOnly),
    ];

    // LaTeX's commands that are written as signs or not at all. Any other is its word.
    private static readonly Dictionary<string, string> Commands = new()
    {
        ["cdot"] = "*",
        ["times"] = "*",
        ["ge"] = ">=",
        ["geq"] = ">=",
        ["le"] = "<=",
        ["leq"] = "<=",
        ["neq"] = "!=",
        ["infty"] = "inf",
        ["left"] = "",
        ["right"] = "",
        ["varepsilon"] = "epsilon",
    };

    private static readonly string[] Libraries = ["np", "numpy", "math", "random", "scipy"];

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

        if (rest is ['=', not '=', ..] or "=")
            return Assignment(text, at);

        return rest[0] switch
        {
            '\\' => Latex(text, at),
            '\'' or '"' or '‘' or '’' => new(at..(at + 1), NoWords),
            _ => null,
        };
    }

    /// <summary>For a sign that means nothing here. One beyond ASCII may be unseen, or may pass for another.</summary>
    public static FormulaException OfUnknownSign(string text, Range span)
    {
        string sign = text[span];
        string code =
            char.IsAscii(sign[0]) && !char.IsControl(sign[0])
                ? ""
                : Names.CodeOf(char.IsSurrogatePair(sign, 0) ? char.ConvertToUtf32(sign, 0) : sign[0]);
        return char.GetUnicodeCategory(sign[0]) switch
        {
            UnicodeCategory.Format or UnicodeCategory.Control => FormulaException.Replace(
                text,
                span,
                $"the unseen character {code} stands here.",
                ""
            ),
            UnicodeCategory.DashPunctuation => FormulaException.Replace(
                text,
                span,
                $"this is the dash {code}, and no minus.",
                "-"
            ),
            _ => new(span, $"'{sign}'{(code == "" ? "" : $", which is {code},")} has no meaning in a formula."),
        };
    }

    /// <summary>For a name that follows another with no sign between them.</summary>
    public static string SideBySide(string first, string second) =>
        (first, second) switch
        {
            ("if", _) => Choice,
            (_, "xor") => "of two conditions, just one holds where (a) != (b).",
            (_, "in") => "compare it with each value, as in x == 1 or x == 2.",
            _ => "two names stand side by side. A product needs its *.",
        };

    /// <summary>For a name that means nothing here.</summary>
    public static FormulaException? OfName(string text, Range span, string name)
    {
        if (IsDraw(name))
            return FormulaException.Replace(text, span, DrawAdvice, Draw);

        string bare = WithoutLibrary(name);
        if (bare == "randn")
            return FormulaException.Replace(text, span, "this is written normal(0, 1) here.", "normal(0, 1)");
        if (bare != name && Functions.Constant(bare) is not null)
            return FormulaException.Replace(text, span, $"{bare} needs no library before it.", bare);

        return bare == "e" ? new(span, "the number e is written exp(1).", NumberE().Replace(text, "exp(1)")) : null;
    }

    /// <summary>For a call of a function that does not exist.</summary>
    public static FormulaException? OfCall(string text, CallSyntax call) =>
        IsDraw(call.Name)
            ? FormulaException.Replace(text, call.Span, DrawAdvice, Draw)
            : ForeignFunctions.OfCall(text, call);

    /// <summary>A name and = at the start may be a comparison, or may name the formula, as in a program.</summary>
    private static FormulaException Assignment(string text, int at)
    {
        if (KeywordArgument().IsMatch(text.AsSpan(..at)))
            return new(at..(at + 1), "arguments have no names here, and go by their order, as in normal(mean, sd).");

        string[] mends =
        [
            text[..at] + "=" + text[at..],
            .. Names.IsPlain(text[..at].Trim()) ? [text[(at + 1)..]] : Array.Empty<string>(),
        ];
        bool isNamed = mends.Length > 1 && mends[1].AsSpan().ContainsAny("<>=;");
        return isNamed
            ? new(
                at..(at + 1),
                "a formula is only the right side of an assignment, and a comparison is written ==.",
                mends[1],
                mends[0]
            )
            : new(at..(at + 1), "a comparison is written ==, and not =.", mends);
    }

    private static FormulaException Latex(string text, int at)
    {
        const string reason =
            "a formula has no backslash, and is not LaTeX. In double quotes TOML reads one as an escape.";
        Match command = Command().Match(text, at);
        string word = command.Groups["word"].Value;
        if (text.AsSpan(at).StartsWith(@"\sqrt["))
            return new(at..(at + command.Length), "a formula is not LaTeX. The k-th root is x^(1/k).");

        string meant = command.Groups["top"].Success
            ? $"(({command.Groups["top"].Value})/({command.Groups["bottom"].Value}))"
            : Commands.GetValueOrDefault(word, word);
        return FormulaException.Replace(text, at..(at + command.Length), reason, meant);
    }

    [GeneratedRegex(@"\G\\(?:frac\{(?<top>[^{}]*)\}\{(?<bottom>[^{}]*)\}|(?<word>[a-zA-Z]*))")]
    private static partial Regex Command();

    [GeneratedRegex(@"(?<![\w.])[eE](?![\w.])")]
    private static partial Regex NumberE();

    /// <summary>A text that ends within a call, at the name that NumPy or the manual gives an argument.</summary>
    [GeneratedRegex(@"(\w(?<!\bif)\(|,)\s*(loc|scale|shape|size|low|high|mean|sd|mu|sigma|least|p)\s*\z")]
    private static partial Regex KeywordArgument();

    private static bool IsDraw(string name) => WithoutLibrary(name) is "rand" or "random";

    public static string WithoutLibrary(string name) =>
        name.Split('.') is [string first, .., string last] && Libraries.Contains(first) ? last : name;
}
