using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Experiments;

/// <summary>
/// Gives a parameter, an array, a term or a variable its name. That is in small letters, unless those mean something
/// else. A name with capitals then keeps them, so that a paper's N and K stand beside n and k.
/// </summary>
internal static class UserNames
{
    /// <summary>The columns of every result table that are no settings.</summary>
    private static readonly string[] FixedColumns = (
        "point method metric node level mean std_error ci_low ci_high status theory lower_bound upper_bound "
        + "diff_mean diff_low diff_high"
    ).Split(' ');

    /// <summary>The name, and the scenario in which an earlier name has made room for it.</summary>
    /// <param name="prefix">For a node's own name, its owner and a dot. It may hide a name of the scenario.</param>
    /// <param name="what">With its article.</param>
    /// <exception cref="ExperimentException">The name is not allowed, or is taken.</exception>
    public static (Scenario Scenario, string Name) Claim(
        Scenario scenario,
        string typed,
        string what,
        string prefix = "",
        bool isArray = false
    )
    {
        (string plain, string cased) = (Spelling.Plain(typed), Spelling.Cased(typed));
        if (!Names.IsPlain(plain))
            throw new ExperimentException($"'{Names.Clip(typed)}' cannot name {what}. {Definition.NameRule}");

        string? meaning = isArray ? WordOfFormulas(plain) : BuiltInMeaning(scenario, plain);
        if (meaning is not null && (cased == plain || !Spelling.IsSymbol(plain)))
            throw new ExperimentException($"'{typed}' is {meaning}, so {what} needs another name.");

        string? earlier = TypedAs(scenario, prefix + plain);
        if (
            TypedAs(scenario, prefix + cased) is string same && Spelling.Cased(same) == cased
            || (earlier is not null && Spelling.Cased(earlier) == cased)
        )
            throw new ExperimentException(
                $"'{prefix}{typed}' is given twice among the parameters, arrays, terms and variables."
            );

        return meaning is null && earlier is null ? (scenario, plain)
            : cased != plain ? (scenario, cased)
            : (Renamed(scenario, prefix + plain, Spelling.Cased(earlier!)), plain);
    }

    private static string? BuiltInMeaning(Scenario scenario, string name) =>
        KnownSettings.IsTaken(name) || scenario.OwnParameters.Any(parameter => parameter.Column == name)
            ? "a setting, which is given above the first table"
        : NodeKeys.Has(Names.Normalise(name)) ? "a key of a node"
        : NodeValues.IsTaken(name) || name is KnownName.Place or KnownName.AllNodes ? "a built-in value"
        : Functions.IsTaken(name) ? "a function or a word of formulas"
        : FixedColumns.Contains(name) ? "a column of the results"
        : null;

    /// <summary>An array is read with brackets, so it may have the name of a node's key or of a setting.</summary>
    private static string? WordOfFormulas(string name) =>
        Functions.IsTaken(name) || name is Setting.Mains or KnownName.Place ? "a function or a word of formulas" : null;

    private static string? TypedAs(Scenario scenario, string key) =>
        scenario.Parameters.FirstOrDefault(parameter => parameter.Column == key)?.Name
        ?? scenario.Arrays.FirstOrDefault(array => array.Name == key)?.Typed
        ?? scenario.Definitions.FirstOrDefault(entry => entry.Section != Section.Metrics && entry.Key == key)?.Typed;

    private static Scenario Renamed(Scenario scenario, string key, string name) =>
        scenario with
        {
            Parameters =
            [
                .. scenario.Parameters.Select(each => each.Column == key ? each with { Column = name } : each),
            ],
            Arrays = [.. scenario.Arrays.Select(each => each.Name == key ? each with { Name = name } : each)],
            Definitions =
            [
                .. scenario.Definitions.Select(each =>
                    each.Section != Section.Metrics && each.Key == key ? each with { Name = name } : each
                ),
            ],
        };
}
