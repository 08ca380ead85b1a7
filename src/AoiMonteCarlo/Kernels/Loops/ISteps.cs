using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Kernels;

/// <summary>A scenario's formulas as a part of the two-node slot. All that they keep is in the memory.</summary>
internal interface ITwoNodeSteps
{
    /// <summary>Gives a typed policy's wish, or passes on another policy's.</summary>
    MaskPair Begin(in TwoNodeWide slot, MaskPair wish, ref Vector<int> draws, ref byte memory);

    void End(in TwoNodeWide next, MaskPair sent, MaskPair delivered, ref Vector<int> draws, ref byte memory);
}

/// <summary>A scenario's formulas as a part of a network's slot. Each reference is to the first node's.</summary>
internal interface INetworkSteps
{
    /// <summary>Works out the keys that follow the state, before any policy decides.</summary>
    void Prepare(
        ref NodeWide nodes,
        ref BufferWide buffers,
        ref FollowingWide following,
        ref Vector<int> draws,
        ref byte memory
    );

    /// <summary>A typed policy sets <paramref name="send"/>, which starts as all no.</summary>
    void Begin(ref NodeWide nodes, ref BufferWide buffers, ref Mask send, ref Vector<int> draws, ref byte memory);

    void End(
        ref NodeWide nodes,
        ref BufferWide buffers,
        ref Mask sent,
        ref Mask delivered,
        ref Vector<int> draws,
        ref byte memory
    );
}

/// <summary>The steps of a scenario with no formulas, which leave no trace in the slot loop.</summary>
internal readonly struct NoSteps : ITwoNodeSteps, INetworkSteps
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MaskPair Begin(in TwoNodeWide slot, MaskPair wish, ref Vector<int> draws, ref byte memory) => wish;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void End(in TwoNodeWide next, MaskPair sent, MaskPair delivered, ref Vector<int> draws, ref byte memory) { }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prepare(
        ref NodeWide nodes,
        ref BufferWide buffers,
        ref FollowingWide following,
        ref Vector<int> draws,
        ref byte memory
    ) { }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(
        ref NodeWide nodes,
        ref BufferWide buffers,
        ref Mask send,
        ref Vector<int> draws,
        ref byte memory
    ) { }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void End(
        ref NodeWide nodes,
        ref BufferWide buffers,
        ref Mask sent,
        ref Mask delivered,
        ref Vector<int> draws,
        ref byte memory
    ) { }
}

/// <summary>One tile's variables, constants and totals of formulas.</summary>
internal interface IStepMemory
{
    /// <summary>Makes the tiles that have these formulas compiled in.</summary>
    TileFactory Tiles { get; }

    /// <summary>Null unless the formulas fit narrow lanes.</summary>
    INarrowSteps? Narrow { get; }

    ref byte Of(int half);

    /// <summary>Forgets all but the faults that last.</summary>
    void ClearTotals();

    /// <summary>Writes each total as the bits of a double, by total and then by lane.</summary>
    void CopyTotals(Span<long> into);
}

/// <summary>One tile's formulas in narrow lanes. Their wide memory keeps all state between blocks.</summary>
internal interface INarrowSteps
{
    /// <summary>Makes the loops that have the narrow code compiled in.</summary>
    TileFactory Tiles { get; }

    /// <summary>The code is exact up to these.</summary>
    LevelLimits Limits { get; }

    /// <summary>Takes up the state before some slots, and gives the code's memory.</summary>
    ref byte Resume();

    /// <summary>Hands the state and the totals back after them.</summary>
    void Suspend();
}
