using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using Tomlyn.Syntax;

namespace AoiMonteCarlo.Storage.Scenarios;

/// <summary>
/// Reads [parameters], [arrays], [terms], [state], [metrics] and [policies], however TOML lets them be laid out.
/// </summary>
internal sealed class FormulaTables(ScenarioSyntax syntax, ScenarioEntries entries)
{
    public const string Parameters = "parameters";
    public const string Arrays = "arrays";
    public const string Policies = "policies";

    private const string Thresholds = "thresholds";
    private const string VariableExample = """{ start = 0, next = "..." }""";
    private const string MetricExample = """{ value = "...", when = "..." }""";

    public static readonly string[] All = [Parameters, Arrays, "terms", "state", "metrics", Policies];

    private static readonly string[] OfVariable = ["start", "next", "loaded"];
    private static readonly string[] OfMetric = ["value", "when", Thresholds];

    private readonly List<Item> _items = [];

    /// <summary>Where each parameter stands, by its setting's name.</summary>
    public IEnumerable<(string Name, Place Place)> Places =>
        In(Parameters).Select(item => (item.Key.Trim(), syntax.Place(item.Pair.Span)));

    public static bool IsTable(string name) => All.Contains(Names.Normalise(name));

    /// <summary>Takes a key that stands under a heading, or under none.</summary>
    public void Add(string[] heading, KeyValueSyntax pair, bool isInline = false)
    {
        if (pair.Key is null || pair.Value is null)
            throw entries.Error(pair, "a key or its value is missing.");

        string[] path = [.. heading, .. syntax.KeyParts(pair.Key)];
        if (pair.Value is not InlineTableSyntax { Items.ChildrenCount: > 0 } inline)
        {
            _items.Add(new(Names.Normalise(path[0]), path[1..], pair, isInline));
            return;
        }

        foreach (InlineTableItemSyntax item in inline.Items)
            Add(path, item.KeyValue!, isInline: true);
    }

    /// <summary>The scenario has its nodes by now.</summary>
    public Scenario ApplyTo(Scenario scenario)
    {
        if (_items.Find(item => item.Path.Length < (item.Table == Policies ? 2 : 1)) is Item bare)
        {
            string heading = bare.Table == Policies ? "[policies.NAME]" : $"[{bare.Table}]";
            throw entries.Error(bare.Pair, $"this belongs in a table, with each entry on a line under {heading}.");
        }

        foreach (Item item in In(Parameters))
        {
            string values = entries.Value(item.Pair.Value!, item.Key);
            scenario = entries.At(item.Pair, item.Key, () =>
                scenario.WithParameter(item.Key, values, syntax.SourceOf(item.Pair))
            );
        }

        foreach (Item item in In("terms"))
            scenario = Define(scenario, item, () => new(Section.Terms, item.Key, Read(item, item.Key)));

        foreach (IGrouping<string, Item> fields in In("state").GroupBy(VariableKey, Names.Comparer).SelectMany(ByCase))
            scenario = Define(scenario, fields.First(), () => Variable(fields));

        foreach (
            IGrouping<string, Item> fields in In("metrics").GroupBy(item => MetricKey(item, scenario), Names.Comparer)
        )
            scenario = Define(scenario, fields.First(), () => Metric(fields));

        foreach (IGrouping<string, Item> rules in In(Policies).GroupBy(item => item.Path[0], Names.Comparer))
            scenario = entries.At(rules.First().Pair, "", () => WithPolicy(scenario, rules));

        foreach (Item item in In(Arrays))
            scenario = entries.At(item.Pair, "", () => scenario.WithArray(ReadArray(item, scenario)));

        return scenario;
    }

    private IEnumerable<Item> In(string table) => _items.Where(item => item.Table == table);

    private NumberArray ReadArray(Item item, Scenario scenario)
    {
        IEnumerable<IndexSyntax> reads = scenario
            .Formulas.SelectMany(formula => formula.Tree.All)
            .OfType<IndexSyntax>();
        bool hasTwoIndices = reads.Any(read =>
            read.Indices.Length > 1 && read.Array.Canonical == Spelling.Plain(item.Key)
        );
        return new ArrayEntries(syntax, entries).Read(item.Key, item.Pair.Value!, hasTwoIndices);
    }

    private Scenario Define(Scenario scenario, Item item, Func<Definition> entry) =>
        entries.At(item.Pair, "", () => scenario.WithDefinition(entry()));

