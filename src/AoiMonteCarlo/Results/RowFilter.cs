using System.Globalization;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Results;

/// <summary>Conditions such as <c>lambda=0.3,0.7</c> or <c>v>=20</c>, all of which a row must meet.</summary>
internal sealed class RowFilter
{
    // The longer come first, since the shorter begin them.
    private static readonly string[] Operators = ["<=", ">=", "!=", "==", "=", "<", ">"];

    private readonly List<Func<ResultRow, bool>> _conditions = [];

    public RowFilter(IEnumerable<string> conditions, ResultColumns columns)
    {
        foreach (Condition condition in conditions.SelectMany(Split).Select(text => Read(text, columns)))
        {
            ChoosesMetrics |= condition is { Column.Name: "metric" or "node", Excludes: false };
            _conditions.Add(condition.Column is Column<string?> words ? OnText(words, condition) : OnNumber(condition));
        }
    }

    /// <summary>Whether a condition names the metrics or the nodes that are wanted.</summary>
    public bool ChoosesMetrics { get; }

    public bool Admits(ResultRow row)
    {
        foreach (Func<ResultRow, bool> condition in _conditions)
        {
            if (!condition(row))
                return false;
        }

        return true;
    }

    /// <summary>A comma starts a new condition where a comparison follows it, and else goes on with a list.</summary>
    private static List<string> Split(string text)
    {
        List<string> conditions = [];
        foreach (string piece in text.Split(','))
        {
            if (conditions.Count == 0 || piece.AsSpan().ContainsAny("<>="))
                conditions.Add(piece);
            else
                conditions[^1] += "," + piece;
        }

        return conditions;
    }

    private static Condition Read(string text, ResultColumns columns)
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

        return new(columns.Find(text[..at].Trim()), comparison, rest[comparison.Length..].Trim());
    }

    private static Func<ResultRow, bool> OnText(Column<string?> column, Condition condition)
    {
        if (!condition.IsEquality)
            throw new ExperimentException($"where: {column.Name} is text, so it takes = or !=.");
        HashSet<string> listed = new(condition.Values.Split(','), Names.Comparer);
        return row => (column.Get(row) is string word && listed.Contains(word)) != condition.Excludes;
    }

    private static Func<ResultRow, bool> OnNumber(Condition condition)
    {
        Column column = condition.Column;
        Func<object?, bool> holds = condition.IsEquality ? IsListed(condition) : IsWithinBound(condition);

        // An axis that a policy ignores does not tell its points apart, so a condition on it keeps them.
        bool KeepsNull(ResultRow row) =>
            !column.PerPoint || GivenColumns.Formula(column, row) is not null
                ? condition.Excludes
                : !GivenColumns.NullIsAValue(column, row) || holds(null);
        return row => column.Value(row) is object cell ? holds(cell) : KeepsNull(row);
    }

    private static Func<object?, bool> IsListed(Condition condition)
    {
        bool isWhole = condition.Column is Column<long?>;
        HashSet<object?> listed =
        [
            .. condition.Numbers(isWhole ? ValueKind.Whole : ValueKind.Real, Arity.Axis).Select(Cell),
        ];
        return cell => listed.Contains(cell) != condition.Excludes;

        object? Cell(Value value) =>
            value.Word is not null ? null
            : isWhole ? value.Whole
            : (object)value.Number;
    }

    /// <summary>No limit, and mains power, are above every number.</summary>
    private static Func<object?, bool> IsWithinBound(Condition condition)
    {
        Value given = condition.Numbers(ValueKind.Real, Arity.Single)[0];
        double bound = given.Word is null ? given.Number : double.PositiveInfinity;
        return condition.Comparison switch
        {
            "<" => cell => Number(cell) < bound,
            "<=" => cell => Number(cell) <= bound,
            ">" => cell => Number(cell) > bound,
            _ => cell => Number(cell) >= bound,
        };

        static double Number(object? cell) =>
            cell is null ? double.PositiveInfinity : Convert.ToDouble(cell, CultureInfo.InvariantCulture);
    }

    private sealed record Condition(Column Column, string Comparison, string Values)
    {
        public bool IsEquality => Comparison is "=" or "==" or "!=";

        public bool Excludes => Comparison == "!=";

        public ValueList Numbers(ValueKind kind, Arity arity) =>
            new Setting("where " + Column.Name, kind, arity, null, "")
                .WithWords(Setting.Unlimited, Setting.Mains)
                .Parse(Values);
    }
}
