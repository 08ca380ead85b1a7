using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Experiments;

/// <summary>Whether two grids mean the same by each name, so that their rows can share a file.</summary>
internal static class Compatibility
{
    /// <summary>The first difference in words, or null.</summary>
    public static string? Difference(Grid own, Grid other) =>
        Metrics(own.Scenario, other.Scenario)
        ?? Formulas(own, other)
        ?? Defaults(own.Scenario, other.Scenario)
        ?? Columns(own, other);

    /// <summary>Every point has every metric.</summary>
    private static string? Metrics(Scenario own, Scenario other)
    {
        if (own.MetricNames.Except(other.MetricNames).FirstOrDefault() is string extra)
            return $"it has the metric {extra}, and this has not";

        return other.MetricNames.Except(own.MetricNames).FirstOrDefault() is string missing
            ? $"it lacks the metric {missing}"
            : null;
    }

    private static string? Formulas(Grid own, Grid other)
    {
        ILookup<string, string> others = Meanings(other);
        IGrouping<string, string>? changed = Meanings(own)
            .FirstOrDefault(name => others.Contains(name.Key) && !name.ToHashSet().SetEquals(others[name.Key]));
        return changed is null ? null : $"its {changed.Key} is defined otherwise";
    }

    /// <summary>What each name that the user gave stands for. A parameter's values are no part of that.</summary>
    private static ILookup<string, string> Meanings(Grid grid)
    {
        Scenario scenario = grid.Scenario;
        HashSet<string> declared = [.. scenario.DeclaredNames];
        IEnumerable<(string Name, string Meaning)> meanings =
        [
            .. scenario.Parameters.Select(parameter => ($"name {parameter.Column}", "")),
            .. scenario.Arrays.Select(array => ($"array {array.Name}", array.Digest)),
            .. scenario.AllDefinitions.Select(entry =>
                ($"{(entry.Section == Section.Metrics ? "metric" : "name")} {entry.Name}", entry.Meaning(declared))
            ),
            .. grid.Following.Select(key => ($"key {key.EntryIn(scenario).Key}", key.Formula.Meaning(declared))),
            .. from policy in scenario.OwnPolicies
            from rule in policy.Rules.Select(rule => rule.Meaning(declared)).DefaultIfEmpty("")
            select ($"policy {Spelling.Plain(policy.Name)}", rule),
        ];
        return meanings.ToLookup(entry => entry.Name, entry => entry.Meaning);
    }

    /// <summary>A parameter of a policy in C# stays out of the <c>point</c> string while it has its default.</summary>
    private static string? Defaults(Scenario own, Scenario other)
    {
        IEnumerable<(string Own, string Others)> defaults =
            from mine in own.OwnDeclarations
            join theirs in other.OwnDeclarations on mine.Name equals theirs.Name
            select (List(mine.Parameters), List(theirs.Parameters));
        return defaults
            .Where(pair => pair.Own != pair.Others)
            .Select(pair => $"its list of defaults is {pair.Own}, not {pair.Others}")
            .FirstOrDefault();

        static string List(IEnumerable<Setting> parameters) =>
            Names.Clip(string.Join(", ", parameters.Select(parameter => $"{parameter.Name}={parameter.Default}")));
    }

    /// <summary>
    /// A column that one grid lacks is null in its rows, which must not stand for a default that counted.
    /// </summary>
    private static string? Columns(Grid own, Grid other) =>
        Missing(own, other) is string missing ? $"its list of columns lacks {missing}"
        : Missing(other, own) is string extra ? $"its list of columns has {extra}, which this does not give"
        : null;

    private static string? Missing(Grid grid, Grid other)
    {
        string capacity = ModelSettings.ChannelCapacity.Column;
        bool lacksCapacity = grid.IndexOf(capacity) is null && other.IndexOf(capacity) is not null;
        return lacksCapacity && other.Scenario.HasChannelCapacity && grid.Blocks.Any(block => block.Has(capacity))
            ? capacity
            : MissingKey(grid, other);
    }

    private static string? MissingKey(Grid grid, Grid other) =>
        (
            from node in other.Scenario.Nodes
            from key in node.Keys
            where grid.IndexOf(node.Column(key)) is null
            where
                grid.Blocks.Any(block =>
                    NodeKeys.Matters(key, TableOf(block, node), block.Policy, block.Preset)
                    || block.Reads?.Keys.Contains(node.Column(key)) == true
                )
            select node.Column(key)
        ).FirstOrDefault();

    private static NodeGroup TableOf(GridBlock block, NodeGroup other) =>
        block.Variant.Scenario.Nodes.FirstOrDefault(node => (node.Name, node.Kind) == (other.Name, other.Kind))
        ?? other;
}
