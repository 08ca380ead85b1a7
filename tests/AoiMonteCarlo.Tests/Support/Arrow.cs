using Apache.Arrow;
using Apache.Arrow.Types;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace AoiMonteCarlo.Tests.Support;

/// <summary>Saves a table again with Arrow's own writer and keeps the file's metadata, as pyarrow does.</summary>
internal static class Arrow
{
    /// <summary>In the query, t is the table. A column of doubles can be stored as float16.</summary>
    public static void Rewrite(string from, string to, string query, string asHalf = null)
    {
        string changed = to + ".changed";
        Duck.Query($"COPY (WITH t AS (FROM '{from}') {query}) TO '{changed}' (FORMAT parquet)");
        using ParquetFileReader original = new(from);
        CopyWithMetadata(changed, to, original.FileMetaData.KeyValueMetadata, asHalf);
        File.Delete(changed);
    }

    private static void CopyWithMetadata(
        string from,
        string to,
        IReadOnlyDictionary<string, string> metadata,
        string asHalf
    )
    {
        using FileReader reader = new(from);
        using var batches = reader.GetRecordBatchReader();
        Schema schema = new(
            batches.Schema.FieldsList.Select(field =>
                field.Name == asHalf ? new(asHalf, HalfFloatType.Default, nullable: true) : field
            ),
            metadata
        );

        using var properties = new ArrowWriterPropertiesBuilder().StoreSchema().Build();
        using FileWriter writer = new(to, schema, null, properties);
        while (batches.ReadNextRecordBatchAsync().AsTask().Result is { } batch)
            writer.WriteRecordBatch(new(schema, batch.Arrays.Zip(schema.FieldsList, Stored), batch.Length));
        writer.Close();
    }

    private static IArrowArray Stored(IArrowArray cells, Field field) =>
        field.DataType is HalfFloatType
            ? new HalfFloatArray.Builder().AppendRange(((DoubleArray)cells).Select(cell => (Half)(cell ?? 0))).Build()
            : cells;
}
