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
        _columns = [.. columns.All.Select(column => ColumnBuffer.For(column, column.Name))];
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
}
