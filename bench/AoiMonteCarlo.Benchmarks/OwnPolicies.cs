using System.Numerics;
using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;

namespace AoiMonteCarlo.Benchmarks;

/// <summary>
/// dpp-aoi on the strong channel as a user would write it, with only the public API, against the built-in one.
/// </summary>
public class OwnPolicies
{
    private const double V = 200;

    private static readonly Experiment Point = new Experiment().With("lambda", 0.2);

    private readonly Block _builtIn = new(Point.With("policy", "dpp-aoi"));
    private readonly Block _vector = new(Point.WithPolicy(Policy.ForTwoNodes("vector", setup => new VectorDpp(setup))));
    private readonly Block _scalar = new(Point.WithPolicy(Policy.FromTwoNodeRule("scalar", ScalarDpp)));

    [Benchmark(Baseline = true, OperationsPerInvoke = Block.Operations)]
    public void BuiltIn() => _builtIn.Step();

    [Benchmark(OperationsPerInvoke = Block.Operations)]
    public void UserVectorPolicy() => _vector.Step();

    [Benchmark(OperationsPerInvoke = Block.Operations)]
    public void UserScalarRule() => _scalar.Step();

    /// <summary>The sensor sends below one ratio of queue to age, and the data node above another.</summary>
    private static (float SensorBelow, float DataAbove) Slopes(TwoNodeSetup setup)
    {
        double sensorBelow = V * setup.P2Together / (setup.P1Alone - setup.P1Together);
        double dataAbove = V * (setup.P2Alone - setup.P2Together) / setup.P1Together;
        return ((float)sensorBelow, (float)dataAbove);
    }

    private static TwoNodeRule ScalarDpp(TwoNodeSetup setup)
    {
        (float sensorBelow, float dataAbove) = Slopes(setup);
        return slot => (slot.Battery == 0 || slot.Queue > dataAbove * slot.Age, slot.Queue < sensorBelow * slot.Age);
    }

    private readonly struct VectorDpp(TwoNodeSetup setup) : ITwoNodePolicy
    {
        private readonly Vector<float> _sensorBelow = new(Slopes(setup).SensorBelow);
        private readonly Vector<float> _dataAbove = new(Slopes(setup).DataAbove);

        public MaskPair Decide(in TwoNodeWide slot)
        {
            Vector<float> queue = Vector.ConvertToSingle(slot.Queue);
            Vector<float> age = Vector.ConvertToSingle(slot.Age);
            return new(
                Mask.Greater(queue, slot.HasEnergy.Select(_dataAbove, Vector<float>.Zero) * age),
                Mask.Greater(_sensorBelow * age, queue)
            );
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Observe(MaskPair sent, MaskPair delivered) { }
    }
}
