using System.Buffers;
using System.Reflection;
using AoiMonteCarlo.Storage.Files;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>
/// Writes a Parquet file whose row groups are encoded apart, on any threads. Nothing is at the path until
/// <see cref="Commit"/>.
/// </summary>
internal sealed class ParquetOutput : IDisposable
{
    private readonly OutputFile _file;
    private readonly ParquetWriter _writer;
    private readonly ParquetSchema _schema;

    // Zstd packs tighter, but MATLAB's manual does not list it.
    private readonly ParquetOptions _options = new() { CompressionMethod = CompressionMethod.Snappy };

    // Those that wait for an earlier one, by their turn.
    private readonly Dictionary<int, EncodedGroup> _waiting = [];
    private readonly Lock _lock = new();
    private int _turns;
    private int _written;

    public ParquetOutput(string path, ParquetSchema schema, Dictionary<string, string> metadata)
    {
        foreach (DataField field in schema.DataFields.Where(ParquetColumns.IsText))
            _options.ColumnEncodingHints[field.Name] = EncodingHint.Dictionary;
        _schema = schema;
        _file = new(path);
        try
        {
            _writer = WriterTo(_file.Stream);
            _writer.CustomMetadata = metadata;
            Checksum.Reserve(_file.Stream);
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    /// <summary>Whether a file's groups are as these would be written.</summary>
    public bool IsLike(ParquetInput file) =>
        file.Layouts.All(group => group.Columns[0].MetaData!.Codec == CompressionCodec.SNAPPY)
        && _schema.DataFields.Select(NameAndKind).SequenceEqual(file.Fields.Values.Select(NameAndKind));

    /// <summary>Begins with the first groups of a file of ours that it is like.</summary>
    public void CopyGroups(ParquetInput file, int groups)
    {
        file.CopyUpTo(groups, _file.Stream);
        FooterOf(_writer).RowGroups.AddRange(file.Layouts.Take(groups));
    }

    /// <summary>The next place in the order of the groups. Each must be written before the commit.</summary>
    public int TakeTurn() => _turns++;

    /// <summary>Any thread may call this.</summary>
    /// <param name="scratch">Room for the encoded group, which is free again afterwards.</param>
    public void WriteGroup(int turn, Func<ParquetRowGroupWriter, Task> writeColumns, MemoryStream scratch)
    {
        EncodedGroup encoded = Encode(writeColumns, scratch);
        lock (_lock)
        {
            _waiting.Add(turn, encoded);
            for (; _waiting.Remove(_written, out EncodedGroup? due); _written++)
                Append(due);
        }
    }

    public void Commit()
    {
        if (_written < _turns)
            throw new InvalidOperationException("A row group was never written.");
        FileMetaData footer = FooterOf(_writer);
        footer.NumRows = footer.RowGroups.Sum(group => group.NumRows);
        Blocking.Wait(() => _writer.DisposeAsync().AsTask());
        Checksum.Close(_file.Stream);
        _file.Commit();
    }

    public void Dispose() => _file.Dispose();

    private static (string, System.Type) NameAndKind(DataField field) =>
        (field.Name, ParquetColumns.IsText(field) ? typeof(string) : field.ClrType);

    /// <summary>Parquet.Net has no public way to add a group that is already encoded.</summary>
    private static FileMetaData FooterOf(ParquetWriter writer)
    {
        return (FileMetaData)Private(Private(writer, "_footer"), "_fileMeta");

        static object Private(object owner, string name) =>
            owner.GetType().GetField(name, BindingFlags.Instance | BindingFlags.NonPublic)?.GetValue(owner)
            ?? throw new NotSupportedException("This version of Parquet.Net is not supported.");
    }

    private ParquetWriter WriterTo(Stream stream) =>
        ParquetWriter.CreateAsync(_schema, stream, _options).GetAwaiter().GetResult();

    private EncodedGroup Encode(Func<ParquetRowGroupWriter, Task> writeColumns, MemoryStream scratch)
    {
        scratch.SetLength(0);
        ParquetWriter writer = WriterTo(scratch);
        int origin = (int)scratch.Position;
        using (ParquetRowGroupWriter group = writer.CreateRowGroup())
            Blocking.Wait(() => writeColumns(group));

        // Every few large arrays that are made anew cost a full collection, which stops all threads.
        int length = (int)scratch.Length - origin;
        ArraySegment<byte> pages = new(ArrayPool<byte>.Shared.Rent(length), 0, length);
        scratch.GetBuffer().AsSpan(origin, length).CopyTo(pages);
        return new(FooterOf(writer).RowGroups[0], pages, origin);
    }

    private void Append(EncodedGroup group)
    {
        long shift = _file.Stream.Position - group.Origin;
        foreach (ColumnChunk column in group.Layout.Columns)
        {
            column.FileOffset += shift;
            column.MetaData!.DataPageOffset += shift;
            column.MetaData.DictionaryPageOffset += shift;
        }

        _file.Stream.Write(group.Pages);
        FooterOf(_writer).RowGroups.Add(group.Layout);
        ArrayPool<byte>.Shared.Return(group.Pages.Array!);
    }

    /// <param name="Origin">Where the pages begin, as the offsets in the layout count.</param>
    private sealed record EncodedGroup(RowGroup Layout, ArraySegment<byte> Pages, long Origin);
}
