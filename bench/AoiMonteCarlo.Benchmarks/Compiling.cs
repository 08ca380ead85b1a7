using BenchmarkDotNet.Attributes;

namespace AoiMonteCarlo.Benchmarks;

/// <summary>From formulas that the process has not seen to the first slots of their kernel.</summary>
[InvocationCount(4, unrollFactor: 1)]
public class Compiling
{
    private int _unseen = 1;

    [Params("dpp-aoi", "max-weight-10", "max-weight-1000")]
    public string Work { get; set; } = "";

    [Benchmark]
    public void Compile()
    {
        using Block block = new(TypedWork.Typed(Work).WithMetric("sensor.late", $"age > {++_unseen}"));
        block.StepOnce();
    }
}
