using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>What a slot loop counted of one node in one block. Its other totals follow from these.</summary>
internal ref struct NodeBlock
{
    public Vector<int> Nonempty;
    public Vector<int> Deliveries;
    public Vector<int> Arrivals;
    public Vector<int> StoreChange;
}

/// <summary>A node's queue or battery, and its age, before the first slot.</summary>
internal readonly record struct NodeStart(int Store, int Age = 1);

/// <summary>The state before the first slot. <paramref name="IsLoaded"/> chooses the variables' first values.</summary>
internal sealed record Start(NodeStart[] Levels, bool IsLoaded = false)
{
    /// <summary>One node's variable that begins elsewhere.</summary>
    public (Variable Variable, int Place, double Value)? Moved { get; init; }
}

/// <summary>What a tile is made from, besides its model and policy.</summary>
internal readonly record struct TileSetup(
    DrawBuffer Draws,
    TotalsLayout Layout,
    NodeStart[] Start,
    bool SumsForControls,
    IStepMemory? Formulas = null
)
{
    /// <summary>Up to which the formulas' narrow code is exact.</summary>
    public LevelLimits NarrowLimits => Formulas?.Narrow?.Limits ?? LevelLimits.OfLanes;
}

/// <summary>
/// One point's state and totals for <see cref="DrawBuffer.Lanes"/> replicas. There is one virtual call for each block
/// of slots; within a block the sums are 32 bits wide, and between blocks they are widened here.
/// </summary>
internal abstract class Tile(TileSetup setup)
{
    /// <summary>Long enough to hide the call, and short enough that a block of draws stays in the cache.</summary>
    public const int LongestBlock = 256;

    /// <summary>Below this, a block's sum of a level cannot overflow.</summary>
    public const int SafeLevel = int.MaxValue / LongestBlock - LongestBlock;

    // Indexed by total, then by lane.
    private readonly long[] _totals = new long[setup.Layout.Width * DrawBuffer.Lanes];

    private readonly IStepMemory? _formulas = setup.Formulas;

    protected DrawBuffer Draws { get; } = setup.Draws;

    protected TotalsLayout Layout { get; } = setup.Layout;

    /// <summary>Histograms of the levels, by node and then lane. Null unless quantiles are being measured.</summary>
    public LevelHistogram[][]? Histograms { get; private set; }

    /// <summary>Whether the coming block runs in narrow lanes, which give the same totals sooner.</summary>
    public bool IsNarrow { get; protected set; }

    protected bool IsMeasuring { get; private set; }

    /// <summary>Whether tail measures need each slot's levels.</summary>
    protected bool CountsLevels { get; private set; }

    /// <summary>The slots in the totals so far.</summary>
    protected long SlotsCounted => _totals[(int)Total.Slots * DrawBuffer.Lanes + DrawBuffer.Lanes - 1];

    /// <summary>Sets <see cref="IsNarrow"/> for the next block, before its draws are made.</summary>
    public abstract void ChooseWidth(int slots);

    /// <summary>Runs the slots that the draws were last filled for. They cross no multiple of a block.</summary>
    public abstract void Advance(int slots);

    /// <summary>Forgets the totals so far, and turns on the tail measures.</summary>
    public void BeginMeasuring(bool histograms)
    {
        Settle();
        IsMeasuring = true;
        Array.Clear(_totals);
        ClearFormulaTotals();
        CountsLevels = histograms || Layout.MostThresholds > 0;
        if (histograms)
            Histograms = [.. Layout.Kinds.Select(_ => OnePerLane())];
    }

    public void ClearFormulaTotals() => _formulas?.ClearTotals();

    /// <summary>Copies the first lanes' totals to <paramref name="into"/>, indexed by total and then replica.</summary>
    public void CopyTotals(long[] into, int replicas, int firstReplica)
    {
        Settle();
        _formulas?.CopyTotals(_totals.AsSpan(Layout.FirstReal * DrawBuffer.Lanes));
        int lanes = Math.Min(DrawBuffer.Lanes, replicas - firstReplica);
        for (int total = 0; total < Layout.Width; total++)
            Array.Copy(_totals, total * DrawBuffer.Lanes, into, total * replicas + firstReplica, lanes);
    }

    /// <summary>Brings the totals up to date, in a tile that does not do so after each block.</summary>
    protected virtual void Settle() { }

