using System.Text.Json;
using System.Text.Json.Nodes;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>A manifest as the key-value metadata of a file.</summary>
internal static class Metadata
{
    /// <summary>Raised by any change to what is stored. Every earlier version must still be read.</summary>
    public const int FormatVersion = 8;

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
            ["grids"] = new JsonArray([.. manifest.Grids.Select(grid => StoredScenario.Describe(grid.Scenario))]),
            ["arrays"] = StoredArrays.Describe(manifest.Grids.SelectMany(grid => grid.Scenario.Arrays)),
            ["refinements"] = new JsonArray([.. manifest.Refinements.Select(Describe)]),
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

    /// <summary>Whether the file is of format 1, which has no <see cref="Checksum"/>.</summary>
    public static bool PredatesChecksum(IReadOnlyDictionary<string, string> metadata) => metadata[FormatKey] == "1";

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
            string? writer = metadata.GetValueOrDefault(ProductKey);
            bool isNewer = Version.TryParse(writer?.Split('-')[0], out Version? release) && release > Manifest.Release;
            string cause = isNewer
                ? $"is from the newer release {release}, which this one cannot read"
                : "has damaged metadata";
            throw new ExperimentException($"'{path}' {cause}: {problem.Message}");
        }
    }

    /// <summary>What reading throws where a part is missing, of the wrong kind or not allowed.</summary>
    private static bool IsDamage(Exception problem) =>
        problem
            is JsonException
                or KeyNotFoundException
                or InvalidOperationException
                or NullReferenceException
                or IndexOutOfRangeException
                or ArgumentException
                or FormatException
                or DivideByZeroException
                or ExperimentException;

    private static Manifest ReadManifest(IReadOnlyDictionary<string, string> metadata)
    {
        JsonNode root = JsonNode.Parse(metadata[ExperimentKey])!;
        Mode mode = (string?)root["verb"] == "solve" ? Mode.Solve : Mode.Run;
        Dictionary<string, NumberArray> arrays = StoredArrays.Rebuild(root["arrays"]);
        Grid[] grids =
        [
            .. root["grids"]!.AsArray().Select(grid => new Grid(StoredScenario.Rebuild(grid!, arrays), mode)),
        ];
        // Taking the first apart makes a file with no grid count as damaged.
        Grid first = grids[0];
        Shard shard = Shard.Parse((string)root["shard"]!);
        int streamVersion = JsonSerializer.Deserialize<int>(metadata[StreamKey]);
        string? release = metadata.GetValueOrDefault(OldestKey);
        return new([first, .. grids[1..]], shard, streamVersion)
        {
            OldestRelease = Version.TryParse(release, out Version? oldest) ? oldest : FirstRelease,
            Refinements = [.. (root["refinements"]?.AsArray() ?? []).Select(node => Rebuild(node!, first.Scenario))],
        };
    }

    private static JsonObject Describe(Refinement refinement) =>
        new()
        {
            ["settings"] = StoredScenario.Texts(refinement.Given.Texts),
            ["where"] = refinement.Where,
            ["grids"] = refinement.Grids,
            ["stopped"] = refinement.WasStopped,
        };

    private static Refinement Rebuild(JsonNode refinement, Scenario scenario)
    {
        IEnumerable<KeyValuePair<string, string>> texts = refinement["settings"]!
            .AsObject()
            .Select(pair => KeyValuePair.Create(pair.Key, (string)pair.Value!));
        return new(
            Refinement.Read(texts, scenario.MetricNames),
            (string?)refinement["where"],
            (int)refinement["grids"]!
        )
        {
            WasStopped = (bool)refinement["stopped"]!,
        };
    }
}
