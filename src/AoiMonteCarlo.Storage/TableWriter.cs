using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Results;
using Parquet;
using Parquet.Schema;

namespace AoiMonteCarlo.Storage;

/// <summary>Writes the result table to Parquet, holding one row group at a time.</summary>
internal sealed class TableWriter : IDisposable
{
    private const int GroupCells = 1_500_000;

    private readonly ResultColumns _columns;
    private readonly DataField[] _fields;
    private readonly ParquetOutput _output;
    private readonly List<ResultRow> _rows = [];
    private int[] _present = [];
    private double[] _reals = [];
    private long[] _wholes = [];
    private ReadOnlyMemory<char>[] _texts = [];

    public TableWriter(string path, ResultColumns columns, Manifest? manifest)
    {
        _columns = columns;
        _fields = [.. columns.All.Select(column => new DataField(column.Name, column switch { Column<double?> => typeof(double), Column<long?> => typeof(long), _ => typeof(string) }, isNullable: true))];
        _output = new(path, _fields, manifest is null ? [] : Metadata.Write(manifest));
    }

    public void Add(ResultRow[] point)
    {
        _rows.AddRange(point);
        if ((long)_rows.Count * _fields.Length >= GroupCells)
            Flush();
    }

    public void Commit()
    {
        Flush();
        _output.Commit();
    }

    public void Dispose() => _output.Dispose();

    private void Flush()
    {
        if (_rows.Count == 0)
            return;
        if (_present.Length < _rows.Count)
            (_present, _reals, _wholes, _texts) = (new int[_rows.Count], new double[_rows.Count], new long[_rows.Count], new ReadOnlyMemory<char>[_rows.Count]);
        _output.WriteGroup(async group =>
        {
            for (int i = 0; i < _fields.Length; i++)
            {
                await (_columns.All[i] switch
                {
                    Column<double?> reals => Write(group, _fields[i], reals.Get, reals.PerPoint, _reals),
                    Column<long?> wholes => Write(group, _fields[i], wholes.Get, wholes.PerPoint, _wholes),
                    Column<string?> texts => Write(group, _fields[i], row => texts.Get(row)?.AsMemory(), texts.PerPoint, _texts),
                    _ => throw new InvalidOperationException("A column has no Parquet type."),
                });
            }
        });
        _rows.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Task Write<T>(ParquetRowGroupWriter group, DataField field, Func<ResultRow, T?> get, bool perPoint, T[] values) where T : struct
    {
        ReadOnlySpan<ResultRow> rows = CollectionsMarshal.AsSpan(_rows);
        int count = 0;
        T? value = null;
        for (int i = 0; i < rows.Length; i++)
        {
            if (!perPoint || i == 0 || !ReferenceEquals(rows[i].Info, rows[i - 1].Info))
                value = get(rows[i]);
            _present[i] = value.HasValue ? 1 : 0;
            if (value.HasValue)
                values[count++] = value.GetValueOrDefault();
        }

        return group.WriteAllPartsAsync<T>(field, values.AsMemory(0, count), _present.AsMemory(0, rows.Length), null, CancellationToken.None);
    }
}
