using System.Globalization;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Results;

/// <summary>Conditions such as <c>policy=pra</c>, <c>lambda=0.3,0.7</c> or <c>v>=20</c>, all of which a row must meet.</summary>
internal sealed class RowFilter
{
    private static readonly string[] Operators = ["<=", ">=", "!=", "==", "=", "<", ">"];

    private readonly List<Func<ResultRow, bool>> _conditions = [];

    public RowFilter(IEnumerable<string> conditions, ResultColumns columns)
    {
        foreach (string condition in conditions.SelectMany(Split))
        {
            int at = condition.IndexOfAny(['<', '>', '!', '=']);
            string? comparison =
                at > 0
                    ? Array.Find(Operators, symbol => condition.AsSpan(at).StartsWith(symbol, StringComparison.Ordinal))
                    : null;
            if (comparison is null)
                throw new ExperimentException(
                    $"where: '{Names.Clip(condition)}' is not a condition. Write COLUMN=VALUE, with a list if you like, or use !=, <, <=, > or >=."
                );
            Column column = columns.Find(condition[..at].Trim());
            ChoosesMetrics |= column.Name is "metric" or "node" && comparison != "!=";
            _conditions.Add(Compile(column, comparison, condition[(at + comparison.Length)..].Trim()));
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

    /// <summary>A comma starts a new condition where a comparison follows it, and otherwise goes on with a list.</summary>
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

    private static Func<ResultRow, bool> Compile(Column column, string comparison, string text)
    {
        bool wanted = comparison != "!=",
            isEquality = comparison is "=" or "==" or "!=";
        if (column is Column<string?> words)
        {
            HashSet<string> allowed = isEquality
                ? new(text.Split(','), Names.Comparer)
                : throw new ExperimentException($"where: {column.Name} is text, so it takes = or !=.");
            return row => words.Get(row) is string word ? allowed.Contains(word) == wanted : !wanted;
        }

        ValueKind kind = column is Column<long?> && isEquality ? ValueKind.Whole : ValueKind.Real;
        ValueList values = new ValueParser(
            new("where " + column.Name, kind, isEquality ? Arity.Axis : Arity.Single, null, "")
            {
                Words = [Setting.Unlimited, Setting.Mains],
            },
            text
        ).Parse();
        HashSet<object?> listed =
        [
            .. values.Select(value =>
                value.Word is not null ? null
                : kind == ValueKind.Whole ? value.Whole
                : (object)value.Number
            ),
        ];
        double bound = values[0].Word is null ? values[0].Number : double.PositiveInfinity;

        // An axis that a policy ignores does not tell its points apart, so a condition on it keeps them.
        bool nullMeansIgnored = column.PerPoint && !GivenColumns.NullIsAValue(column);
        return row =>
        {
            object? cell = column.Value(row);
            if (cell is null && (nullMeansIgnored || !column.PerPoint))
                return nullMeansIgnored || !wanted;
            double number = cell is null
                ? double.PositiveInfinity
                : Convert.ToDouble(cell, CultureInfo.InvariantCulture);
            return comparison switch
            {
                "<" => number < bound,
                "<=" => number <= bound,
                ">" => number > bound,
                ">=" => number >= bound,
                _ => listed.Contains(cell) == wanted,
            };
        };
    }
}
