using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;
using AoiMonteCarlo.Policies;
using BenchmarkDotNet.Attributes;

namespace AoiMonteCarlo.Benchmarks;

/// <summary>Each two-node policy's decision alone, per replica, over states independent of one another.</summary>
public class Decisions
{
    private const int States = 1024;

    private readonly Vector<int>[] _queues = Levels(1000, seed: 1);
    private readonly Vector<int>[] _batteries = Levels(4, seed: 2);
    private readonly Vector<int>[] _ages = Levels(8, seed: 3);
    private readonly DrawBuffer _draws = new(blockLength: States / 8);
    private readonly Pra.TwoNodeKernel _pra;
    private readonly DppAoi.Kernel _dppAoi;
    private readonly DppPeakAoi.Kernel _dppPeakAoi;
    private readonly DppEnergy.Kernel _dppEnergy;

    public Decisions()
    {
        const double v = 200;
        TwoNodeModel model = new(Lambda: 0.75, Delta: 0.6, Channel.Strong);
        _pra = new(new(model, _draws), q1: 0.9, q2: 0.4);
        _dppAoi = new(model.Channel, v);
        _dppPeakAoi = new(model.Channel, VirtualQueueScale.For(v, alphaMax: 1));
        _dppEnergy = new(model.Channel, v, Policies.DppEnergy.Price(v, model.Delta, capacity: null));
        _draws.Seed(new(Seed: 1), firstReplica: 1, Phase.Measure);
        _draws.Fill(_draws.BlockLength);
    }

    [Benchmark(OperationsPerInvoke = States)]
    public Vector<int> Pra() => Decide(_pra);

    [Benchmark(Baseline = true, OperationsPerInvoke = States)]
    public Vector<int> DppAoi() => Decide(_dppAoi);

    [Benchmark(OperationsPerInvoke = States)]
    public Vector<int> DppPeakAoi() => Decide(_dppPeakAoi);

    [Benchmark(OperationsPerInvoke = States)]
    public Vector<int> DppEnergy() => Decide(_dppEnergy);

    private static Vector<int>[] Levels(int most, int seed)
    {
        Random random = new(seed);
        var levels = Enumerable.Range(0, States).Select(_ => random.Next(most));
        return [.. levels.Chunk(Vector<int>.Count).Select(lanes => new Vector<int>(lanes))];
    }

    private Vector<int> Decide<TPolicy>(TPolicy policy)
        where TPolicy : struct, ITwoNodePolicy
    {
        ReadOnlySpan<Vector<int>> queues = _queues;
        ReadOnlySpan<Vector<int>> batteries = _batteries;
        ReadOnlySpan<Vector<int>> ages = _ages;
        ref Vector<int> draws = ref _draws.Origin;
        Vector<int> senders = default;
        for (int i = 0; i < queues.Length; i++)
        {
            TwoNodeLanes lanes = new()
            {
                Queue = queues[i],
                Battery = batteries[i],
                Age = ages[i],
            };
            MaskPair wish = policy.Decide(lanes.View<WideLanes>(ref Unsafe.Add(ref draws, i)));
            senders += wish.Data.Bits + wish.Sensor.Bits;
        }

        return senders;
    }
}
