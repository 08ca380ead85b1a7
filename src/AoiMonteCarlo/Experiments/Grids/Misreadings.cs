using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Experiments;

/// <summary>Finds what is allowed, and is likely to be read otherwise than it was meant.</summary>
internal static class Misreadings
{
    // A longer list is no help in a message.
    private const int MostListed = 12;

    public static IEnumerable<(Place? Place, string Sentence)> OfNamesAndFormulas(Scenario scenario) =>
        [.. Logic(scenario), .. HiddenNames(scenario), .. OtherNames(scenario), .. UnusedArrays(scenario)];

    /// <summary>
    /// A list that has a value for each node of its table, and is a sweep. Each sentence begins with its setting.
    /// </summary>
    public static IEnumerable<(string Setting, string Sentence)> OfLists(Scenario scenario) =>
        from node in scenario.Nodes
        let counts = ValuesOf(scenario, node, NodeKeys.Count).Values
        where counts is [{ IsNumber: true, Number: > 1 }]
        from key in node.Keys
        where key.Kind != ValueKind.Word
        let given = ValuesOf(scenario, node, key)
        where IsListOf(given.Text, (int)counts[0].Number)
        select (node.Column(key), Advice(node, key, given.Text, given.Parameter));

    private static IEnumerable<(Place?, string)> Logic(Scenario scenario) =>
        from formula in scenario.Formulas
        let bracketed = new MixedLogic(formula).Bracketed()
        where bracketed is not null
        select (
            formula.Place,
            $"{formula} is read as {bracketed}, and Python would read it otherwise. Add the brackets that you mean."
        );

    private static IEnumerable<(Place?, string)> HiddenNames(Scenario scenario) =>
        from entry in scenario.Definitions
        where entry is { Owner: not null, Section: not Section.Metrics }
        from parameter in scenario.Parameters
        where parameter.Column == entry.Name && Spelling.Cased(parameter.Name) != Spelling.Cased(entry.Typed)
        select (
            entry.Value.Place,
            $"in the formulas of {entry.Owner}, both {entry.Typed} and {parameter.Name} are the node's own, "
                + "and neither is the parameter. Rename one."
        );

    private static IEnumerable<(Place?, string)> OtherNames(Scenario scenario)
    {
        HashSet<string> declared = [.. scenario.DeclaredNames];
        Dictionary<string, string> spellings = scenario
            .Spellings.Except(scenario.Arrays.Select(array => (array.Name, array.Typed)))
            .DistinctBy(name => name.Item1)
            .ToDictionary();
        return from formula in scenario.Formulas
            from why in formula.Tree.All.Select(Doubt).OfType<string>().Take(1)
            select (formula.Place, $"in {formula}, {why}");

        string? Doubt(Syntax part) =>
            part switch
            {
                CallSyntax { Function.Typed: "Exp", Arguments: [NumberSyntax or NameSyntax] } =>
                    "Exp is the function exp. The draw is exponential(mean).",
                CallSyntax { Name: Functions.Choice, Arguments: [NumberSyntax] } =>
                    "choice takes weights, so with one it is always 1. A whole number from 1 to n is randint(1, n).",
                IndexSyntax { Indices: [NameSyntax { Typed: KnownName.AllNodes }, ..] } =>
                    "n is the number of all nodes. A node's own number is i.",
                NameSyntax { Typed: "P" } when !declared.Contains("P") && !declared.Contains("p") =>
                    "P is not defined, and is read as the node's chance of success p.",
                NameSyntax name
                    when Spelling.IsSymbol(name.Parts[^1])
                        && spellings.GetValueOrDefault(Spelling.Meant(name.Typed, declared)) is string own
                        && char.IsUpper(own[0]) != char.IsUpper(name.Typed[0]) =>
                    $"{name.Typed} is not defined, and is read as your {own}.",
                _ => null,
            };
    }

    /// <summary>An array sets nothing by itself, even where it has the name of a node's key.</summary>
    private static IEnumerable<(Place?, string)> UnusedArrays(Scenario scenario) =>
        from array in scenario.Arrays
        let isKey = scenario.IsNetwork && NodeKeys.Has(Names.Normalise(array.Name))
        let readers = isKey
            ? scenario.Nodes.SelectMany(node => node.Given.Formulas, (_, given) => given.Formula)
            : scenario.Formulas
        where
            !readers
                .SelectMany(formula => formula.Tree.All)
                .Any(part => part is NameSyntax name && Spelling.Meant(name.Typed, [array.Name]) == array.Name)
        where
            !isKey
            || (array.Name == array.Typed && scenario.Nodes.All(node => node.Keys.All(key => key.Column != array.Name)))
        select (
            (Place?)null,
            isKey
                ? $"the array {array.Typed} does not set the nodes' key {array.Name}. "
                    + $"For that, write {array.Name} = \"{array.Typed}\" in their table."
                : $"the array {array.Typed} has no effect: no formula reads it."
        );

    /// <summary>A key's own values, or those of the parameter that it just names.</summary>
    private static (ValueList Values, string Text, Setting? Parameter) ValuesOf(
        Scenario scenario,
        NodeGroup node,
        Setting key
    )
    {
        string text = node.Given.TextOf(key) ?? "";
        return Names.IsPlain(text) && scenario.FindSetting(text) is Setting named && scenario.Parameters.Contains(named)
            ? (scenario.Given.Of(named), scenario.Given.TextOf(named)!, named)
            : (node.Given.Of(key), text, null);
    }

    private static bool IsListOf(string text, int count) =>
        ValueList.Items(text).ToArray() is var items && items.Length == count && items.All(ValueParser.IsNumber);

    private static string Advice(NodeGroup node, Setting key, string text, Setting? parameter)
    {
        string[] items = [.. ValueList.Items(text)];
        string name = parameter?.Name ?? Spelling.Plain($"{node.Name}_{key.Column}");
        string list = items.Length <= MostListed ? string.Join(", ", items) : $"{items[0]}, ..., {items[^1]}";
        return $"{node.Column(key)} is a sweep, in each point of which all nodes have the same value. "
            + $"To give each its own, write {key.Column} = \"{name}\", and under [arrays] {name} = [{list}]";
    }
}