    private Formula Read(Item item, string key) =>
        item.Pair.Value is ArraySyntax or InlineTableSyntax or DateTimeValueSyntax
            ? throw entries.Error(
                item.Pair.Value,
                $"{key}: it takes one formula, in quotes. Values to sweep belong in [parameters]."
            )
            : new(key, entries.Value(item.Pair.Value!, key), syntax.SourceOf(item.Pair));

    private Scenario WithPolicy(Scenario scenario, IGrouping<string, Item> rules) =>
        new Experiment(scenario).WithPolicy(Policy.Typed(rules.Key, [.. rules.Select(Rule)])).Scenario;

    private Definition Rule(Item item)
    {
        string key = string.Join('.', item.Path[1..]);
        if (KnownSettings.Find(Names.Spelt(key)) is not null)
            throw entries.Error(item.Pair, $"'{key}' is a setting, and no rule. Move it above the first table.");

        return entries.At(item.Pair, "", () => new Definition(Section.Policies, key, Read(item, key)));
    }

    private string VariableKey(Item item) => KeyBefore(item, OfVariable, VariableExample);

    /// <summary>Keys that differ in case are one variable, unless each has a start.</summary>
    private IEnumerable<IGrouping<string, Item>> ByCase(IGrouping<string, Item> fields) =>
        fields.Count(item => item.Field == "start") > 1 ? fields.GroupBy(VariableKey) : [fields];

    /// <summary>The key of the entry that an item is a field of.</summary>
    private string KeyBefore(Item item, string[] fields, string example)
    {
        if (item.Path.Length > 1 && fields.Contains(item.Field))
            return string.Join('.', item.Path[..^1]);

        string suggestion = Names.Suggest(item.Field, fields);
        string reason = item.IsInline
            ? $"'{Names.Clip(item.Path[^1])}' is not one of {string.Join(", ", fields)}.{suggestion}"
            : $"'{Names.Clip(item.Key)}' is not a key here. An entry reads NAME = {example}.";
        throw entries.Error(item.Pair, reason);
    }

    /// <summary>A node's metric may itself be named value, when or thresholds.</summary>
    private string MetricKey(Item item, Scenario scenario)
    {
        IEnumerable<string> nodes = scenario.Nodes.Select(node => node.Name).Concat(["data", "sensor"]);
        bool isOfNodes = Names.Find(item.Path[0], nodes) is not null;
        bool isField = item.Path.Length switch
        {
            1 => false,
            2 when item.Field == Thresholds => !isOfNodes,
            2 when OfMetric.Contains(item.Field) => item.IsInline || !isOfNodes,
            2 => item.IsInline && !isOfNodes,
            _ => true,
        };
        return isField ? KeyBefore(item, OfMetric, MetricExample) : item.Key;
    }

    private Item? Given(IGrouping<string, Item> fields, string name)
    {
        bool IsWhole(Item item) => Names.Comparer.Equals(item.Key, fields.Key);
        Item[] given = [.. fields.Where(item => (IsWhole(item) ? "value" : item.Field) == name)];
        return given.Length > 1
            ? throw entries.Error(given[1].Pair, $"'{Names.Clip(given[1].Key)}' is repeated.")
            : given.FirstOrDefault();
    }

    private Formula? Field(IGrouping<string, Item> fields, string name) =>
        Given(fields, name) is Item one ? Read(one, name == "value" ? fields.Key : one.Key) : null;

    private Formula Required(IGrouping<string, Item> fields, string name) =>
        Field(fields, name)
        ?? throw entries.Error(fields.First().Pair, $"'{Names.Clip(fields.Key)}' has no {name}, and needs one.");

    private Definition Variable(IGrouping<string, Item> fields) =>
        Definition.Variable(fields.Key, Required(fields, "start"), Field(fields, "next"), Field(fields, "loaded"));

    private Definition Metric(IGrouping<string, Item> fields)
    {
        Definition metric = new(Section.Metrics, fields.Key, Required(fields, "value"))
        {
            When = Field(fields, "when"),
        };
        return Given(fields, Thresholds) is Item levels
            ? entries.Apply(levels.Pair, Thresholds, (_, text, _) => metric.WithThresholds(text))
            : metric;
    }

    /// <summary>A value, with the keys that lead to it within its table.</summary>
    private sealed record Item(string Table, string[] Path, KeyValueSyntax Pair, bool IsInline)
    {
        public string Key => string.Join('.', Path);

        public string Field => Names.Normalise(Path[^1]);
    }
}
