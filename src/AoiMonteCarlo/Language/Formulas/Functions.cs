namespace AoiMonteCarlo.Language;

/// <summary>A function that a formula can call, with how it is written.</summary>
/// <param name="Operation">What it is, or what it is made of.</param>
internal sealed record Function(string Name, Operation Operation, string Arguments)
{
    private const string AndMore = "...";

    public bool MayTakeNone { get; init; }

    public string Usage => $"{(MayTakeNone ? Name + "() or " : "")}{Name}({Arguments})";

    public bool Takes(int arguments)
    {
        int named = Arguments.Split(',', StringSplitOptions.RemoveEmptyEntries).Length;
        if (arguments == 0)
            return MayTakeNone;

        return Arguments.EndsWith(AndMore, StringComparison.Ordinal) ? arguments >= named - 1 : arguments == named;
    }
}

/// <summary>The functions, constants and words of formulas.</summary>
internal static class Functions
{
    public const string Pick = "pick";
    public const string Choice = "choice";
    public const string Sign = "sign";
    public const string GaussianTail = "qfunc";

    public static readonly string[] Keywords = ["and", "or", "not"];

    private static readonly Function[] Reserved =
    [
        new("if", Operation.If, "condition, a, b"),
        new("min", Operation.Min, "a, b, ..."),
        new("max", Operation.Max, "a, b, ..."),
        new("abs", Operation.Abs, "x"),
        new("sqrt", Operation.Sqrt, "x"),
        new("exp", Operation.Exp, "x"),
        new("log", Operation.Log, "x"),
        new("log2", Operation.Log2, "x"),
        new("log10", Operation.Log10, "x"),
        new("floor", Operation.Floor, "x"),
        new("ceil", Operation.Ceiling, "x"),
        new("round", Operation.Round, "x"),
        new("mod", Operation.Mod, "a, b"),
        new(Pick, Operation.If, "k, v1, ..."),
        new("coin", Operation.Coin, "p"),
        new("uniform", Operation.Uniform, "a, b") { MayTakeNone = true },
        new("sum_over", Operation.SumOver, "nodes, x"),
        new("max_over", Operation.MaxOver, "nodes, x"),
        new("min_over", Operation.MinOver, "nodes, x"),
    ];

    // Stored files may have these names for values of their own, and a call is told from a value by its brackets.
    private static readonly Function[] Unreserved =
    [
        new(Sign, Operation.Subtract, "x"),
        new("erf", Operation.Erf, "x"),
        new("erfc", Operation.Erfc, "x"),
        new(GaussianTail, Operation.Erfc, "x"),
        new("nchoosek", Operation.Binomial, "n, k"),
        new("length", Operation.Number, "array"),
        new("exponential", Operation.Uniform, "mean"),
        new("normal", Operation.Uniform, "mean, sd"),
        new("gamma", Operation.Uniform, "shape, scale"),
        new("lognormal", Operation.Uniform, "mu, sigma"),
        new("pareto", Operation.Uniform, "shape, least"),
        new("geometric", Operation.Uniform, "p"),
        new("randint", Operation.Uniform, "a, b"),
        new(Choice, Operation.Coin, "w1, ..."),
    ];

    private static readonly Function[] All =
    [
        .. Reserved,
        .. Unreserved,
        new("-", Operation.Negate, "x"),
        new("not", Operation.Not, "x"),
    ];

    public static IEnumerable<string> Names => Reserved.Concat(Unreserved).Select(function => function.Name);

    public static Function? Find(string name) => Array.Find(All, function => function.Name == name);

    /// <summary>Null for a call with other arguments too, which may be a user's value before brackets.</summary>
    public static Function? Called(CallSyntax call) =>
        Find(call.Name) is Function function && function.Takes(call.Arguments.Length) ? function : null;

    public static double? Constant(string name) =>
        name switch
        {
            "pi" => Math.PI,
            "inf" => double.PositiveInfinity,
            "true" => 1,
            "false" => 0,
            _ => null,
        };

    public static bool IsTaken(string name) =>
        Array.Exists(Reserved, function => function.Name == name)
        || Constant(name) is not null
        || Keywords.Contains(name);
}
