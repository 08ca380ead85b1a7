using AoiMonteCarlo.Storage.Files;
using Parquet;
using Parquet.Schema;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>Writes a Parquet file a row group at a time. Nothing is at the path until <see cref="Commit"/>.</summary>
internal sealed class ParquetOutput : IDisposable
{
    private readonly OutputFile _file;
    private readonly ParquetWriter _writer;

    public ParquetOutput(string path, DataField[] fields, Dictionary<string, string> metadata)
    {
        // Zstd packs tighter, but MATLAB's manual does not list it.
        ParquetOptions options = new() { CompressionMethod = CompressionMethod.Snappy };
        foreach (DataField field in fields.Where(IsText))
            options.ColumnEncodingHints[field.Name] = EncodingHint.Dictionary;
        _file = new(path);
        try
        {
            ParquetSchema schema = new(fields);
            _writer = ParquetWriter.CreateAsync(schema, _file.Stream, options).GetAwaiter().GetResult();
            _writer.CustomMetadata = metadata;
            Checksum.Reserve(_file.Stream);
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    public void WriteGroup(Func<ParquetRowGroupWriter, Task> writeColumns)
    {
        using ParquetRowGroupWriter group = _writer.CreateRowGroup();
        Blocking.Wait(() => writeColumns(group));
    }

    public void Commit()
    {
        Blocking.Wait(() => _writer.DisposeAsync().AsTask());
        Checksum.Close(_file.Stream);
        _file.Commit();
    }

    public void Dispose() => _file.Dispose();

    /// <summary>We write only reals, whole numbers and text.</summary>
    private static bool IsText(DataField field) => field.ClrType != typeof(double) && field.ClrType != typeof(long);
}
