using BenchmarkDotNet.Attributes;

namespace AoiMonteCarlo.Benchmarks;

/// <summary>A whole two-node slot, per replica: decision, channel, stores and sums, with no draws.</summary>
public class SlotSteps
{
    private Block? _block;

    [Params("pra", "dpp-aoi", "dpp-paoi", "dpp-energy")]
    public string Policy { get; set; } = "";

    [Params("inf", "1000")]
    public string QueueCapacity { get; set; } = "";

    [Params(true, false)]
    public bool Narrow { get; set; }

    [GlobalSetup]
    public void Prepare() =>
        _block = new(
            new Experiment().With("policy", Policy).With("lambda", 0.2).With("queue-capacity", QueueCapacity),
            Narrow
        );

    [Benchmark(OperationsPerInvoke = Block.Operations)]
    public void Step() => _block!.Step();
}
