using System.Text.Json;
using System.Text.Json.Nodes;
using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Text;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>A manifest as the key-value metadata of a file.</summary>
internal static class Metadata
{
    /// <summary>Raised by any change to what is stored. Every earlier version must still be read.</summary>
    public const int FormatVersion = 2;

    public const string FormatKey = "aoimc.format_version",
        ExperimentKey = "aoimc.experiment";

    private const string StreamKey = "aoimc.stream_version",
        ProductKey = "aoimc.product_version";
    private const string OldestKey = "aoimc.oldest_product_version";

    public static Dictionary<string, string> Write(Manifest manifest) =>
        new()
        {
            [FormatKey] = Numbers.Text(FormatVersion),
            [StreamKey] = Numbers.Text(manifest.StreamVersion),
            [ProductKey] = Manifest.ProductVersion,
            [OldestKey] = manifest.OldestRelease.ToString(),
            [ExperimentKey] = new JsonObject
            {
                ["verb"] = manifest.Verb,
                ["shard"] = manifest.Shard.ToString(),
                ["grids"] = new JsonArray([.. manifest.Grids.Select(grid => Describe(grid.Scenario))]),
            }.ToJsonString(),
        };

    /// <summary>Whether the file is of format 1, which has no <see cref="Seal"/>.</summary>
    public static bool PredatesSeal(IReadOnlyDictionary<string, string> metadata) => metadata[FormatKey] == "1";

    /// <summary>Null where the file has none of our metadata.</summary>
    public static Manifest? Read(IReadOnlyDictionary<string, string> metadata, string path)
    {
        if (!metadata.TryGetValue(FormatKey, out string? format))
            return null;
        if (!int.TryParse(format, out int version) || version > FormatVersion)
            throw new ExperimentException(
                $"'{path}' has format version {Names.Clip(format)}, and this release reads up to {FormatVersion}. Use a newer release."
            );
        try
        {
            JsonNode root = JsonNode.Parse(metadata[ExperimentKey])!;
            Mode mode = (string?)root["verb"] == "solve" ? Mode.Solve : Mode.Run;
            Grid[] grids = [.. root["grids"]!.AsArray().Select(grid => new Grid(Rebuild(grid!).Scenario, mode))];
            return new(
                [grids[0], .. grids[1..]],
                Shard.Parse((string)root["shard"]!),
                JsonSerializer.Deserialize<int>(metadata[StreamKey])
            )
            {
                OldestRelease = Version.TryParse(metadata.GetValueOrDefault(OldestKey), out Version? oldest)
                    ? oldest
                    : new(1, 0, 0),
            };
        }
        catch (Exception problem)
            when (problem
                    is JsonException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or NullReferenceException
                        or IndexOutOfRangeException
                        or ExperimentException
            )
        {
            throw new ExperimentException($"'{path}' has damaged metadata: {problem.Message}");
        }
    }

    /// <summary>The settings as typed.</summary>
    public static JsonObject Describe(Scenario scenario) =>
        new()
        {
            ["settings"] = Texts(scenario.Texts),
            ["nodes"] = new JsonArray([
                .. scenario.Nodes.Select(node => new JsonObject
                {
                    ["name"] = node.Name,
                    ["kind"] = node.Kind == NodeKind.Data ? "data" : "sensor",
                    ["keys"] = Texts(node.Texts),
                }),
            ]),
            ["policies"] = new JsonArray([
                .. scenario.OwnDeclarations.Select(policy => new JsonObject
                {
                    ["name"] = policy.Name,
                    ["parameters"] = new JsonObject(
                        policy.Parameters.Select(parameter =>
                            KeyValuePair.Create(parameter.Name, JsonNode.Parse(parameter.Default!))
                        )
                    ),
                }),
            ]),
        };

    private static JsonObject Texts(IEnumerable<KeyValuePair<string, string>> given) =>
        new(given.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value)));

    private static Experiment Rebuild(JsonNode grid)
    {
        Experiment experiment = new();
        foreach (JsonNode? policy in grid["policies"]!.AsArray())
            experiment = experiment.WithPolicy(
                Policy.Remembered(
                    (string)policy!["name"]!,
                    [.. policy["parameters"]!.AsObject().Select(pair => (pair.Key, (double)pair.Value!))]
                )
            );
        foreach (JsonNode? node in grid["nodes"]!.AsArray())
        {
            NodeGroup group = new(
                (string)node!["name"]!,
                (string?)node["kind"] == "data" ? NodeKind.Data : NodeKind.Sensor
            );
            experiment = experiment.WithNode(
                node["keys"]!.AsObject().Aggregate(group, (sofar, pair) => sofar.With(pair.Key, (string)pair.Value!))
            );
        }

        return grid["settings"]!
            .AsObject()
            .Aggregate(experiment, (sofar, pair) => sofar.With(pair.Key, (string)pair.Value!));
    }
}