    /// <summary>The memory that the formulas' steps take for one vector of replicas.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected ref byte MemoryOf<TSteps>(int half) =>
        ref typeof(TSteps) == typeof(NoSteps) ? ref Unsafe.NullRef<byte>() : ref _formulas!.Of(half);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Add(int total, int half, Vector<int> sum)
    {
        ref Vector<long> wide = ref Wide(total, half);
        wide += Vector.WidenLower(sum);
        Unsafe.Add(ref wide, 1) += Vector.WidenUpper(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Add(int node, NodeTotal total, int half, Vector<int> sum) =>
        Add(TotalsLayout.Index(node, total), half, sum);

    /// <summary>Adds a block's slots, and those in which a data node, a sensor and both kinds sent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void AddSends(int half, int slots, Vector<int> data, Vector<int> sensor, Vector<int> both)
    {
        Add((int)Total.Slots, half, new(slots));
        Add((int)Total.DataSends, half, data);
        Add((int)Total.SensorSends, half, sensor);
        Add((int)Total.BothSend, half, both);
    }

    /// <summary>What arrived, and was neither delivered nor kept, was dropped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void AddDataNode(int node, int half, in NodeBlock block)
    {
        AddNode(node, half, block);
        Add(node, NodeTotal.Drops, half, block.Arrivals - block.Deliveries - block.StoreChange);
    }

    /// <summary>The age gains one a slot and loses a peak at each delivery.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void AddSensor(int node, int half, in NodeBlock block, int slots, Vector<int> ageChange)
    {
        AddNode(node, half, block);
        Add(node, NodeTotal.Peaks, half, new Vector<int>(slots) - ageChange);
    }

    /// <summary>Whether a block from these levels must keep each slot's, and not only their sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected bool MustRecord(Vector<int> highestLevels) =>
        CountsLevels || Vector.GreaterThanAny(highestLevels, new Vector<int>(SafeLevel));

    /// <summary>Adds values too large to be summed in 32 bits, widening each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void AddEach(int total, int half, ReadOnlySpan<Vector<int>> values)
    {
        ref Vector<long> wide = ref Wide(total, half);
        Vector<long> lower = wide;
        Vector<long> upper = Unsafe.Add(ref wide, 1);
        foreach (Vector<int> value in values)
        {
            lower += Vector.WidenLower(value);
            upper += Vector.WidenUpper(value);
        }

        wide = lower;
        Unsafe.Add(ref wide, 1) = upper;
    }

    /// <summary>Takes a node's level in each slot of a block: its sum, and the tail measures asked for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void CountLevels(int node, int half, ReadOnlySpan<Vector<int>> levels)
    {
        AddEach(TotalsLayout.Index(node, NodeTotal.Level), half, levels);
        if (!CountsLevels)
            return;

        // Thresholds rise, so once no level is above one, the rest need no look.
        int[] thresholds = Layout.Thresholds(node);
        for (int i = 0; i < thresholds.Length; i++)
        {
            Vector<int> above = CountAbove<WideLanes>(levels, new(thresholds[i]));
            if (above == default)
                break;
            Add(Layout.Above(node, i), half, above);
        }

        if (Histograms is null)
            return;
        ReadOnlySpan<int> values = MemoryMarshal.Cast<Vector<int>, int>(levels);
        for (int lane = 0; lane < Vector<int>.Count; lane++)
            Histograms[node][half * Vector<int>.Count + lane].AddEvery(values[lane..], Vector<int>.Count);
    }

    /// <summary>
    /// The tail measures of a block that narrow lanes recorded, from the wide levels that it began with.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void CountNarrowLevels(int node, DrawRow record, int slots, Vector<int> first, Vector<int> second)
    {
        Span<Vector<int>> levels = MemoryMarshal.CreateSpan(ref record.At(ref Draws.Origin), slots);
        int[] thresholds = Layout.Thresholds(node);
        for (int i = 0; i < thresholds.Length; i++)
        {
            Vector<int> above = CountAbove<NarrowLanes>(levels, NarrowLevels.LoweredWith(thresholds[i], first, second));
            if (above == default)
                break;
            Add(Layout.Above(node, i), half: 0, NarrowLanes.Unsigned(above, 0));
            Add(Layout.Above(node, i), half: 1, NarrowLanes.Unsigned(above, 1));
        }

        if (Histograms is not null)
            NarrowTails.AddTo(Histograms[node], levels, NarrowLevels.Excess(first), NarrowLevels.Excess(second));
    }

    /// <summary>The slots in which each lane was above its threshold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<int> CountAbove<TWidth>(ReadOnlySpan<Vector<int>> levels, Vector<int> threshold)
        where TWidth : struct, ILaneWidth
    {
        const int unrolled = 4;
        Vector<int> above = default;
        for (; levels.Length >= unrolled; levels = levels[unrolled..])
        {
            Vector<int> earlier = TWidth.Add(IsAbove(levels[0]), IsAbove(levels[1]));
            above = TWidth.Subtract(above, TWidth.Add(earlier, TWidth.Add(IsAbove(levels[2]), IsAbove(levels[3]))));
        }

        foreach (Vector<int> level in levels)
            above = TWidth.Subtract(above, IsAbove(level));
        return above;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        Vector<int> IsAbove(Vector<int> each) => TWidth.GreaterThan(each, threshold);
    }

    private static LevelHistogram[] OnePerLane() =>
        [.. Enumerable.Range(0, DrawBuffer.Lanes).Select(_ => new LevelHistogram())];

    /// <summary>The first of the two vectors of longs that hold a total for one vector of replicas.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Vector<long> Wide(int total, int half) =>
        ref Unsafe.As<long, Vector<long>>(ref _totals[total * DrawBuffer.Lanes + half * Vector<int>.Count]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddNode(int node, int half, in NodeBlock block)
    {
        Add(node, NodeTotal.Nonempty, half, block.Nonempty);
        Add(node, NodeTotal.Deliveries, half, block.Deliveries);
        Add(node, NodeTotal.Arrivals, half, block.Arrivals);
        Add(node, NodeTotal.StoreChange, half, block.StoreChange);
    }
}
