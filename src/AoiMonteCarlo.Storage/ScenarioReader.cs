using System.Text.RegularExpressions;
using AoiMonteCarlo.Experiments;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace AoiMonteCarlo.Storage;

/// <summary>Turns TOML into an experiment, and gives every error its line and column.</summary>
internal sealed partial class ScenarioReader(string text, string path)
{
    /// <summary>Options of the command line that say where results go, and so are no part of the experiment.</summary>
    public static readonly string[] OutputKeys = ["out", "raw", "plot", "format", "metric", "shard", "append", "overwrite", "strict", "quiet", "dry-run"];

    private const string NodeTable = "node";

    /// <summary>The values of the <see cref="OutputKeys"/> that the file has.</summary>
    public Dictionary<string, string> Output { get; } = [];

    /// <summary>Where each top-level key stands, for errors that are found later.</summary>
    public Dictionary<string, string> Places { get; } = [];

    public Experiment ApplyTo(Experiment experiment)
    {
        if (string.IsNullOrWhiteSpace(text))
            throw new ExperimentException($"{path}: the file is empty. For the defaults, give no scenario file.");
        DocumentSyntax document = Parse();
        foreach ((string key, KeyValueSyntax pair) in Pairs(document.KeyValues))
        {
            Places[key] = Place(pair.Span);
            if (key == NodeTable && pair.Value is ArraySyntax array && array.Items.All(item => item.Value is InlineTableSyntax))
                experiment = array.Items.Aggregate(experiment, (sofar, item) => AddNode(sofar, ((InlineTableSyntax)item.Value!).Items.Select(entry => entry.KeyValue!), item));
            else if (OutputKeys.Contains(key))
                Output[key] = Value(pair.Value!, key);
            else if (Settings.Find(key) is null && !experiment.OwnParameters.Any(parameter => parameter.Name == key))
                throw Error(pair, $"there is no key '{Names.Clip(key)}'.{Names.Suggest(key, Settings.All.Select(setting => setting.Name).Concat(OutputKeys))}");
            else
                experiment = Set(pair, key, experiment.With);
        }

        foreach (TableSyntaxBase table in document.Tables)
        {
            experiment = table is TableArraySyntax && Key(table.Name!) == NodeTable
                ? AddNode(experiment, table.Items, table)
                : throw Error(table, "the only table is [[node]], with double brackets. Other keys go at the top, under no heading.");
        }

        return experiment;
    }

    private static string Key(KeySyntax key) => Names.Normalise(key switch
    {
        { DotKeys.ChildrenCount: > 0 } => key.ToString(),
        { Key: StringValueSyntax quoted } => quoted.Value ?? "",
        _ => (key.Key as BareKeySyntax)?.Key?.Text ?? "",
    });

    [GeneratedRegex(@"(?<![\w.""])[+-]?(\.[0-9]+|[0-9]+\.(?![0-9]))")]
    private static partial Regex BareDecimalPoint();

