using System.Text.Json.Nodes;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>
/// A scenario as JSON, with everything as it was typed. Formats 1 and 2 have no formulas, and 7 is the first with
/// arrays.
/// </summary>
internal static class StoredScenario
{
    public static JsonObject Describe(Scenario scenario) =>
        new()
        {
            ["settings"] = Texts(scenario.Texts),
            ["nodes"] = List(scenario.Nodes, DescribeNode),
            ["policies"] = List(scenario.OwnDeclarations, DescribePolicy),
            ["parameters"] = Texts(scenario.ParameterTexts),
            ["arrays"] = Texts(scenario.Arrays.Select(array => KeyValuePair.Create(array.Typed, array.Digest))),
            ["formulas"] = List(scenario.Definitions, DescribeEntry),
        };

    public static Scenario Rebuild(JsonNode grid, Dictionary<string, NumberArray> arrays)
    {
        Experiment withPolicies = new();
        foreach (JsonNode? policy in grid["policies"]!.AsArray())
            withPolicies = withPolicies.WithPolicy(RebuildPolicy(policy!));

        Scenario scenario = withPolicies.Scenario;

        foreach (JsonNode? node in grid["nodes"]!.AsArray())
            scenario = scenario.WithNode(RebuildNode(node!));

        foreach ((string name, JsonNode? values) in grid["parameters"]?.AsObject() ?? [])
            scenario = scenario.WithParameter(name, (string)values!);

        foreach (JsonNode? entry in grid["formulas"]?.AsArray() ?? [])
            scenario = scenario.WithDefinition(RebuildEntry(entry!));

        foreach ((string name, JsonNode? digest) in grid["arrays"]?.AsObject() ?? [])
            scenario = scenario.WithArray(arrays[(string)digest!] with { Typed = name });

        foreach ((string key, JsonNode? value) in grid["settings"]!.AsObject())
            scenario = scenario.With(key, (string)value!);

        return scenario;
    }

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonObject> describe) =>
        new([.. items.Select(describe)]);

    public static JsonObject Texts(IEnumerable<KeyValuePair<string, string>> given) =>
        new(given.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value)));

    private static JsonObject DescribeNode(NodeGroup node) =>
        new()
        {
            ["name"] = node.Name,
            ["kind"] = node.Kind == NodeKind.Data ? "data" : "sensor",
            ["keys"] = Texts(node.Texts),
        };

    private static JsonObject DescribePolicy(OwnDeclaration policy)
    {
        if (policy.Rules.Count > 0)
            return new() { ["name"] = policy.Name, ["rules"] = List(policy.Rules, DescribeEntry) };

        JsonObject defaults = [];
        foreach (Setting parameter in policy.Parameters)
            defaults.Add(parameter.Name, JsonNode.Parse(parameter.Default!));

        return new() { ["name"] = policy.Name, ["parameters"] = defaults };
    }

    private static JsonObject DescribeEntry(Definition entry) =>
        new()
        {
            ["table"] = entry.Table,
            ["key"] = entry.Owner is null ? entry.Typed : $"{entry.Owner}.{entry.Typed}",
            ["value"] = entry.Value.Text,
            ["start"] = entry.Start?.Text,
            ["loaded"] = entry.Loaded?.Text,
            ["when"] = entry.When?.Text,
            ["thresholds"] = entry.ThresholdsText,
        };

    private static Definition RebuildEntry(JsonNode entry)
    {
        string key = (string)entry["key"]!;
        Section section = Enum.Parse<Section>((string)entry["table"]!, ignoreCase: true);
        Formula value = new(section == Section.State ? key + ".next" : key, (string)entry["value"]!);
        return new Definition(section, key, value)
        {
            Start = Field("start"),
            Loaded = Field("loaded"),
            When = Field("when"),
        }.WithThresholds((string?)entry["thresholds"]);

        Formula? Field(string name) => (string?)entry[name] is string text ? new($"{key}.{name}", text) : null;
    }

    private static Policy RebuildPolicy(JsonNode policy)
    {
        string name = (string)policy["name"]!;
        if (policy["rules"] is JsonArray rules)
            return Policy.Typed(name, [.. rules.Select(rule => RebuildEntry(rule!))]);

        JsonObject parameters = policy["parameters"]!.AsObject();
        return Policy.Remembered(name, [.. parameters.Select(pair => (pair.Key, (double)pair.Value!))]);
    }

    private static NodeGroup RebuildNode(JsonNode node)
    {
        string name = (string)node["name"]!;
        NodeKind kind = (string?)node["kind"] == "data" ? NodeKind.Data : NodeKind.Sensor;
        NodeGroup group = new(name, kind);
        foreach ((string key, JsonNode? value) in node["keys"]!.AsObject())
            group = group.With(key, (string)value!);

        return group;
    }
}
