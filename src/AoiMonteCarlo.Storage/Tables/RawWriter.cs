using AoiMonteCarlo.Results;
using Parquet.Schema;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>Writes each replica's own values to Parquet.</summary>
internal sealed class RawWriter(string path, Manifest manifest) : IDisposable
{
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

    private readonly ParquetOutput _output = new(path, Fields, Metadata.Write(manifest));
    private readonly List<(ResultRow Row, long Replica, double Value)> _rows = [];

    public void Add(PointResult point)
    {
        for (int metric = 0; metric < point.Rows.Length; metric++)
        {
            foreach ((int replica, double value) in point.ReplicaValues![metric].Index())
            {
                _rows.Add((point.Rows[metric], replica + 1, value));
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

    public void Dispose() => _output.Dispose();

    private void Flush()
    {
        _output.WriteGroup(async group =>
        {
            await group.WriteAsync(Fields[0], _rows.ConvertAll(entry => entry.Row.Point));
            await group.WriteAsync<long>(
                Fields[1],
                _rows.Select(entry => entry.Row.Info.Seed!.Value).ToArray().AsMemory()
            );
            await group.WriteAsync<long>(Fields[2], _rows.Select(entry => entry.Replica).ToArray().AsMemory());
            await group.WriteAsync(Fields[3], _rows.ConvertAll(entry => entry.Row.Metric));
            await group.WriteAsync(Fields[4], _rows.ConvertAll(entry => entry.Row.Node));
            await group.WriteAsync<double>(Fields[5], _rows.Select(entry => entry.Row.Level).ToArray().AsMemory());
            await group.WriteAsync<double>(
                Fields[6],
                _rows.Select(entry => double.IsNaN(entry.Value) ? null : (double?)entry.Value).ToArray().AsMemory()
            );
        });
        _rows.Clear();
    }
}
