using System.Text.Json;
using System.Text.Json.Serialization;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage.Tables;

namespace AoiMonteCarlo.Storage.Journals;

/// <summary>Where a finished point lies in a journal.</summary>
/// <remarks>Its columns are those of the manifest before it, which is counted from 0.</remarks>
internal readonly record struct PointPlace(long Offset, int Rows, bool HasReplicaValues, int Manifest);

/// <summary>What one pass over a journal found. Whatever a crash cut short is left out.</summary>
internal sealed class JournalContents
{
    /// <summary>Null if the run was stopped before it could write one.</summary>
    public Manifest? Manifest { get; private set; }

    public Dictionary<ulong, PointPlace> Points { get; } = [];

    /// <summary>For the points after each manifest. A later append may have more columns.</summary>
    public List<ResultColumns> Columns { get; } = [];

    /// <summary>Where the last whole record ends.</summary>
    public long End { get; private set; }

    /// <summary>Whether the pass stopped at a record that is all there and yet wrong, which no crash leaves.</summary>
    public bool IsDamaged { get; private set; }

    /// <summary>Reads what is there and changes nothing. A run may be adding to the file.</summary>
    /// <exception cref="ExperimentException">The file is no journal.</exception>
    public static JournalContents Scan(Stream stream, string path)
    {
        JournalContents contents = new();
        RecordReader reader = new(stream);
        if (!HasBegun(reader, path))
            return contents;

        // A record that was not whole a moment ago is no damage.
        long lengthAtStart = stream.Length;
        contents.End = JournalRecord.Magic.Length;
        while (reader.At(contents.End) is { IsWhole: true } record && contents.TryTake(record, path))
            contents.End += record.Size;
        int? length = JournalRecord.StatedLength(reader.Bytes(contents.End, JournalRecord.LengthBytes));
        contents.IsDamaged = length is int stated && contents.End + JournalRecord.SizeFor(stated) <= lengthAtStart;
        return contents;
    }

    public static JournalRecord RecordOf(Manifest manifest) =>
        new(
            RecordKind.Manifest,
            JsonSerializer.SerializeToUtf8Bytes(Metadata.Write(manifest), JournalJson.Default.DictionaryStringString)
        );

    /// <summary>A crash may leave only a part of the first line, or zeros in its place.</summary>
    private static bool HasBegun(RecordReader reader, string path)
    {
        ReadOnlySpan<byte> start = reader.Bytes(0, JournalRecord.Magic.Length);
        if (!JournalRecord.Magic.StartsWith(start) && start.ContainsAnyExcept((byte)0))
        {
            throw new ExperimentException(
                $"'{path}' is not an unfinished run that this release can read. A run with --overwrite replaces it."
            );
        }

        return start.SequenceEqual(JournalRecord.Magic);
    }

    private static Manifest? ManifestIn(JournalRecord record, string path)
    {
        try
        {
            Dictionary<string, string>? metadata = JsonSerializer.Deserialize(
                record.Payload,
                JournalJson.Default.DictionaryStringString
            );
            return metadata is null ? null : Metadata.Read(metadata, path);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>False for a record that makes no sense here, such as a point before any manifest.</summary>
    private bool TryTake(JournalRecord record, string path)
    {
        if (record.Kind == RecordKind.Manifest && ManifestIn(record, path) is Manifest manifest)
        {
            Manifest = manifest;
            Columns.Add(manifest.Columns);
            return true;
        }

        if (Manifest is null || PointCodec.Peek(record) is not (ulong key, int rows, bool hasReplicaValues))
            return false;
        Points[key] = new(End, rows, hasReplicaValues, Columns.Count - 1);
        return true;
    }
}

[JsonSerializable(typeof(Dictionary<string, string>))]
internal sealed partial class JournalJson : JsonSerializerContext;
