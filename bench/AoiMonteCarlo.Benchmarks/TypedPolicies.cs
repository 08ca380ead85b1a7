using BenchmarkDotNet.Attributes;

namespace AoiMonteCarlo.Benchmarks;

/// <summary>A typed policy's slot against the same policy written by hand, per replica.</summary>
public class TypedPolicies
{
    private Block? _written;
    private Block? _typed;

    public static IEnumerable<string> Works => TypedWork.Names;

    [ParamsSource(nameof(Works))]
    public string Work { get; set; } = "";

    /// <summary>One point makes its own draws, and the points of a two-node sweep share theirs.</summary>
    [Params(true, false)]
    public bool WithDraws { get; set; }

    [GlobalSetup]
    public void Prepare() => (_written, _typed) = (new(TypedWork.Written(Work)), new(TypedWork.Typed(Work)));

    [Benchmark(Baseline = true, OperationsPerInvoke = Block.Operations)]
    public void HandWritten() => Run(_written!);

    [Benchmark(OperationsPerInvoke = Block.Operations)]
    public void Formulas() => Run(_typed!);

    private void Run(Block block)
    {
        if (WithDraws)
            block.Draw();

        block.Step();
    }
}
