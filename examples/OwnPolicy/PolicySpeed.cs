using AoiMonteCarlo;
using BenchmarkDotNet.Attributes;

namespace OwnPolicy;

/// <summary>The time of one slot of one replica.</summary>
[ShortRunJob]
public class PolicySpeed
{
    private const int Replicas = 64;
    private const int Slots = 500_000;

    private readonly Experiment _point = new Experiment()
        .WithPolicy(AgeThreshold.Policy)
        .WithPolicy(PlainRule.Policy)
        .With("replicas", Replicas)
        .With("slots", Slots)
        .With("warmup", 0)
        .With("threads", 1);

    /// <summary>The built-in policy.</summary>
    [Benchmark(Baseline = true, OperationsPerInvoke = Replicas * Slots)]
    public ResultTable DppAoi() => _point.With("policy", "dpp-aoi").Run();

    /// <summary>The new policy as a struct over vectors.</summary>
    [Benchmark(OperationsPerInvoke = Replicas * Slots)]
    public ResultTable Vectors() => _point.With("policy", "age-threshold").Run();

    /// <summary>The new policy as a plain rule.</summary>
    [Benchmark(OperationsPerInvoke = Replicas * Slots)]
    public ResultTable Scalars() => _point.With("policy", "plain-rule").Run();
}
