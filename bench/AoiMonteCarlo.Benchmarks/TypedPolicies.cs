using System.Numerics;
using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;

namespace AoiMonteCarlo.Benchmarks;

/// <summary>A typed policy against the same policy as a hand-written struct, or as it is built in.</summary>
public class TypedPolicies
{
    private const int Gamma = 5;

    private static readonly Dictionary<string, (Experiment Written, Experiment Typed)> Pairs = new()
    {
        ["wait-for-age"] = (
            TwoNodes.WithPolicy(Policy.ForTwoNodes("written", _ => new WaitForAge(Gamma))),
            TwoNodes
                .WithParameter("gamma", "5")
                .WithPolicy(Typed(("sensor.send", "age >= gamma"), ("data.send", "not sensor.send")))
        ),
        ["ALOHA, 100"] = (
            Aloha.With("policy", "pra"),
            Aloha.WithPolicy(Typed(("send", "age >= age_threshold and coin(q)")))
        ),
        ["dpp-aoi"] = (
            TwoNodes.With("policy", "dpp-aoi"),
            TwoNodes.WithPolicy(Typed(("data.score", "success * queue"), ("sensor.score", "success * v * age")))
        ),
        ["Max-Weight, 10"] = MaxWeight(10),
        ["Max-Weight, 1000"] = MaxWeight(1000),
    };

    private Block? _written;
    private Block? _typed;

    public static IEnumerable<string> Works => Pairs.Keys;

    [ParamsSource(nameof(Works))]
    public string Work { get; set; } = "";

    /// <summary>One point makes its own draws, and the points of a two-node sweep share theirs.</summary>
    [Params(true, false)]
    public bool WithDraws { get; set; }

    private static Experiment TwoNodes => new Experiment().With("lambda", 0.2);

    private static Experiment Aloha =>
        new Experiment().WithNode(Sensors(100).With("q", "4.69/n").With("age_threshold", "round(2.2*n)"));

    [GlobalSetup]
    public void Prepare() => (_written, _typed) = (new(Pairs[Work].Written), new(Pairs[Work].Typed));

    [Benchmark(Baseline = true, OperationsPerInvoke = Block.Operations)]
    public void HandWritten() => Run(_written!);

    [Benchmark(OperationsPerInvoke = Block.Operations)]
    public void Formulas() => Run(_typed!);

    private static Policy Typed(params (string, string)[] rules) => Policy.FromFormulas("typed", rules);

    private static NodeGroup Sensors(int count) => new NodeGroup("s", NodeKind.Sensor).With("count", count);

    private static (Experiment, Experiment) MaxWeight(int nodes)
    {
        Experiment network = new Experiment().WithNode(Sensors(nodes).With("p", "0.5 + 0.4*i/n"));
        return (network.With("policy", "max-weight"), network.WithPolicy(Typed(("score", "sqrt(weight*p) * age"))));
    }

    private void Run(Block block)
    {
        if (WithDraws)
            block.Draw();

        block.Step();
    }

    private readonly struct WaitForAge(int gamma) : ITwoNodePolicy
    {
        private readonly Vector<int> _silentUpTo = new(gamma - 1);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public MaskPair Decide(in TwoNodeWide slot)
        {
            Mask sensor = slot.HasEnergy & Mask.Greater(slot.Age, _silentUpTo);
            return new(!sensor, sensor);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Observe(MaskPair sent, MaskPair delivered) { }
    }
}
