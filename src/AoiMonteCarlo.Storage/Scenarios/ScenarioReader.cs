using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Storage.Files;
using Tomlyn.Syntax;

namespace AoiMonteCarlo.Storage.Scenarios;

/// <summary>Turns TOML into an experiment, and gives every error its line and column.</summary>
internal sealed class ScenarioReader(string text, string path, bool givesAdvice = true)
{
    /// <summary>Options of the command line that say where results go, and so are no part of the experiment.</summary>
    public static readonly string[] OutputKeys =
    [
        "out",
        "raw",
        "plot",
        "format",
        "metric",
        "shard",
        "append",
        "overwrite",
        "strict",
        "quiet",
        "dry-run",
    ];

    private const string NodeTable = "node";

    private static readonly string[] NameWhatTablesDeclare =
    [
        RunSettings.Policy.Name,
        RunSettings.Against.Name,
        RunSettings.Target.Name,
    ];

    /// <summary>The values of the <see cref="OutputKeys"/> that the file has.</summary>
    public Dictionary<string, string> Output { get; } = [];

    /// <summary>Where each key stands, for errors that are found later.</summary>
    public Dictionary<string, Place> Places { get; } = [];

    /// <inheritdoc cref="ScenarioSyntax.Warnings"/>
    public IEnumerable<string> Warnings =>
        Syntax.Warnings.Concat(Syntax.Laxities()).Concat(Syntax.CommasInNumbers()).Distinct();

    private ScenarioSyntax Syntax => field ??= new(text, path);

    private ScenarioEntries Entries => field ??= new(Syntax);

    public Scenario ApplyTo(Scenario scenario)
    {
        if (string.IsNullOrWhiteSpace(text))
            throw new ExperimentException($"{path}: the file is empty. For the defaults, give no scenario file.");
        if (Syntax.FirstError is DiagnosticMessage error)
            throw NotToml(error, scenario);

        Scenario onto = scenario;
        Syntax.Trial = givesAdvice ? other => Trial(other, onto) : null;
        FormulaTables formulas = new(Syntax, Entries);
        string Spell(string key) => scenario.FindSetting(key)?.Name ?? key;
        bool IsInTable(KeyValueSyntax pair) =>
            pair.Key is not null
            && FormulaTables.IsTable(Syntax.KeyParts(pair.Key)[0])
            && scenario.FindSetting(Syntax.Key(pair.Key)) is null;
        List<KeyValueSyntax> late = [];
        ILookup<bool, KeyValueSyntax> areInTables = Syntax.Document.KeyValues.ToLookup(IsInTable);
        foreach (KeyValueSyntax pair in areInTables[true])
            formulas.Add([], pair);

        foreach ((string key, KeyValueSyntax pair) in Entries.ByKey(areInTables[false], Spell))
        {
            Places[key] = Syntax.Place(pair.Span);
            if (NameWhatTablesDeclare.Contains(key))
                late.Add(pair);
            else
                scenario = ApplyKey(scenario, key, pair);
        }

        foreach (TableSyntaxBase table in Syntax.Document.Tables)
            scenario = ApplyTable(scenario, table, formulas);

        scenario = formulas.ApplyTo(scenario);
        foreach ((string name, Place place) in formulas.Places)
            Places[name] = place;

        return late.Aggregate(scenario, (sofar, pair) => ApplyKey(sofar, Syntax.Key(pair.Key!), pair));
    }

    private ExperimentException? Trial(string other, Scenario onto) =>
        ScenarioAdvice.Refusal(() =>
            _ = new Grid(new ScenarioReader(other, path, givesAdvice: false).ApplyTo(onto.Blank), Mode.Run)
        );

    private static bool IsListOfTables(ArraySyntax array) => array.Items.All(item => item.Value is InlineTableSyntax);

    private static string WhyUnknown(string key)
    {
        if (NodeKeys.Has(Names.Spelt(key)) || key == NodeGroup.Pooled)
            return $"'{Names.Clip(key)}' is a key of a node, and belongs in a [[node]] table.";
        IEnumerable<string> known = KnownSettings.All.Select(setting => setting.Name).Concat(OutputKeys);
        // Any one letter is near any other.
        string suggestion = Names.Spelt(key).Length > 1 ? Names.Suggest(key, known) : "";
        string advice = suggestion == "" ? " A name of your own belongs under [parameters]." : suggestion;
        return $"there is no key '{Names.Clip(key)}'.{advice}";
    }

