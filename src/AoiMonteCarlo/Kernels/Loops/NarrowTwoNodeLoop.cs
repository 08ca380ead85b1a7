using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>The two-node slot loop in narrow lanes, compiled anew for each policy.</summary>
internal sealed class NarrowTwoNodeLoop<TWide, TPolicy, TSteps>(
    TwoNodeModel model,
    TileSetup setup,
    TWide[] widePolicies,
    TPolicy policy
) : NarrowTwoNodes(model, setup.Draws, policy.Limits.And(setup.NarrowLimits))
    where TPolicy : struct, INarrowPolicy<TWide>
    where TSteps : struct, ITwoNodeSteps
{
    private readonly TPolicy _policy = policy;
    private readonly INarrowSteps? _steps = setup.Formulas?.Narrow;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Loop(
        ref TwoNodeLanes lanes,
        in Capacities capacities,
        ref Vector<int> cursor,
        int slots,
        LoopKind kind,
        ref TwoNodeSums sums
    )
    {
        if (kind.Records)
            Loop<On>(ref lanes, in capacities, ref cursor, slots, kind, ref sums);
        else
            Loop<Off>(ref lanes, in capacities, ref cursor, slots, kind, ref sums);
        _steps?.Suspend();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Loop<TRecords>(
        ref TwoNodeLanes lanes,
        in Capacities capacities,
        ref Vector<int> cursor,
        int slots,
        LoopKind kind,
        ref TwoNodeSums sums
    )
        where TRecords : struct, ISwitch
    {
        if (kind.IsFinite && kind.SumsForControls)
            Loop<On, On, TRecords>(ref lanes, in capacities, ref cursor, slots, ref sums);
        else if (kind.IsFinite)
            Loop<On, Off, TRecords>(ref lanes, in capacities, ref cursor, slots, ref sums);
        else if (kind.SumsForControls)
            Loop<Off, On, TRecords>(ref lanes, in capacities, ref cursor, slots, ref sums);
        else
            Loop<Off, Off, TRecords>(ref lanes, in capacities, ref cursor, slots, ref sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    [SkipLocalsInit]
    private void Loop<TFinite, TControls, TRecords>(
        ref TwoNodeLanes state,
        in Capacities capacities,
        ref Vector<int> draws,
        int slots,
        ref TwoNodeSums result
    )
        where TFinite : struct, ISwitch
        where TControls : struct, ISwitch
        where TRecords : struct, ISwitch
    {
        // This call comes first. After the state is loaded, it would push that out of the registers for good.
        ref byte memory = ref typeof(TSteps) == typeof(NoSteps) ? ref Unsafe.NullRef<byte>() : ref _steps!.Resume();
        TPolicy policy = _policy;
        TwoNodeEvents events = Events;
        TwoNodeLanes lanes = state;
        UsualSums sums = default;
        ref OptionalSums optional = ref result.Optional;
        optional = default;
        ref UsualSums inMemory = ref result.Usual;
        inMemory = default;
        policy.Resume(lanes.Age, widePolicies);
        (DrawRow queues, DrawRow ages) = (Queues, Ages);
        do
        {
            if (TRecords.IsOn)
            {
                queues.At(ref draws) = lanes.Queue;
                ages.At(ref draws) = lanes.Age;
            }

            // One call with a conditional ref keeps the sums in memory for every policy, and costs up to a quarter.
            if (default(TPolicy) is INeedsRegisters)
                lanes.Step<NarrowLanes, TPolicy, TSteps, TFinite, TControls>(
                    ref policy,
                    in events,
                    in capacities,
                    ref draws,
                    ref inMemory,
                    ref optional,
                    ref memory
                );
            else
                lanes.Step<NarrowLanes, TPolicy, TSteps, TFinite, TControls>(
                    ref policy,
                    in events,
                    in capacities,
                    ref draws,
                    ref sums,
                    ref optional,
                    ref memory
                );
            draws = ref Unsafe.Add(ref draws, 1);
        } while (--slots != 0);

        state = lanes;
        if (default(TPolicy) is not INeedsRegisters)
            result.Usual = sums;
        policy.Suspend(widePolicies);
    }
}
