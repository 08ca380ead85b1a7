using AoiMonteCarlo.Storage.Files;
using Parquet;
using Parquet.Schema;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>An open Parquet file whose checksum, if it has one, is right. Every failure names the file.</summary>
internal sealed class ParquetInput : IDisposable
{
    private readonly ParquetReader _reader;

    /// <exception cref="ExperimentException">The file is missing, damaged or not Parquet.</exception>
    public ParquetInput(string path)
    {
        Path = path;
        FileStream stream = Guard(() =>
            new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete)
        );
        try
        {
            SealState seal = Guard(() => Seal.Check(stream));
            if (seal == SealState.Broken)
                throw new ExperimentException(
                    $"'{path}' is damaged or cut short: it does not match its checksum. "
                        + "Restore it from a copy, or make it again."
                );
            IsSealed = seal == SealState.Whole;
            _reader = Guard(() => Blocking.Wait(() => ParquetReader.CreateAsync(stream, leaveStreamOpen: false)));
            Fields = Guard(() =>
                new OrderedDictionary<string, DataField>(
                    _reader.Schema.Fields.OfType<DataField>().Select(field => KeyValuePair.Create(field.Name, field))
                )
            );
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public bool IsSealed { get; }

    /// <summary>The columns, without any that hold lists or records.</summary>
    public OrderedDictionary<string, DataField> Fields { get; }

    public IReadOnlyDictionary<string, string> KeyValues => _reader.CustomMetadata;

    /// <summary>Whether the library that we write with wrote it.</summary>
    public bool IsByOurLibrary =>
        _reader.Metadata?.CreatedBy?.StartsWith("Parquet.Net", StringComparison.Ordinal) == true;

    public int Groups => _reader.RowGroupCount;

    public T ReadGroup<T>(int index, Func<ParquetColumns, Task<T>> read) =>
        Guard(() =>
            Blocking.Wait(async () =>
            {
                using ParquetRowGroupReader group = _reader.OpenRowGroupReader(index);
                return await read(new(group, Fields, Path));
            })
        );

    public void Dispose() => Blocking.Wait(() => _reader.DisposeAsync().AsTask());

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
            string cause =
                Directory.Exists(Path) ? "it is a folder"
                : FilePaths.Exists(Path) ? "access is denied"
                : "there is no such file";
            throw new ExperimentException($"cannot read '{Path}': {cause}.");
        }
        catch (Exception problem)
            when (problem is not ExperimentException && !(IsSealed && problem is OutOfMemoryException))
        {
            throw new ExperimentException(
                $"'{Path}' is not a whole Parquet result file. "
                    + "It is cut short, damaged, or of another kind such as CSV."
            );
        }
    }
}
