using System.Globalization;
using System.Text;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Storage.Scenarios;

/// <summary>Writes a scenario as TOML. Its values and formulas have been checked, so they hold no quote.</summary>
internal static class ScenarioWriter
{
    // Longer lists would take a file past its limit, and TOML reads them slowly.
    private const int MostListed = 10_000;

    public static string Write(Scenario scenario)
    {
        scenario = NamingItsPolicies(scenario);
        List<string> order = [.. scenario.AllSettings.Select(setting => setting.Name)];
        IEnumerable<string> lines =
        [
            .. Settings(scenario.Texts.OrderBy(pair => order.IndexOf(pair.Key))),
            .. Table(FormulaTables.Parameters, Settings(scenario.ParameterTexts)),
            .. Table(FormulaTables.Arrays, Arrays(scenario.Arrays)),
            .. scenario
                .Definitions.GroupBy(entry => entry.Table)
                .SelectMany(table => Table(table.Key, table.Select(Entry))),
            .. scenario.OwnDeclarations.SelectMany(policy =>
                Table("policies." + Quoted(policy.Name), policy.Rules.Select(Entry))
            ),
            .. scenario.Nodes.SelectMany(Node),
        ];
        return string.Concat(lines.DefaultIfEmpty("# Every setting has its default.").Select(line => line + "\n"));
    }

    /// <summary>A policy in C# has no table, so a file that did not name it would run others in its place.</summary>
    private static Scenario NamingItsPolicies(Scenario scenario)
    {
        string names = string.Join(',', scenario.OwnDeclarations.Select(policy => policy.Name));
        bool allAreTyped = scenario.OwnDeclarations.All(policy => policy.Rules.Count > 0);
        return allAreTyped ? scenario : scenario.WithDefault(RunSettings.Policy.Name, names);
    }

    private static IEnumerable<string> Table(string heading, IEnumerable<string> lines) =>
        lines.Any() ? ["", $"[{heading}]", .. lines] : [];

    private static string[] Arrays(IReadOnlyList<NumberArray> arrays)
    {
        bool areListed = arrays.Sum(array => array.Entries.Length) <= MostListed;
        return [.. arrays.Select(array => $"{Quoted(array.Typed)} = {(areListed ? Listed(array) : Pasted(array))}")];
    }

    private static string Listed(NumberArray array) =>
        array.Dimensions == 1
            ? $"[{string.Join(", ", Rows(array))}]"
            : $"[\n{string.Concat(Rows(array).Select(row => $"    [{row}],\n"))}]";

    /// <summary>The header keeps the first row from being taken for one.</summary>
    private static string Pasted(NumberArray array) =>
        $"'''\nentries\n{string.Concat(Rows(array).Select(row => row.Replace(',', ';') + "\n"))}'''";

    private static IEnumerable<string> Rows(NumberArray array) =>
        array.Entries.ToArray().Chunk(array.Columns).Select(row => string.Join(", ", row.Select(Entry)));

    /// <summary>TOML's whole numbers have no −0.</summary>
    private static string Entry(double number) =>
        double.IsInfinity(number) ? (number > 0 ? "inf" : "-inf")
        : number == 0 && double.IsNegative(number) ? "-0.0"
        : Numbers.Text(number);

    private static IEnumerable<string> Node(NodeGroup node) =>
        Table(
            "[node]",
            [
                $"name = \"{node.Name}\"",
                $"kind = \"{(node.Kind == NodeKind.Data ? "data" : "sensor")}\"",
                .. Settings(node.Texts),
            ]
        );

    private static IEnumerable<string> Settings(IEnumerable<KeyValuePair<string, string>> settings) =>
        settings.Select(pair =>
            $"{Quoted(Ascii.IsValid(pair.Key) ? pair.Key.Replace('-', '_') : pair.Key)} = {Value(pair)}"
        );

    private static string Entry(Definition entry)
    {
        string key = (entry.Owner is null ? "" : Quoted(entry.Owner) + ".") + Quoted(entry.Typed);
        (string Name, Formula? Formula)[] fields =
            entry.Section == Section.State
                ? [("start", entry.Start), ("loaded", entry.Loaded), ("next", entry.KeepsStart ? null : entry.Value)]
                : [("value", entry.Value), ("when", entry.When)];
        string[] given =
        [
            .. fields
                .Where(field => field.Formula is not null)
                .Select(field => $"{field.Name} = {Item(field.Formula!.Text, isFormula: true)}"),
            .. entry.ThresholdsText is string levels ? [$"thresholds = {Values(levels)}"] : Array.Empty<string>(),
        ];
        return given.Length == 1 && entry.Section != Section.State
            ? $"{key} = {Item(entry.Value.Text, isFormula: true)}"
            : $"{key} = {{ {string.Join(", ", given)} }}";
    }

    /// <summary>TOML takes letters beyond ASCII in a key only in quotes.</summary>
    private static string Quoted(string key) => Ascii.IsValid(key) ? key : $"\"{key}\"";

    private static string Value(KeyValuePair<string, string> setting) =>
        setting.Key == RunSettings.Minimize.Name ? Item(setting.Value, isFormula: true) : Values(setting.Value);

    private static string Values(string values)
    {
        string[] items =
        [
            .. ValueList.Items(values).Select(item => Item(item, ValueFormula.MayBe(item) && !item.EndsWith('%'))),
        ];
        return items.Length == 1 ? items[0] : $"[{string.Join(", ", items)}]";
    }

    private static string Item(string typed, bool isFormula)
    {
        string item = string.Join(
            isFormula ? " " : "",
            typed.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
        );
        bool bare = item is "true" or "false" || IsPlainNumber(item);
        return bare ? item : $"\"{item}\"";
    }

    /// <summary>Whether TOML would write the number in the same way.</summary>
    private static bool IsPlainNumber(string item) =>
        double.TryParse(item, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number)
        && Numbers.Text(number) == item;
}
