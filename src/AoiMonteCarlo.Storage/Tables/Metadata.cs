using System.Text.Json;
using System.Text.Json.Nodes;
using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>A manifest as the key-value metadata of a file.</summary>
internal static class Metadata
{
    /// <summary>Raised by any change to what is stored. Every earlier version must still be read.</summary>
    public const int FormatVersion = 2;

    public const string FormatKey = "aoimc.format_version";
    public const string ExperimentKey = "aoimc.experiment";

    private const string StreamKey = "aoimc.stream_version";
    private const string ProductKey = "aoimc.product_version";
    private const string OldestKey = "aoimc.oldest_product_version";

    // Stands in where a file does not name the oldest release that made its points.
    private static readonly Version FirstRelease = new(1, 0, 0);

    public static Dictionary<string, string> Write(Manifest manifest)
    {
        JsonObject experiment = new()
        {
            ["verb"] = manifest.Verb,
            ["shard"] = manifest.Shard.ToString(),
            ["grids"] = new JsonArray([.. manifest.Grids.Select(grid => Describe(grid.Scenario))]),
        };
        return new()
        {
            [FormatKey] = Numbers.Text(FormatVersion),
            [StreamKey] = Numbers.Text(manifest.StreamVersion),
            [ProductKey] = Manifest.ProductVersion,
            [OldestKey] = manifest.OldestRelease.ToString(),
            [ExperimentKey] = experiment.ToJsonString(),
        };
    }

    /// <summary>Whether the file is of format 1, which has no <see cref="Seal"/>.</summary>
    public static bool PredatesSeal(IReadOnlyDictionary<string, string> metadata) => metadata[FormatKey] == "1";

    /// <summary>Null where the file has none of our metadata.</summary>
    public static Manifest? Read(IReadOnlyDictionary<string, string> metadata, string path)
    {
        if (!metadata.TryGetValue(FormatKey, out string? format))
            return null;
        if (!int.TryParse(format, out int version) || version > FormatVersion)
            throw new ExperimentException(
                $"'{path}' has format version {Names.Clip(format)}, and this release reads up to {FormatVersion}. "
                    + "Use a newer release."
            );
        try
        {
            return ReadManifest(metadata);
        }
        catch (Exception problem) when (IsDamage(problem))
        {
            throw new ExperimentException($"'{path}' has damaged metadata: {problem.Message}");
        }
    }

    /// <summary>The settings as typed.</summary>
    public static JsonObject Describe(Scenario scenario) =>
        new()
        {
            ["settings"] = Texts(scenario.Texts),
            ["nodes"] = new JsonArray([.. scenario.Nodes.Select(DescribeNode)]),
            ["policies"] = DescribePolicies(scenario),
        };

    private static JsonObject DescribeNode(NodeGroup node) =>
        new()
        {
            ["name"] = node.Name,
            ["kind"] = node.Kind == NodeKind.Data ? "data" : "sensor",
            ["keys"] = Texts(node.Texts),
        };

    private static JsonArray DescribePolicies(Scenario scenario) =>
        new([.. scenario.OwnDeclarations.Select(policy => DescribePolicy(policy.Name, policy.Parameters))]);

    private static JsonObject DescribePolicy(string name, IEnumerable<Setting> parameters)
    {
        JsonObject defaults = [];
        foreach (Setting parameter in parameters)
            defaults.Add(parameter.Name, JsonNode.Parse(parameter.Default!));
        return new() { ["name"] = name, ["parameters"] = defaults };
    }

    private static JsonObject Texts(IEnumerable<KeyValuePair<string, string>> given) =>
        new(given.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value)));

    /// <summary>What reading throws where a part is missing, of the wrong kind or not allowed.</summary>
    private static bool IsDamage(Exception problem) =>
        problem
            is JsonException
                or KeyNotFoundException
                or InvalidOperationException
                or NullReferenceException
                or IndexOutOfRangeException
                or ExperimentException;

    private static Manifest ReadManifest(IReadOnlyDictionary<string, string> metadata)
    {
        JsonNode root = JsonNode.Parse(metadata[ExperimentKey])!;
        Mode mode = (string?)root["verb"] == "solve" ? Mode.Solve : Mode.Run;
        Grid[] grids = [.. root["grids"]!.AsArray().Select(grid => new Grid(Rebuild(grid!).Scenario, mode))];
        // Taking the first apart makes a file with no grid count as damaged.
        Grid first = grids[0];
        Shard shard = Shard.Parse((string)root["shard"]!);
        int streamVersion = JsonSerializer.Deserialize<int>(metadata[StreamKey]);
        string? release = metadata.GetValueOrDefault(OldestKey);
        return new([first, .. grids[1..]], shard, streamVersion)
        {
            OldestRelease = Version.TryParse(release, out Version? oldest) ? oldest : FirstRelease,
        };
    }

    private static Experiment Rebuild(JsonNode grid)
    {
        Experiment experiment = new();
        foreach (JsonNode? policy in grid["policies"]!.AsArray())
            experiment = experiment.WithPolicy(RebuildPolicy(policy!));
        foreach (JsonNode? node in grid["nodes"]!.AsArray())
            experiment = experiment.WithNode(RebuildNode(node!));
        foreach ((string key, JsonNode? value) in grid["settings"]!.AsObject())
            experiment = experiment.With(key, (string)value!);
        return experiment;
    }

    private static Policy RebuildPolicy(JsonNode policy)
    {
        string name = (string)policy["name"]!;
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
