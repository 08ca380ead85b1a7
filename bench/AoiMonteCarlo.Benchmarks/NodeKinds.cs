using BenchmarkDotNet.Attributes;

namespace AoiMonteCarlo.Benchmarks;

/// <summary>
/// A Max-Weight slot with its draws, per replica, for each kind of sensor beside one that samples at will.
/// </summary>
public class NodeKinds
{
    // The sensors together get 80% of the updates that the channel can deliver.
    private const string Load = "0.4/n";

    private readonly Dictionary<string, Block> _blocks = [];

    [Params(10, 1000)]
    public int Nodes { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        Experiment policy = new Experiment().With("policy", "max-weight");
        Experiment withLink = policy.WithVariable("s.good", "1", "if(good, not coin(0.1), coin(0.2))");
        NodeGroup sensors = new NodeGroup("s", NodeKind.Sensor).With("count", Nodes).With("p", 0.5);
        _blocks[nameof(Plain)] = new(policy.WithNode(sensors));
        _blocks[nameof(Latest)] = new(policy.WithNode(sensors.With("lambda", Load)));
        _blocks[nameof(Fcfs)] = new(policy.WithNode(sensors.With("lambda", Load).With("buffer", "fcfs")));
        _blocks[nameof(MarkovChannel)] = new(withLink.WithNode(sensors.With("p", "good")));
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Block.Operations)]
    public void Plain() => _blocks[nameof(Plain)].DrawAndStep();

    [Benchmark(OperationsPerInvoke = Block.Operations)]
    public void Latest() => _blocks[nameof(Latest)].DrawAndStep();

    [Benchmark(OperationsPerInvoke = Block.Operations)]
    public void Fcfs() => _blocks[nameof(Fcfs)].DrawAndStep();

    [Benchmark(OperationsPerInvoke = Block.Operations)]
    public void MarkovChannel() => _blocks[nameof(MarkovChannel)].DrawAndStep();
}
