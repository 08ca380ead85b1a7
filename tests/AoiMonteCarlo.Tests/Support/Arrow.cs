using ParquetSharp;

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
        using (ParquetSharp.Arrow.FileReader reader = new(changed))
        {
            using var batches = reader.GetRecordBatchReader();
            Apache.Arrow.Schema schema = new(batches.Schema.FieldsList, original.FileMetaData.KeyValueMetadata);
            using var properties = new ParquetSharp.Arrow.ArrowWriterPropertiesBuilder().StoreSchema().Build();
            using ParquetSharp.Arrow.FileWriter writer = new(to, schema, null, properties);
            while (batches.ReadNextRecordBatchAsync().AsTask().Result is { } batch)
                writer.WriteRecordBatch(new(schema, batch.Arrays, batch.Length));
            writer.Close();
        }
        File.Delete(changed);
    }
}
