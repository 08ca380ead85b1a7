using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>A two-node kernel whose virtual queue a trace can show.</summary>
internal interface IVirtualQueue
{
    double? FirstLane { get; }
}

/// <summary>The two-node slot loop in wide lanes, compiled anew for each policy.</summary>
internal sealed class TwoNodeLoop<TPolicy, TStateless, TSteps> : TwoNodeTile, IHasPolicies<TPolicy>
    where TPolicy : struct, ITwoNodePolicy
    where TStateless : struct, ISwitch
    where TSteps : struct, ITwoNodeSteps
{
    private Vector<int>[]? _record;

    public TwoNodeLoop(TwoNodeSetup point, Func<TwoNodeSetup, TPolicy> create, TileSetup setup)
        : base(point.Model, setup) => Policies = point.CreateForHalves(create);

    public TPolicy[] Policies { get; }

    public override double? VirtualQueue => (Policies[0] as IVirtualQueue)?.FirstLane;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void RunWide(int slots)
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

        // The sums stay in memory, which leaves the registers to the state: every slot waits for that.
        ref TwoNodeSums sums = ref Sums[0];
        TwoNodeEvents events = Events;
        Capacities capacities = Capacities;
        TwoNodeLanes first = Lanes[0];
        TwoNodeLanes second = Lanes[1];
        TPolicy firstPolicy = Policies[0];
        TPolicy secondPolicy = Policies[1];
        ref Vector<int> draws = ref Draws.Origin;

        for (int left = slots; left > 0; left--, draws = ref Unsafe.Add(ref draws, 2))
        {
            first.Step<WideLanes, TPolicy, TSteps, TFinite, TControls>(
                ref firstPolicy,
                in events,
                in capacities,
                ref draws,
                ref sums.Usual,
                ref sums.Optional,
                ref firstMemory
            );
            if (TStateless.IsOn)
                second.Step<WideLanes, TPolicy, TSteps, TFinite, TControls>(
                    ref firstPolicy,
                    in events,
                    in capacities,
                    ref Unsafe.Add(ref draws, 1),
                    ref Unsafe.Add(ref sums, 1).Usual,
                    ref Unsafe.Add(ref sums, 1).Optional,
                    ref secondMemory
                );
            else
                second.Step<WideLanes, TPolicy, TSteps, TFinite, TControls>(
                    ref secondPolicy,
                    in events,
                    in capacities,
                    ref Unsafe.Add(ref draws, 1),
                    ref Unsafe.Add(ref sums, 1).Usual,
                    ref Unsafe.Add(ref sums, 1).Optional,
                    ref secondMemory
                );
        }

        Lanes[0] = first;
        Lanes[1] = second;
        if (!TStateless.IsOn)
        {
            Policies[0] = firstPolicy;
            Policies[1] = secondPolicy;
        }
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
        Capacities capacities = Capacities;
        TwoNodeLanes lanes = Lanes[half];
        TPolicy policy = Policies[half];
        ref Vector<int> draws = ref Unsafe.Add(ref Draws.Origin, half);
        for (int slot = 0; slot < slots; slot++, draws = ref Unsafe.Add(ref draws, 2))
        {
            lanes.Step<WideLanes, TPolicy, TSteps, On, On>(
                ref policy,
                in events,
                in capacities,
                ref draws,
                ref sums.Usual,
                ref sums.Optional,
                ref memory
            );
            queues[slot] = sums.Usual.Queue;
            ages[slot] = sums.Usual.Age;
            whileSending[slot] = sums.Optional.AgeWhileSending;
            whileBothSend[slot] = sums.Optional.AgeWhileBothSend;
            sums.Usual.Queue =
                sums.Usual.Age =
                sums.Optional.AgeWhileSending =
                sums.Optional.AgeWhileBothSend =
                    default;
        }

        Lanes[half] = lanes;
        Policies[half] = policy;
        CountLevels(Data, half, queues);
        CountLevels(Sensor, half, ages);
        if (SumsForControls)
        {
            AddEach((int)Total.AgeWhileSending, half, whileSending);
            AddEach((int)Total.AgeWhileBothSend, half, whileBothSend);
        }
    }
}
