using AoiMonteCarlo.Experiments;
using Parquet;
using Parquet.Schema;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>Writes each replica's own values to Parquet.</summary>
internal sealed class RawWriter : IDisposable
{
    // Bounds the rows that wait in memory, and leaves a row group long enough to compress well.
    private const int GroupRows = 100_000;

    private static readonly DataField[] Fields =
    [
        new DataField<string>("point"),
        new DataField<long>("seed"),
        new DataField<long>("replica"),
        new DataField<string>("metric"),
        new DataField<string>("node"),
        new DataField<double?>("level"),
        new DataField<double?>("value"),
    ];

    private readonly ColumnBuffer[] _ofPoint;
    private readonly MemoryStream _encoded = new();
    private readonly ParquetOutput _output;
    private readonly List<Entry> _rows = [];

    public RawWriter(string path, Manifest manifest)
    {
        _ofPoint = [.. manifest.ColumnsBesideId.Select(column => ColumnBuffer.For(column, NameFor(column)))];
        ParquetSchema schema = new(Fields.Concat(_ofPoint.Select(column => column.Field)));
        _output = new(path, schema, Metadata.Write(manifest));
    }

    public void Add(PointResult point)
    {
        ResultRow[] rows = point.Rows;
        for (int metric = 0; metric < rows.Length; metric++)
        {
            foreach ((int replica, double value) in point.ReplicaValues![metric].Index())
            {
                _rows.Add(new(rows[metric], replica + 1, value));
                if (_rows.Count == GroupRows)
                    Flush();
            }
        }
    }

    public void Commit()
    {
        if (_rows.Count > 0)
            Flush();
        _output.Commit();
    }

    public void Dispose()
    {
        _output.Dispose();
        _encoded.Dispose();
    }

    private static double? OrNull(double value) => double.IsNaN(value) ? null : value;

    /// <summary>A parameter may have the name of one of this table's own columns, and then gives way.</summary>
    private static string NameFor(Column column) =>
        Fields.Any(field => field.Name == column.Name) ? "parameters." + column.Name : column.Name;

    private void Flush()
    {
        _output.WriteGroup(_output.TakeTurn(), WriteColumns, _encoded);
        _rows.Clear();
    }

    private async Task WriteColumns(ParquetRowGroupWriter group)
    {
        await group.WriteAsync(Fields[0], _rows.ConvertAll(entry => entry.Row.Point));
        await group.WriteAsync<long>(Fields[1], Column(entry => entry.Row.Info.Seed!.Value));
        await group.WriteAsync<long>(Fields[2], Column(entry => entry.Replica));
        await group.WriteAsync(Fields[3], _rows.ConvertAll(entry => entry.Row.Metric));
        await group.WriteAsync(Fields[4], _rows.ConvertAll(entry => entry.Row.Node));
        await group.WriteAsync<double>(Fields[5], Column(entry => entry.Row.Level));
        await group.WriteAsync<double>(Fields[6], Column(entry => OrNull(entry.Value)));
        foreach (ColumnBuffer column in _ofPoint)
        {
            foreach (Entry entry in _rows)
                column.Add(entry.Row);
            await column.Drain(group);
        }
    }

    private Memory<T> Column<T>(Func<Entry, T> cell) => _rows.Select(cell).ToArray();

    private readonly record struct Entry(ResultRow Row, long Replica, double Value);
}
