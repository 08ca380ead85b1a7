using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>The entries of a file's arrays, by their digests, so that grids which share one keep it once.</summary>
internal static class StoredArrays
{
    public static JsonObject Describe(IEnumerable<NumberArray> arrays) =>
        new(
            arrays
                .DistinctBy(array => array.Digest)
                .Select(array => KeyValuePair.Create(array.Digest, (JsonNode?)Describe(array)))
        );

    public static Dictionary<string, NumberArray> Rebuild(JsonNode? stored) =>
        (stored?.AsObject() ?? []).ToDictionary(pair => pair.Key, pair => RebuildOne(pair.Value!));

    /// <summary>Little-endian doubles, row after row.</summary>
    private static JsonObject Describe(NumberArray array) =>
        new()
        {
            ["columns"] = array.Columns,
            ["base64"] = Convert.ToBase64String(MemoryMarshal.AsBytes(array.Entries)),
        };

    private static NumberArray RebuildOne(JsonNode array) =>
        new(
            "",
            MemoryMarshal.Cast<byte, double>(Convert.FromBase64String((string)array["base64"]!)),
            (int)array["columns"]!
        );
}
