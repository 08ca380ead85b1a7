using System.Globalization;

namespace AoiMonteCarlo.Language;

/// <summary>The functions of MATLAB, Python and papers, and what each is written as here.</summary>
internal static class ForeignFunctions
{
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
        ["exprnd"] = "exponential",
        ["normrnd"] = "normal",
        ["gauss"] = "normal",
        ["gamrnd"] = "gamma",
        ["lognrnd"] = "lognormal",
        ["unifrnd"] = "uniform",
    };

    // By the name and the number of arguments.
    private static readonly Dictionary<(string, int), string> OtherForms = new()
    {
        [("pow", 2)] = "({0})^({1})",
        [("power", 2)] = "({0})^({1})",
        [("hypot", 2)] = "sqrt(({0})^2 + ({1})^2)",
        [("xor", 2)] = "((not ({0})) != (not ({1})))",
        [("randn", 0)] = "normal(0, 1)",
        [("standard_normal", 0)] = "normal(0, 1)",
        [("randi", 1)] = "randint(1, {0})",
        [("unidrnd", 1)] = "randint(1, {0})",
        [("geornd", 1)] = "(geometric({0}) - 1)",
        [("db2pow", 1)] = "10^(({0})/10)",
        [("pow2db", 1)] = "(10*log10({0}))",
        [("normcdf", 1)] = "qfunc(-({0}))",
        [("raylrnd", 1)] = "sqrt(exponential(2*({0})^2))",
    };

    // Python's functions that have the name of one here, and another meaning.
    private static readonly Dictionary<string, string> Unlike = new()
    {
        ["randint"] = "randint(a, b) here has both ends, and NumPy's leaves out the upper one.",
        [Functions.Choice] = "choice here takes weights. An entry of the array x is x[randint(1, length(x))].",
        ["round"] = "round(x) here takes halves away from zero, and Python's takes them to the even number.",
    };

    /// <summary>For a call of a function that does not exist. Null if it is none of theirs.</summary>
    public static FormulaException? OfCall(string text, CallSyntax call)
    {
        string bare = ForeignSyntax.WithoutLibrary(call.Name);
        if (Unlike.TryGetValue(bare, out string? difference))
            return new(call.Function.Span, difference);

        if (OtherForms.TryGetValue((bare, call.Arguments.Length), out string? form))
        {
            string meant = string.Format(
                CultureInfo.InvariantCulture,
                form,
                [.. call.Arguments.Select(argument => text[argument.Span])]
            );
            return FormulaException.Replace(text, call.Span, $"this is written {meant} here.", meant);
        }

        string name = OtherNames.GetValueOrDefault(bare, bare);
        return Functions.Find(name) is null
            ? null
            : FormulaException.Replace(text, call.Function.Span, $"this function is called {name} here.", name);
    }

    /// <summary>For a name that could be a user's too, once it is known to be neither theirs nor a function.</summary>
    public static string? Advice(CallSyntax call) =>
        (call.Function.Typed, call.Arguments.Length) switch
        {
            ("N" or "CN", 2) => "a normal draw is normal(mean, sd), with the standard deviation and not the variance.",
            ("U", 2) => "a uniform draw is uniform(a, b).",
            ("Q", 1) => "the Gaussian tail is qfunc(x), and a product needs its *.",
            ("sum" or "mean" or "prod" or "average" or "mean_over" or "avg_over", _) =>
                "over nodes, write sum_over(NODES, x), and divide by n for the mean. Every metric is a mean over time.",
            ("int" or "fix" or "trunc", 1) => "floor(x) rounds down, and sign(x)*floor(abs(x)) towards zero.",
            ("randsample" or "datasample" or "choices", _) =>
                "a weighted draw is choice(w1, w2, ...), or choice(P[state, :]) for a row of a transition matrix.",
            ("poissrnd" or "poisson" or "binornd" or "binomial", _) =>
                "there is no such draw. Add up coins, or give choice an array of the probabilities.",
            _ => null,
        };
}
