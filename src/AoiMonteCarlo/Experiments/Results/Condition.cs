using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Experiments;

/// <summary>A test of <c>--where</c>, such as <c>lambda=0.3,0.7</c> or <c>v>=20</c>.</summary>
internal sealed record Condition(string Name, string Comparison, string Values)
{
    // The longer come first, since the shorter begin them.
    private static readonly string[] Operators = ["<=", ">=", "!=", "==", "=", "<", ">"];

    public bool IsEquality => Comparison is "=" or "==" or "!=";

    public bool Excludes => Comparison == "!=";

    /// <summary>
    /// A comma starts a new condition where a comparison follows it, and else goes on with a list. What stands in round
    /// brackets belongs to a formula.
    /// </summary>
    /// <exception cref="ExperimentException">One is no condition.</exception>
    public static IEnumerable<Condition> ListOf(string text)
    {
        List<string> conditions = [];
        foreach (string piece in ValueList.Items(text))
        {
            if (conditions.Count == 0 || piece.Split('(')[0].AsSpan().ContainsAny("<>="))
                conditions.Add(piece);
            else
                conditions[^1] += "," + piece;
        }

        return conditions.Select(Read);
    }

    public Setting AsSetting(ValueKind kind, Arity arity) =>
        new Setting("where " + Name, kind, arity, null, "").WithWords(Setting.Unlimited, Setting.Mains);

    public ValueList Numbers(ValueKind kind, Arity arity) => AsSetting(kind, arity).Parse(Values);

    /// <summary>No limit, and mains power, are above every number.</summary>
    public Func<double, bool> OnNumbers()
    {
        double[] given =
        [
            .. Numbers(ValueKind.Real, IsEquality ? Arity.Axis : Arity.Single)
                .Select(value => value.Word is null ? value.Number : double.PositiveInfinity),
        ];
        return Comparison switch
        {
            "<" => number => number < given[0],
            "<=" => number => number <= given[0],
            ">" => number => number > given[0],
            ">=" => number => number >= given[0],
            _ => number => given.Contains(number) != Excludes,
        };
    }

    private static Condition Read(string text)
    {
        int at = text.IndexOfAny(['<', '>', '!', '=']);
        string rest = at > 0 ? text[at..] : "";
        if (Array.Find(Operators, symbol => rest.StartsWith(symbol, StringComparison.Ordinal)) is not string comparison)
        {
            throw new ExperimentException(
                $"where: '{Names.Clip(text)}' is not a condition. "
                    + "Write COLUMN=VALUE, with a list if you like, or use !=, <, <=, > or >=."
            );
        }

        return new(text[..at].Trim(), comparison, rest[comparison.Length..].Trim());
    }
}
