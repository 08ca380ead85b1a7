using System.Collections.Concurrent;
using AoiMonteCarlo.Experiments;
using Parquet;
using Parquet.Schema;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>
/// Writes the result table to Parquet. A row group ends with the point that fills it, so the file's bytes do not depend
/// on which threads wrote it.
/// </summary>
internal sealed class TableWriter : IDisposable
{
    /// <summary>About what a group takes while it is encoded.</summary>
    public const double BytesPerGroup = 40e6;

    // A row group is counted in cells, so that a wide table holds no more in memory than a narrow one.
    private const int GroupCells = 1_000_000;

    private readonly ResultColumns _columns;
    private readonly ParquetOutput _output;
    private readonly ConcurrentBag<Buffers> _idle;

    /// <param name="manifest">If there is one, all of its points must be added, in their order.</param>
    public TableWriter(string path, ResultColumns columns, Manifest? manifest)
    {
        _columns = columns;
        Buffers first = new(columns);
        _idle = [first];
        _output = new(path, first.Schema, manifest is null ? [] : Metadata.Write(manifest));
    }

    /// <summary>Writes a whole file, on this thread.</summary>
    public static void Write(string path, ResultColumns columns, Manifest? manifest, IEnumerable<ResultRow[]> points)
    {
        using TableWriter writer = new(path, columns, manifest);
        List<ResultRow[]> rest = writer.WriteFullGroups(points);
        if (rest.Count > 0)
            writer.WriteGroup(writer.TakeTurn(), rest);
        writer.Commit();
    }

    public static bool FillsGroup(long rows, ResultColumns columns) => rows * columns.All.Count >= GroupCells;

    /// <summary>Writes the groups that these points fill, and returns the points that are left over.</summary>
    public List<ResultRow[]> WriteFullGroups(IEnumerable<ResultRow[]> points)
    {
        List<ResultRow[]> group = [];
        long rows = 0;
        foreach (ResultRow[] point in points)
        {
            group.Add(point);
            rows += point.Length;
            if (!FillsGroup(rows, _columns))
                continue;
            WriteGroup(TakeTurn(), group);
            group.Clear();
            rows = 0;
        }

        return group;
    }

    /// <inheritdoc cref="ParquetOutput.IsLike"/>
    public bool IsLike(ParquetInput file) => _output.IsLike(file);

    /// <inheritdoc cref="ParquetOutput.CopyGroups"/>
    public void CopyGroups(ParquetInput file, int groups) => _output.CopyGroups(file, groups);

    /// <inheritdoc cref="ParquetOutput.TakeTurn"/>
    public int TakeTurn() => _output.TakeTurn();

    /// <summary>Any thread may call this. Rows are taken apart into columns at once, so that they die young.</summary>
    public void WriteGroup(int turn, IEnumerable<ResultRow[]> points)
    {
        Buffers buffers = _idle.TryTake(out Buffers? idle) ? idle : new(_columns);
        foreach (ResultRow[] point in points)
            buffers.Add(point);
        _output.WriteGroup(turn, buffers.Drain, buffers.Encoded);
        _idle.Add(buffers);
    }

    public void Commit() => _output.Commit();

    public void Dispose() => _output.Dispose();

    /// <summary>What one thread needs to encode a group.</summary>
    private sealed class Buffers
    {
        private readonly ColumnBuffer[] _cells;

        public Buffers(ResultColumns columns)
        {
            _cells = [.. columns.All.Select(column => ColumnBuffer.For(column, column.Name))];
            Schema = new(_cells.Select(column => column.Field));
        }

        /// <summary>A field can be written only once it is in a schema.</summary>
        public ParquetSchema Schema { get; }

        public MemoryStream Encoded { get; } = new();

        public void Add(ResultRow[] point)
        {
            foreach (ColumnBuffer column in _cells)
                column.Add(point);
        }

        public async Task Drain(ParquetRowGroupWriter group)
        {
            foreach (ColumnBuffer column in _cells)
                await column.Drain(group);
        }
    }
}
