using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Kernels;

/// <summary>The two-node slot loop, compiled anew for each policy.</summary>
internal sealed class TwoNodeLoop<TPolicy, TStateless, TSteps> : TwoNodeTile
    where TPolicy : struct, ITwoNodePolicy
    where TStateless : struct, ISwitch
    where TSteps : struct, ITwoNodeSteps
{
    private readonly TPolicy[] _policies;
    private Vector<int>[]? _record;

    public TwoNodeLoop(TwoNodeSetup point, Func<TwoNodeSetup, TPolicy> create, TileSetup setup)
        : base(point.Model, setup) => _policies = [point.Create(create), point.Create(create)];

    public override double? VirtualQueue => (_policies[0] as IVirtualQueue)?.FirstLane;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Advance(int slots)
    {
        Vector<int> ages = Vector.Max(Lanes[0].Age, Lanes[1].Age);
        Vector<int> queues = Vector.Max(Lanes[0].Queue, Lanes[1].Queue);
        if (MustRecord(Vector.Max(ages, queues)))
        {
            RunRecording(0, slots);
            RunRecording(1, slots);
        }
        else if (IsFinite && SumsForControls)
            Run<On, On>(slots);
        else if (IsFinite)
            Run<On, Off>(slots);
        else if (SumsForControls)
            Run<Off, On>(slots);
        else
            Run<Off, Off>(slots);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Run<TFinite, TControls>(int slots)
        where TFinite : struct, ISwitch
        where TControls : struct, ISwitch
    {
        // These calls come first. After the state is loaded, they would push it out of the registers for good.
        ref byte firstMemory = ref MemoryOf<TSteps>(0);
        ref byte secondMemory = ref MemoryOf<TSteps>(1);
        ref TwoNodeSums sums = ref Sums[0];
        TwoNodeEvents events = Events;
        TwoNodeLanes first = Lanes[0];
        TwoNodeLanes second = Lanes[1];
        TPolicy firstPolicy = _policies[0];
        TPolicy secondPolicy = _policies[1];
        ref Vector<int> draws = ref Draws.Origin;

        for (int left = slots; left > 0; left--, draws = ref Unsafe.Add(ref draws, 2))
        {
            first.Step<TPolicy, TSteps, TFinite, TControls>(
                ref firstPolicy,
                in events,
                ref draws,
                ref sums,
                ref firstMemory
            );
            if (TStateless.IsOn)
                second.Step<TPolicy, TSteps, TFinite, TControls>(
                    ref firstPolicy,
                    in events,
                    ref Unsafe.Add(ref draws, 1),
                    ref Unsafe.Add(ref sums, 1),
                    ref secondMemory
                );
            else
                second.Step<TPolicy, TSteps, TFinite, TControls>(
                    ref secondPolicy,
                    in events,
                    ref Unsafe.Add(ref draws, 1),
                    ref Unsafe.Add(ref sums, 1),
                    ref secondMemory
                );
        }

        Ends[0] = first;
        Ends[1] = second;
        if (!TStateless.IsOn)
        {
            _policies[0] = firstPolicy;
            _policies[1] = secondPolicy;
        }

        EndBlock(0, slots, TFinite.IsOn);
        EndBlock(1, slots, TFinite.IsOn);
    }

    /// <summary>Keeps each slot's levels, for tail measures and for levels too high to sum in 32 bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void RunRecording(int half, int slots)
    {
        Span<Vector<int>> record = _record ??= new Vector<int>[4 * LongestBlock];
        Span<Vector<int>> queues = record[..slots];
        Span<Vector<int>> ages = record.Slice(LongestBlock, slots);
        Span<Vector<int>> whileSending = record.Slice(2 * LongestBlock, slots);
        Span<Vector<int>> whileBothSend = record.Slice(3 * LongestBlock, slots);
        ref byte memory = ref MemoryOf<TSteps>(half);
        ref TwoNodeSums sums = ref Sums[half];
        TwoNodeEvents events = Events;
        TwoNodeLanes lanes = Lanes[half];
        TPolicy policy = _policies[half];
        ref Vector<int> draws = ref Unsafe.Add(ref Draws.Origin, half);
        for (int slot = 0; slot < slots; slot++, draws = ref Unsafe.Add(ref draws, 2))
        {
            lanes.Step<TPolicy, TSteps, On, On>(ref policy, in events, ref draws, ref sums, ref memory);
            queues[slot] = sums.Queue;
            ages[slot] = sums.Age;
            whileSending[slot] = sums.AgeWhileSending;
            whileBothSend[slot] = sums.AgeWhileBothSend;
            sums.Queue = sums.Age = sums.AgeWhileSending = sums.AgeWhileBothSend = default;
        }

        Ends[half] = lanes;
        _policies[half] = policy;
        EndBlock(half, slots, countedDepartures: true);
        CountLevels(Data, half, queues);
        CountLevels(Sensor, half, ages);
        if (SumsForControls)
        {
            AddEach((int)Total.AgeWhileSending, half, whileSending);
            AddEach((int)Total.AgeWhileBothSend, half, whileBothSend);
        }
    }
}
