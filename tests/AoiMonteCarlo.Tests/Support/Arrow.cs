using ParquetSharp;
using ParquetSharp.Arrow;

namespace AoiMonteCarlo.Tests.Support;

/// <summary>Saves a table again with Arrow's own writer and keeps the file's metadata, as pyarrow does.</summary>
internal static class Arrow
{
    /// <summary>In the query, t is the table.</summary>
    public static void Rewrite(string from, string to, string query)
    {
        string changed = to + ".changed";
        Duck.Query($"COPY (WITH t AS (FROM '{from}') {query}) TO '{changed}' (FORMAT parquet)");
        using ParquetFileReader original = new(from);
        CopyWithMetadata(changed, to, original.FileMetaData.KeyValueMetadata);
        File.Delete(changed);
    }

    private static void CopyWithMetadata(string from, string to, IReadOnlyDictionary<string, string> metadata)
    {
        using FileReader reader = new(from);
        using var batches = reader.GetRecordBatchReader();
        Apache.Arrow.Schema schema = new(batches.Schema.FieldsList, metadata);

        using var properties = new ArrowWriterPropertiesBuilder().StoreSchema().Build();
        using FileWriter writer = new(to, schema, null, properties);
        while (batches.ReadNextRecordBatchAsync().AsTask().Result is { } batch)
            writer.WriteRecordBatch(new(schema, batch.Arrays, batch.Length));
        writer.Close();
    }
}
