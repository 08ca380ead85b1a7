using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// A two-node policy in narrow lanes. It must decide exactly as <typeparamref name="TWide"/> does, which keeps any
/// state between blocks.
/// </summary>
internal interface INarrowPolicy<TWide> : ITwoNodePolicy
{
    /// <summary>It is exact up to these.</summary>
    LevelLimits Limits { get; }

    /// <summary>Takes up the state before some slots.</summary>
    void Resume(Vector<int> age, TWide[] wide);

    /// <summary>Hands the state back after them.</summary>
    void Suspend(TWide[] wide);
}

/// <summary>A tile, as its narrow loop sees it.</summary>
internal interface IHasPolicies<TWide>
{
    /// <summary>One for each wide vector.</summary>
    TWide[] Policies { get; }
}

/// <summary>
/// A narrow policy with so many values at once that the slot loop had better keep its sums in memory.
/// </summary>
internal interface INeedsRegisters;

/// <summary>
/// Runs a block of a two-node tile in narrow lanes. It takes the tile's wide state, and gives back the very state and
/// sums that the wide loop would.
/// </summary>
internal abstract class NarrowTwoNodes(TwoNodeModel model, DrawBuffer draws, LevelLimits limits)
{
    public readonly TwoNodeEvents Events = new(model, draws, narrow: true);

    private readonly int _queueCapacity = model.QueueCapacity ?? int.MaxValue;
    private readonly int _batteryCapacity = model.BatteryCapacity ?? int.MaxValue;

    /// <summary>The rows that keep each slot's levels, for tail measures.</summary>
    public DrawRow Queues { get; } = draws.Record(TwoNodeModel.Data);

    /// <inheritdoc cref="Queues"/>
    public DrawRow Ages { get; } = draws.Record(TwoNodeModel.Sensor);

    public LevelLimits Limits => limits;

    /// <summary>Moves both wide vectors on by a block, and adds to their sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Run(Span<TwoNodeLanes> lanes, Span<TwoNodeSums> sums, int slots, LoopKind kind)
    {
        ref TwoNodeLanes first = ref lanes[0];
        ref TwoNodeLanes second = ref lanes[1];
        TwoNodeLanes narrow = new()
        {
            Queue = NarrowLevels.Lowered(first.Queue, second.Queue),
            Battery = NarrowLevels.Lowered(first.Battery, second.Battery),
            Age = NarrowLanes.Join(first.Age, second.Age),
        };
        Capacities capacities = new(
            NarrowLevels.LoweredWith(_queueCapacity, first.Queue, second.Queue),
            NarrowLevels.LoweredWith(_batteryCapacity, first.Battery, second.Battery)
        );
        int runLength = NarrowLevels.RunLength(slots, Vector.Max(first.Age, second.Age));
        Unsafe.SkipInit(out TwoNodeSums run);
        for (int done = 0; done < slots; done += runLength)
        {
            int length = Math.Min(runLength, slots - done);
            TwoNodeLanes start = narrow;
            Loop(ref narrow, in capacities, ref Unsafe.Add(ref draws.Origin, done), length, kind, ref run);
            Widen(in start, in narrow, in run, length, ref first, ref sums[0], half: 0);
            Widen(in start, in narrow, in run, length, ref second, ref sums[1], half: 1);
        }
    }

    protected abstract void Loop(
        ref TwoNodeLanes lanes,
        in Capacities capacities,
        ref Vector<int> cursor,
        int slots,
        LoopKind kind,
        ref TwoNodeSums sums
    );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Widen(
        in TwoNodeLanes start,
        in TwoNodeLanes end,
        in TwoNodeSums run,
        int slots,
        ref TwoNodeLanes wide,
        ref TwoNodeSums sums,
        int half
    )
    {
        sums.Usual.Queue += NarrowLevels.StoreSum(run.Usual.Queue, start.Queue, wide.Queue, slots, half);
        sums.Usual.Age += NarrowLanes.Unsigned(run.Usual.Age, half);
        sums.Optional.AgeWhileSending += NarrowLanes.Unsigned(run.Optional.AgeWhileSending, half);
        sums.Optional.AgeWhileBothSend += NarrowLanes.Unsigned(run.Optional.AgeWhileBothSend, half);
        sums.Usual.QueueNonempty += NarrowLanes.Signed(run.Usual.QueueNonempty, half);
        sums.Usual.BatteryNonempty += NarrowLanes.Signed(run.Usual.BatteryNonempty, half);
        sums.Usual.DataSends += NarrowLanes.Signed(run.Usual.DataSends, half);
        sums.Usual.BothSend += NarrowLanes.Signed(run.Usual.BothSend, half);
        sums.Usual.Updates += NarrowLanes.Signed(run.Usual.Updates, half);
        sums.Optional.Deliveries += NarrowLanes.Signed(run.Optional.Deliveries, half);
        sums.Optional.SensorSends += NarrowLanes.Signed(run.Optional.SensorSends, half);
        wide.Queue += NarrowLanes.Signed(NarrowLanes.Subtract(end.Queue, start.Queue), half);
        wide.Battery += NarrowLanes.Signed(NarrowLanes.Subtract(end.Battery, start.Battery), half);
        wide.Age = NarrowLanes.Unsigned(end.Age, half);
    }
}

/// <summary>What a slot loop must do besides the least.</summary>
internal readonly record struct LoopKind(bool IsFinite, bool SumsForControls, bool Records);
