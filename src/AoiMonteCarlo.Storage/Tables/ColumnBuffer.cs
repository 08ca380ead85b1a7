using AoiMonteCarlo.Experiments;
using Parquet;
using Parquet.Schema;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>The cells of a column that wait for the next row group.</summary>
internal abstract class ColumnBuffer(DataField declared)
{
    public DataField Field => declared;

    public static ColumnBuffer For(Column column, string name) =>
        column switch
        {
            Column<double?> reals => new TypedBuffer<double>(column, name, typeof(double), reals.Get),
            Column<long?> wholes => new TypedBuffer<long>(column, name, typeof(long), wholes.Get),
            Column<string?> texts => new TypedBuffer<ReadOnlyMemory<char>>(column, name, typeof(string), row =>
                texts.Get(row)?.AsMemory()
            ),
            _ => throw new InvalidOperationException("A column has no Parquet type."),
        };

    /// <param name="point">Rows of one point.</param>
    public abstract void Add(params ReadOnlySpan<ResultRow> point);

    public abstract Task Drain(ParquetRowGroupWriter group);
}

/// <summary>A column as Parquet stores it: a flag for each row, and the values that are not null.</summary>
file sealed class TypedBuffer<T>(Column column, string name, Type type, Func<ResultRow, T?> get)
    : ColumnBuffer(new(name, type, isNullable: true))
    where T : struct
{
    private int[] _present = [];
    private T[] _values = [];
    private int _rows;
    private int _count;

    public override void Add(params ReadOnlySpan<ResultRow> point)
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
