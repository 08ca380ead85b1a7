using System.Globalization;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Experiments;

/// <summary>Conditions such as <c>lambda=0.3,0.7</c>, <c>v>=20</c> or <c>s.p=0.2*i</c>. A row must meet all.</summary>
internal sealed class RowFilter
{
    private readonly List<Func<ResultRow, bool>> _conditions = [];

    public RowFilter(IEnumerable<string> conditions, ResultColumns columns)
    {
        foreach (Condition typed in conditions.SelectMany(Condition.ListOf))
        {
            Column column = columns.Find(typed.Name);
            Condition condition = typed with { Name = column.Name };
            ChoosesMetrics |= condition is { Name: "metric" or "node", Excludes: false };
            _conditions.Add(Test(column, condition, columns));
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

    private static Func<ResultRow, bool> Test(Column column, Condition condition, ResultColumns columns)
    {
        if (condition.IsEquality && columns.FormulaKeyOf(column) is string key)
        {
            ListedFormulas listed = new(condition);
            return row => listed.Contains(row.Info.Formula(key)) != condition.Excludes;
        }

        if (column is Column<string?> words)
            return OnText(words, condition);
        bool hasFormulas = columns.FormulaKeys.Concat(FormulaColumns.WithFormulas(columns.Grids)).Contains(column.Name);
        return condition.IsEquality && hasFormulas ? OnFormulaOrNumber(column, condition) : OnNumber(column, condition);
    }

    private static Func<ResultRow, bool> OnFormulaOrNumber(Column column, Condition condition)
    {
        ListedFormulas listed = new(condition);
        Func<ResultRow, bool> onRest = listed.Rest is Condition rest
            ? OnNumber(column, rest)
            : row => condition.Excludes || GivenColumns.Text(column, row) is null;
        return row => listed.Contains(row.Info.Formula(column.Name)) ? !condition.Excludes : onRest(row);
    }

    private static Func<ResultRow, bool> OnText(Column<string?> column, Condition condition)
    {
        if (!condition.IsEquality)
            throw new ExperimentException($"where: {column.Name} is text, so it takes = or !=.");
        HashSet<string> listed = new(condition.Values.Split(','), Names.Comparer);
        return row => (column.Get(row) is string word && listed.Contains(word)) != condition.Excludes;
    }

    private static Func<ResultRow, bool> OnNumber(Column column, Condition condition)
    {
        Func<object?, bool> holds = condition.IsEquality ? IsListed(column, condition) : IsWithinBound(condition);

        // An axis that a policy ignores does not tell its points apart, so a condition on it keeps them.
        bool KeepsNull(ResultRow row) =>
            !column.PerPoint || GivenColumns.Formula(column, row) is not null
                ? condition.Excludes
                : !GivenColumns.NullIsAValue(column, row) || holds(null);
        return row => column.Value(row) is object cell ? holds(cell) : KeepsNull(row);
    }

    private static Func<object?, bool> IsListed(Column column, Condition condition)
    {
        bool isWhole = column is Column<long?>;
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

    private static Func<object?, bool> IsWithinBound(Condition condition)
    {
        Func<double, bool> holds = condition.OnNumbers();
        return cell =>
            holds(cell is null ? double.PositiveInfinity : Convert.ToDouble(cell, CultureInfo.InvariantCulture));
    }
}