    private ExperimentException NotToml(DiagnosticMessage error, Scenario scenario)
    {
        if (!givesAdvice)
            return new(Syntax.Place(error.Span), "this is not TOML.");

        int number = error.Span.Start.Line;
        string line = Syntax.Line(number).Trim();
        (string advice, bool hasLine) = Syntax.IsAmongFormulas(number)
            ? ("", false)
            : ScenarioAdvice.For(line, Syntax.NodeKindsAt(number), scenario);
        if (!hasLine)
            advice = ScenarioAdvice.ForFormula(line, guess => Trial(Syntax.With(number, guess), scenario), number)
                ?? advice;
        if (advice == "" && line.Split('"') is [_, string quoted, ..] && quoted.Contains('\\'))
            advice = " In double quotes a backslash begins an escape, and a formula has none.";
        return new(
            Syntax.Place(error.Span),
            $"cannot read '{Names.Clip(line)}' as TOML ({Names.Clip(error.Message)}).{advice}"
        );
    }

    private Scenario ApplyKey(Scenario scenario, string key, KeyValueSyntax pair)
    {
        ValueSyntax value = pair.Value!;
        if (key == NodeTable && value is ArraySyntax nodes && IsListOfTables(nodes))
            return nodes.Items.Aggregate(scenario, AddInlineNode);
        if (OutputKeys.Contains(key))
        {
            Output[key] = TypedPaths.Options.Contains(key) ? Entries.FilePath(value, key) : Entries.Value(value, key);
            return scenario;
        }
        if (scenario.FindSetting(key) is null)
            throw Entries.Error(pair, WhyUnknown(key));
        return Entries.Apply(pair, key, scenario.With);
    }

    private Scenario ApplyTable(Scenario scenario, TableSyntaxBase table, FormulaTables formulas)
    {
        string[] heading = Syntax.KeyParts(table.Name!);
        if (table is TableArraySyntax && Syntax.Key(table.Name!) == NodeTable)
            return AddNode(scenario, table.Items, table);

        if (table is TableArraySyntax || !FormulaTables.IsTable(heading[0]))
            throw Entries.Error(
                table,
                "the tables are [[node]], with double brackets, and [parameters], [arrays], [terms], [state], "
                    + $"[metrics] and [policies.NAME].{Names.Suggest(heading[0], FormulaTables.All)} "
                    + "Other keys go at the top, under no heading."
            );

        if (
            heading is [_, string policy]
            && Names.Normalise(heading[0]) == FormulaTables.Policies
            && table.Items.ChildrenCount == 0
        )
            throw Entries.Error(table, $"the policy '{Names.Clip(policy)}' has no rule. Give it send or score.");

        foreach (KeyValueSyntax pair in table.Items)
            formulas.Add(heading, pair);

        return scenario;
    }

    private Scenario AddInlineNode(Scenario scenario, ArrayItemSyntax item)
    {
        InlineTableSyntax table = (InlineTableSyntax)item.Value!;
        return AddNode(scenario, table.Items.Select(entry => entry.KeyValue!), item);
    }

    private Scenario AddNode(Scenario scenario, IEnumerable<KeyValueSyntax> items, SyntaxNode table)
    {
        OrderedDictionary<string, KeyValueSyntax> pairs = Entries.ByKey(items, Names.Spelt);
        if (!pairs.Remove("name", out KeyValueSyntax? name) || !pairs.Remove("kind", out KeyValueSyntax? kind))
            throw Entries.Error(table, "a node needs a name, and a kind that is \"data\" or \"sensor\".");
        NodeKind nodeKind = ReadKind(kind.Value!);
        NodeGroup node = Entries.Apply(name, "name", (_, given, _) => new NodeGroup(given, nodeKind));
        foreach ((string key, KeyValueSyntax pair) in pairs)
        {
            if (KnownSettings.Find(key) is not null && !NodeKeys.Has(key))
                throw Entries.Error(pair, $"'{key}' is not a key of a node. Move it above the first [[node]].");
            node = Entries.Apply(pair, key, node.With);
            Places[$"{node.Name}.{key.Replace('-', '_')}"] = Syntax.Place(pair.Span);
        }

        // A refusal of the whole node is shown at its name.
        return Entries.Apply(name, "name", (_, _, _) => scenario.WithNode(node));
    }

    private NodeKind ReadKind(ValueSyntax value)
    {
        string kind = Names.Normalise(Entries.Value(value, "kind"));
        return kind switch
        {
            "data" => NodeKind.Data,
            "sensor" => NodeKind.Sensor,
            _ => throw Entries.Error(value, $"kind: '{Names.Clip(kind)}' is not allowed. It takes data or sensor."),
        };
    }
}
