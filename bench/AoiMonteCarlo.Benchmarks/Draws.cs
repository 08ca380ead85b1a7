using BenchmarkDotNet.Attributes;

namespace AoiMonteCarlo.Benchmarks;

/// <summary>
/// A slot's random numbers: the generators and the masks cut from them. A sweep shares this cost among its points.
/// </summary>
public class Draws
{
    private readonly Block _three = new(new Experiment().With("policy", "dpp-aoi"));
    private readonly Block _five = new(new Experiment().With("policy", "pra").With("q1", 0.9).With("q2", 0.4));

    [Benchmark(Baseline = true, OperationsPerInvoke = Block.Operations)]
    public void ThreeStreams() => _three.Draw();

    [Benchmark(OperationsPerInvoke = Block.Operations)]
    public void FiveStreams() => _five.Draw();
}
