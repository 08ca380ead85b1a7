using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Storage.Files;
using AoiMonteCarlo.Text;
using Tomlyn.Syntax;

namespace AoiMonteCarlo.Storage.Scenarios;

/// <summary>Turns TOML into an experiment, and gives every error its line and column.</summary>
internal sealed class ScenarioReader(string text, string path)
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

    /// <summary>The values of the <see cref="OutputKeys"/> that the file has.</summary>
    public Dictionary<string, string> Output { get; } = [];

    /// <summary>Where each top-level key stands, for errors that are found later.</summary>
    public Dictionary<string, string> Places { get; } = [];

    private ScenarioSyntax Syntax => field ??= new(text, path);

    public Scenario ApplyTo(Scenario scenario)
    {
        if (string.IsNullOrWhiteSpace(text))
            throw new ExperimentException($"{path}: the file is empty. For the defaults, give no scenario file.");
        if (Syntax.FirstError is DiagnosticMessage error)
            throw NotToml(error, scenario);
        foreach (
            (string key, KeyValueSyntax pair) in Pairs(Syntax.Document.KeyValues, key =>
                scenario.FindSetting(key)?.Name ?? key
            )
        )
        {
            Places[key] = Syntax.Place(pair.Span);
            if (
                key == NodeTable
                && pair.Value is ArraySyntax array
                && array.Items.All(item => item.Value is InlineTableSyntax)
            )
                scenario = array.Items.Aggregate(scenario, (sofar, item) =>
                    AddNode(sofar, ((InlineTableSyntax)item.Value!).Items.Select(entry => entry.KeyValue!), item)
                );
            else if (OutputKeys.Contains(key))
                Output[key] = TypedPaths.Options.Contains(key) ? FilePath(pair.Value!, key) : Value(pair.Value!, key);
            else if (scenario.FindSetting(key) is null && NodeKeys.Has(Names.Spelt(key)))
                throw Error(pair, $"'{Names.Clip(key)}' is a key of a node, and belongs in a [[node]] table.");
            else if (scenario.FindSetting(key) is null)
                throw Error(
                    pair,
                    $"there is no key '{Names.Clip(key)}'.{Names.Suggest(key, KnownSettings.All.Select(setting => setting.Name).Concat(OutputKeys))}"
                );
            else
                scenario = Set(pair, key, scenario.With);
        }
        foreach (TableSyntaxBase table in Syntax.Document.Tables)
        {
            scenario =
                table is TableArraySyntax && Syntax.Key(table.Name!) == NodeTable
                    ? AddNode(scenario, table.Items, table)
                    : throw Error(
                        table,
                        "the only table is [[node]], with double brackets. Other keys go at the top, under no heading."
                    );
        }
        return scenario;
    }

    /// <summary>The kind that a node's table gives, or both if it cannot be read.</summary>
    private string[] KindsOf(TableSyntaxBase node)
    {
        string[] kinds = ["sensor", "data"];
        ValueSyntax? given = node
            .Items.FirstOrDefault(pair => pair.Key is not null && Syntax.Key(pair.Key) == "kind")
            ?.Value;
        return Names.Find((given as StringValueSyntax)?.Value ?? "", kinds) is string kind ? [kind] : kinds;
    }

    private ExperimentException NotToml(DiagnosticMessage error, Scenario scenario)
    {
        int number = error.Span.Start.Line;
        string line = Syntax.Line(number).Trim();
        TableSyntaxBase? node = Syntax.Document.Tables.LastOrDefault(table => table.Span.Start.Line < number);
        string advice =
            line.StartsWith('%') || line.StartsWith("//", StringComparison.Ordinal)
                ? " A comment starts with #."
                : ScenarioAdvice.For(line, node is null ? [] : KindsOf(node), scenario);
        return new(
            $"{Syntax.Place(error.Span)}: cannot read '{Names.Clip(line)}' as TOML "
                + $"({Names.Clip(error.Message)}).{advice}"
        );
    }

    /// <summary>In double quotes the \n of results\new is a line break, which nobody wants in a file's name.</summary>
    private string FilePath(ValueSyntax value, string key)
    {
        string file = Value(value, key);
        if (!file.Any(char.IsControl))
            return TypedPaths.Expand(file);
        string typed = (value as StringValueSyntax)?.Token?.Text?.Trim('"', '\'') ?? file;
        string remedy = typed.Any(char.IsControl)
            ? "Take it out."
            : $"In single quotes a backslash means itself: {ScenarioAdvice.PathLine(key, typed)}";
        throw Error(value, $"{key}: the path has a line break or another control character in it. {remedy}");
    }

    /// <summary>Keys that differ only in case, in - and _, or as λ and lambda do, are one key.</summary>
    private OrderedDictionary<string, KeyValueSyntax> Pairs(
        IEnumerable<KeyValueSyntax> pairs,
        Func<string, string> spell
    )
    {
        OrderedDictionary<string, KeyValueSyntax> found = [];
        foreach (KeyValueSyntax pair in pairs)
        {
            string key = pair is { Key: not null, Value: not null }
                ? spell(Syntax.Key(pair.Key))
                : throw Error(pair, "a key or its value is missing.");
            if (!found.TryAdd(key, pair))
                throw Error(
                    pair,
                    $"'{Names.Clip(key)}' is repeated. It is already on line {found[key].Span.Start.Line + 1}."
                );
        }
        return found;
    }

    private Scenario AddNode(Scenario scenario, IEnumerable<KeyValueSyntax> items, SyntaxNode table)
    {
        OrderedDictionary<string, KeyValueSyntax> pairs = Pairs(items, Names.Spelt);
        if (!pairs.Remove("name", out KeyValueSyntax? name) || !pairs.Remove("kind", out KeyValueSyntax? kind))
            throw Error(table, "a node needs a name, and a kind that is \"data\" or \"sensor\".");
        NodeKind nodeKind = Names.Normalise(Value(kind.Value!, "kind")) switch
        {
            "data" => NodeKind.Data,
            "sensor" => NodeKind.Sensor,
            string other => throw Error(
                kind.Value!,
                $"kind: '{Names.Clip(other)}' is not allowed. It takes data or sensor."
            ),
        };
        NodeGroup node = Set(name, "name", (_, given) => new NodeGroup(given, nodeKind));
        foreach ((string key, KeyValueSyntax pair) in pairs)
        {
            if (KnownSettings.Find(key) is not null && !NodeKeys.Has(key))
                throw Error(pair, $"'{key}' is not a key of a node. Move it above the first [[node]].");
            node = Set(pair, key, node.With);
        }

        return Set(name, "name", (_, _) => scenario.WithNode(node));
    }

    private T Set<T>(KeyValueSyntax pair, string key, Func<string, string, T> apply)
    {
        string value = Value(pair.Value!, key);
        try
        {
            return apply(key, value);
        }
        catch (ExperimentException problem)
        {
            throw Error(
                problem.Message.StartsWith(key + ":", StringComparison.Ordinal) ? pair.Value! : pair,
                problem.Message
            );
        }
    }

    private string Value(ValueSyntax value, string key, bool inArray = false) =>
        value switch
        {
            StringValueSyntax word => word.Value ?? "",
            IntegerValueSyntax whole => whole.Token?.Text is string digits && !digits.Any(char.IsLetter)
                ? digits
                : Numbers.Text(whole.Value),
            FloatValueSyntax real => real.Token?.Text ?? Numbers.Text(real.Value),
            BooleanValueSyntax flag => flag.Value ? "true" : "false",
            ArraySyntax { Items.ChildrenCount: > 0 } array when !inArray => string.Join(
                ", ",
                array.Items.Select(item => Value(item.Value!, key, inArray: true))
            ),
            _ => throw Error(
                value,
                $"{key}: it takes a number, a word or range in quotes, or a flat array of one or more of those."
            ),
        };

    private ExperimentException Error(SyntaxNode at, string message) => new($"{Syntax.Place(at.Span)}: {message}");
}
