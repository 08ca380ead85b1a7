using AoiMonteCarlo.Storage.Files;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>An open Parquet file whose checksum, if it has one, is right. Every failure names the file.</summary>
internal sealed class ParquetInput : IDisposable
{
    // Enough to make system calls few, and too little for the large object heap.
    private const int BufferBytes = 1 << 16;

    private readonly FileStream _stream;
    private readonly ParquetReader _reader;
    private readonly Lock _lock = new();

    /// <exception cref="ExperimentException">The file is missing, damaged or not Parquet.</exception>
    public ParquetInput(string path)
    {
        Path = path;
        _stream = Guard(OpenFile);
        try
        {
            ChecksumState checksum = Guard(() => Checksum.Check(_stream));
            if (checksum == ChecksumState.Broken)
                throw new ExperimentException(
                    $"'{path}' is damaged or cut short: it does not match its checksum. "
                        + "Restore it from a copy, or make it again."
                );
            HasChecksum = checksum == ChecksumState.Whole;
            _reader = Guard(() => Blocking.Wait(() => ParquetReader.CreateAsync(_stream, leaveStreamOpen: false)));
            Fields = Guard(ListFields);
        }
        catch
        {
            _stream.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public bool HasChecksum { get; }

    /// <summary>The columns, without any that hold lists or records.</summary>
    public OrderedDictionary<string, DataField> Fields { get; }

    /// <summary>Of all the columns.</summary>
    public IEnumerable<string> Names => _reader.Schema.Fields.Select(column => column.Name);

    public IReadOnlyDictionary<string, string> KeyValues => _reader.CustomMetadata;

    /// <summary>Whether the library that we write with wrote it.</summary>
    public bool IsByOurLibrary =>
        _reader.Metadata?.CreatedBy?.StartsWith("Parquet.Net", StringComparison.Ordinal) == true;

    public int Groups => _reader.RowGroupCount;

    /// <summary>Where each group's pages lie, with their statistics.</summary>
    public IReadOnlyList<RowGroup> Layouts => _reader.Metadata!.RowGroups;

    /// <summary>Copies the bytes from the output's position up to a group, so that they keep their offsets.</summary>
    public void CopyUpTo(int group, Stream output)
    {
        byte[] buffer = new byte[BufferBytes];
        _stream.Position = output.Position;
        for (long left = Layouts[group].Columns[0].FileOffset - output.Position; left > 0; left -= buffer.Length)
        {
            Span<byte> bytes = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            _stream.ReadExactly(bytes);
            output.Write(bytes);
        }
    }

    /// <summary>Any thread may call this, and waits for its turn.</summary>
    /// <param name="only">If given, any other column is read as nulls.</param>
    public T ReadGroup<T>(int index, Func<ParquetColumns, Task<T>> read, string[]? only = null)
    {
        lock (_lock)
            return Guard(() => Blocking.Wait(OpenAndRead));

        async Task<T> OpenAndRead()
        {
            using ParquetRowGroupReader group = _reader.OpenRowGroupReader(index);
            return await read(new(group, Fields, Path, only));
        }
    }

    public void Dispose() => Blocking.Wait(() => _reader.DisposeAsync().AsTask());

    private FileStream OpenFile() => new(Path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);

    private OrderedDictionary<string, DataField> ListFields()
    {
        // The library refuses a whole schema for one float16 column, and takes it for bytes once it has no such label.
        foreach (
            SchemaElement column in _reader.Metadata!.Schema.Where(column => column.LogicalType?.FLOAT16 is not null)
        )
            column.LogicalType = null;

        IEnumerable<DataField> fields = _reader.Schema.Fields.OfType<DataField>().DistinctBy(field => field.Name);
        return new(fields.Select(field => KeyValuePair.Create(field.Name, field)));
    }

    /// <summary>A damaged file can make the library throw anything at all.</summary>
    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception problem)
            when (problem is FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException)
        {
            throw new ExperimentException($"cannot read '{Path}': {WhyUnreadable()}.");
        }
        catch (Exception problem) when (IsDamage(problem))
        {
            throw new ExperimentException(
                $"'{Path}' is not a whole Parquet result file. "
                    + "It is cut short, damaged, or of another kind such as CSV."
            );
        }
    }

    private string WhyUnreadable()
    {
        if (Directory.Exists(Path))
            return "it is a folder";
        return FilePaths.Exists(Path) ? "access is denied" : "there is no such file";
    }

    private bool IsDamage(Exception problem)
    {
        // A damaged length can ask for any amount of memory, but a file that matches its checksum is not damaged.
        bool memoryIsShort = HasChecksum && problem is OutOfMemoryException;
        return problem is not ExperimentException && !memoryIsShort;
    }
}

/// <summary>
/// Parquet.Net has only asynchronous calls. They run on the thread pool, so that no caller's scheduler can deadlock
/// them.
/// </summary>
internal static class Blocking
{
    public static void Wait(Func<Task> work) => Task.Run(work).GetAwaiter().GetResult();

    public static T Wait<T>(Func<Task<T>> work) => Task.Run(work).GetAwaiter().GetResult();
}