    private DocumentSyntax Parse()
    {
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, path, validate: false);
        }
        catch (TomlException problem)
        {
            throw new ExperimentException($"{(problem.Span is { } span ? $"{path}, line {span.Start.Line + 1}, column {span.Start.Column + 1}" : path)}: this is nested too deeply, or is not TOML.");
        }

        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is not DiagnosticMessage error)
            return document;
        string line = (text.Split('\n').ElementAtOrDefault(error.Span.Start.Line) ?? "").Split('#')[0].Trim();
        string[] sides = line.Split('=', 2, StringSplitOptions.TrimEntries);
        string advice = line.StartsWith('%') ? " A comment starts with #." : sides is not [string key, { Length: > 0 } value] || value.Contains('"') ? ""
            : !value.Contains(':') && BareDecimalPoint().IsMatch(value) ? $" A decimal point needs a digit on each side: {Names.Clip(key)} = {Names.Clip(BareDecimalPoint().Replace(value, Padded))}"
            : value.EndsWith(';') ? " Leave out the semicolon."
            : value.StartsWith('[') ? " An array looks like [0.3, 0.7] or [\"pra\", \"dpp-aoi\"]."
            : $" Words, lists and ranges need quotes, and the decimal point is a dot: {Names.Clip(key)} = \"{Names.Clip(value)}\"";
        throw new ExperimentException($"{Place(error.Span)}: cannot read '{Names.Clip(line)}' as TOML ({Names.Clip(error.Message)}).{advice}");

        static string Padded(Match number) => number.Value.EndsWith('.') ? number.Value + "0" : number.Value.Replace(".", "0.");
    }

    /// <summary>Keys that differ only in case, or in - and _, are one key.</summary>
    private OrderedDictionary<string, KeyValueSyntax> Pairs(IEnumerable<KeyValueSyntax> pairs)
    {
        OrderedDictionary<string, KeyValueSyntax> found = [];
        foreach (KeyValueSyntax pair in pairs)
        {
            string key = pair is { Key: not null, Value: not null } ? Key(pair.Key) : throw Error(pair, "a key or its value is missing.");
            if (!found.TryAdd(key, pair))
                throw Error(pair, $"'{Names.Clip(key)}' is repeated. It is already on line {found[key].Span.Start.Line + 1}.");
        }

        return found;
    }

    private Experiment AddNode(Experiment experiment, IEnumerable<KeyValueSyntax> items, SyntaxNode table)
    {
        OrderedDictionary<string, KeyValueSyntax> pairs = Pairs(items);
        if (!pairs.Remove("name", out KeyValueSyntax? name) || !pairs.Remove("kind", out KeyValueSyntax? kind))
            throw Error(table, "a node needs a name, and a kind that is \"data\" or \"sensor\".");
        NodeKind nodeKind = Names.Normalise(Value(kind.Value!, "kind")) switch
        {
            "data" => NodeKind.Data,
            "sensor" => NodeKind.Sensor,
            string other => throw Error(kind.Value!, $"kind: '{Names.Clip(other)}' is not allowed. It takes data or sensor."),
        };
        NodeGroup node = Set(name, "name", (_, given) => new NodeGroup(given, nodeKind));
        foreach ((string key, KeyValueSyntax pair) in pairs)
        {
            if (Settings.Find(key) is not null && !NodeKeys.For(NodeKind.Data).Concat(NodeKeys.For(NodeKind.Sensor)).Any(known => known.Name == key))
                throw Error(pair, $"'{key}' is not a key of a node. Move it above the first [[node]].");
            node = Set(pair, key, node.With);
        }

        return Set(name, "name", (_, _) => experiment.WithNode(node));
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
            throw Error(problem.Message.StartsWith(key + ":", StringComparison.Ordinal) ? pair.Value! : pair, problem.Message);
        }
    }

    private string Value(ValueSyntax value, string key, bool inArray = false) => value switch
    {
        StringValueSyntax word => word.Value ?? "",
        IntegerValueSyntax whole => whole.Token?.Text is string digits && !digits.Any(char.IsLetter) ? digits : Numbers.Text(whole.Value),
        FloatValueSyntax real => real.Token?.Text ?? Numbers.Text(real.Value),
        BooleanValueSyntax flag => flag.Value ? "true" : "false",
        ArraySyntax { Items.ChildrenCount: > 0 } array when !inArray => string.Join(", ", array.Items.Select(item => Value(item.Value!, key, inArray: true))),
        _ => throw Error(value, $"{key}: it takes a number, a word or range in quotes, or a flat array of one or more of those."),
    };

    private string Place(SourceSpan span) => $"{path}, line {span.Start.Line + 1}, column {span.Start.Column + 1}";

    private ExperimentException Error(SyntaxNode at, string message) => new($"{Place(at.Span)}: {message}");
}
