using AoiMonteCarlo.Storage;
using BenchmarkDotNet.Attributes;

namespace AoiMonteCarlo.Benchmarks;

/// <summary>Writing the result table, per point.</summary>
public class ParquetWriting
{
    private const int Points = 2500;

    private readonly string _path = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName());
    private readonly ResultTable _table = new Experiment()
        .With("policy", "dpp-aoi")
        .With("lambda", "0.01:0.01:0.5")
        .With("delta", "0.02:0.02:1")
        .With("replicas", 16)
        .With("slots", 1000)
        .With("warmup", 0)
        .Run();

    [Benchmark(OperationsPerInvoke = Points)]
    public void Save() => ResultFile.Save(_table, _path);

    [GlobalCleanup]
    public void DeleteFile() => File.Delete(_path);
}
