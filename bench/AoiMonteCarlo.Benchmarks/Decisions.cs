using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Randomness;
using BenchmarkDotNet.Attributes;

namespace AoiMonteCarlo.Benchmarks;

/// <summary>Each two-node policy's decision alone, per replica, over states that do not depend on one another.</summary>
public class Decisions
{
    private const int States = 1024;

    private readonly Vector<int>[] _queues = Levels(1000, seed: 1),
        _batteries = Levels(4, seed: 2),
        _ages = Levels(8, seed: 3);
    private readonly DrawBuffer _draws = new(blockLength: States / 8);
    private readonly TwoNodeRandomAccess _pra;
    private readonly DppAge _dppAoi;
    private readonly DppPeakAge _dppPeakAoi;
    private readonly DppEnergy _dppEnergy;

    public Decisions()
    {
        TwoNodeSetup setup = new(new(0.75, 0.6, Channel.Strong), new(PolicyKind.Other) { Q1 = 0.9, Q2 = 0.4 }, _draws);
        (_pra, _dppAoi, _dppPeakAoi, _dppEnergy) = (new(setup), new(setup), new(setup), new(setup));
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
        return
        [
            .. Enumerable
                .Range(0, States)
                .Select(_ => random.Next(most))
                .Chunk(Vector<int>.Count)
                .Select(lanes => new Vector<int>(lanes)),
        ];
    }

    private Vector<int> Decide<TPolicy>(TPolicy policy)
        where TPolicy : struct, ITwoNodePolicy
    {
        ReadOnlySpan<Vector<int>> queues = _queues,
            batteries = _batteries,
            ages = _ages;
        ref Vector<int> draws = ref _draws.Origin;
        Vector<int> senders = default;
        for (int i = 0; i < queues.Length; i++)
        {
            MaskPair wish = policy.Decide(new(queues[i], batteries[i], ages[i], ref Unsafe.Add(ref draws, i)));
            senders += wish.Data.Bits + wish.Sensor.Bits;
        }

        return senders;
    }
}
