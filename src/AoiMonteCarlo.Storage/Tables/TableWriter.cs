using AoiMonteCarlo.Experiments;
using Parquet;
using Parquet.Schema;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>
/// Writes the result table to Parquet. Rows are taken apart into columns at once, so that they die young.
/// </summary>
internal sealed class TableWriter : IDisposable
{
    // A row group is counted in cells, so that a wide table holds no more in memory than a narrow one.
    private const int GroupCells = 1_000_000;

    private readonly ColumnBuffer[] _columns;
    private readonly ParquetOutput _output;
    private readonly PointFormulas? _formulas;
    private long _rows;

    /// <param name="manifest">If there is one, all of its points must be added, in their order.</param>
    public TableWriter(string path, ResultColumns columns, Manifest? manifest)
    {
        _formulas = manifest is null ? null : new(manifest);
        _columns = [.. columns.All.Select(BufferFor)];
        DataField[] fields = Array.ConvertAll(_columns, column => column.Field);
        _output = new(path, fields, manifest is null ? [] : Metadata.Write(manifest));
    }

    public void Add(ResultRow[] point)
    {
        point = _formulas?.AddToNext(point) ?? point;
        foreach (ColumnBuffer column in _columns)
            column.Add(point);
        _rows += point.Length;
        if (_rows * _columns.Length >= GroupCells)
            Flush();
    }

    public void Commit()
    {
        if (_rows > 0)
            Flush();
        _output.Commit();
    }

    public void Dispose() => _output.Dispose();

    private static ColumnBuffer BufferFor(Column column) =>
        column switch
        {
            Column<double?> reals => new ColumnBuffer<double>(column, typeof(double), reals.Get),
            Column<long?> wholes => new ColumnBuffer<long>(column, typeof(long), wholes.Get),
            Column<string?> texts => TextBuffer(texts),
            _ => throw new InvalidOperationException("A column has no Parquet type."),
        };

    private static ColumnBuffer<ReadOnlyMemory<char>> TextBuffer(Column<string?> texts) =>
        new(texts, typeof(string), row => texts.Get(row)?.AsMemory());

    private void Flush()
    {
        _output.WriteGroup(DrainColumns);
        _rows = 0;
    }

    private async Task DrainColumns(ParquetRowGroupWriter group)
    {
        foreach (ColumnBuffer column in _columns)
            await column.Drain(group);
    }

    private abstract class ColumnBuffer(DataField declared)
    {
        public DataField Field => declared;

        public abstract void Add(ResultRow[] point);

        public abstract Task Drain(ParquetRowGroupWriter group);
    }

    /// <summary>A column as Parquet stores it: a flag for each row, and the values that are not null.</summary>
    private sealed class ColumnBuffer<T>(Column column, Type type, Func<ResultRow, T?> get)
        : ColumnBuffer(new(column.Name, type, isNullable: true))
        where T : struct
    {
        private int[] _present = [];
        private T[] _values = [];
        private int _rows;
        private int _count;

        public override void Add(ResultRow[] point)
        {
            if (_rows + point.Length > _present.Length)
            {
                Array.Resize(ref _present, 2 * (_rows + point.Length));
                Array.Resize(ref _values, _present.Length);
            }

            T? value = null;
            for (int i = 0; i < point.Length; i++)
            {
                if (i == 0 || !column.PerPoint)
                    value = get(point[i]);
                _present[_rows++] = value.HasValue ? 1 : 0;
                if (value.HasValue)
                    _values[_count++] = value.GetValueOrDefault();
            }
        }

        public override async Task Drain(ParquetRowGroupWriter group)
        {
            await group.WriteAllPartsAsync<T>(
                Field,
                _values.AsMemory(0, _count),
                _present.AsMemory(0, _rows),
                null,
                CancellationToken.None
            );
            _rows = 0;
            _count = 0;
        }
    }
}
