using BenchmarkDotNet.Attributes;

namespace AoiMonteCarlo.Benchmarks;

/// <summary>A whole network slot with its draws, per replica, as the nodes grow in number.</summary>
public class NetworkSteps
{
    private Block? _block;

    [Params("pra", "round-robin", "max-weight", "dpp-aoi")]
    public string Policy { get; set; } = "";

    [Params(10, 100, 1000)]
    public int Nodes { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        NodeGroup sensors = new NodeGroup("s", NodeKind.Sensor).With("count", Nodes).With("p", 0.9);
        _block = new(new Experiment().With("policy", Policy).WithNode(sensors));
    }

    [Benchmark(OperationsPerInvoke = Block.Operations)]
    public void DrawAndStep()
    {
        _block!.Draw();
        _block.Step();
    }
}
