using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// When each update in a first-come queue arrived, for one vector of replicas. A word has a bit for each of 32 slots,
/// set while that slot's update waits. The newest word and the oldest are vectors, and only those between them are
/// kept lane by lane, so a short queue never leaves the vector code.
/// </summary>
/// <param name="room">The most updates that are let in.</param>
/// <param name="times">By lane.</param>
internal sealed class WaitingLine(int? room, ArrivalTimes[] times)
{
    private const int MantissaBits = 23;
    private const int ExponentBias = 127;

    /// <summary>The block's slots that began with an update waiting.</summary>
    public Vector<int> Nonempty;

    private readonly int _room = room ?? int.MaxValue;
    private Vector<int> _newest;
    private Vector<int> _oldest;
    private Vector<int> _oldestSince;
    private Vector<int> _hasBetween;
    private ArrivalTimes.Chain[]? _between;

    // The slot in which the next arrival has a wait of 0.
    private int _now;

    /// <summary>1 where a replica has had no room for an update's time.</summary>
    public Vector<int> LostTimes { get; private set; }

    /// <summary>Ends a slot. The oldest update leaves unless it <paramref name="stays"/>.</summary>
    /// <returns>Where an update is then held.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Advance(ref Vector<int> queue, ref Vector<int> wait, Vector<int> stays, Vector<int> arrived)
    {
        int now = _now++;
        int place = now & (ArrivalTimes.SlotsPerWord - 1);
        Vector<int> held = Vector.GreaterThan(queue, Vector<int>.Zero);
        Vector<int> leaves = Vector.AndNot(held, stays);
        Vector<int> enters = arrived & Vector.GreaterThan(new Vector<int>(_room), queue + leaves);
        Nonempty -= held;
        queue += leaves - enters;

        // Taking 1 from a word clears its lowest bit.
        _newest &= _newest + (leaves & Vector.Equals(_oldest, Vector<int>.Zero));
        _newest |= enters & new Vector<int>(1 << place);
        _oldest &= _oldest + leaves;
        if ((Vector.Equals(_oldest, Vector<int>.Zero) & _hasBetween) != Vector<int>.Zero)
            TakeOldest(newestSince: now - place);

        Vector<int> isInNewest = Vector.Equals(_oldest, Vector<int>.Zero);
        Vector<int> word = _oldest | (isInNewest & _newest);
        Vector<int> sinceWord = Vector.ConditionalSelect(isInNewest, new(place), new Vector<int>(now) - _oldestSince);
        held = Vector.GreaterThan(queue, Vector<int>.Zero);
        wait = (sinceWord - PlaceOfLowestBit(word)) & held;
        if (place == ArrivalTimes.SlotsPerWord - 1)
            CloseNewest(since: now - place);
        return held;
    }

    /// <summary>It is the exponent of that bit's value as a float.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> PlaceOfLowestBit(Vector<int> word) =>
        (Vector.AsVectorInt32(Vector.Abs(Vector.ConvertToSingle(word & -word))) >> MantissaBits)
        - new Vector<int>(ExponentBias);

    private static ref int Lane(ref Vector<int> vector, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Vector<int>, int>(ref vector), lane);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void CloseNewest(int since)
    {
        Vector<int> becomesOldest = Vector.Equals(_oldest, Vector<int>.Zero);
        Vector<int> between = Vector.AndNot(_newest, becomesOldest);
        _oldest |= becomesOldest & _newest;
        _oldestSince = Vector.ConditionalSelect(becomesOldest, new(since), _oldestSince);
        _newest = default;
        if (between == Vector<int>.Zero)
            return;

        _between ??= new ArrivalTimes.Chain[Vector<int>.Count];
        _hasBetween |= ~Vector.Equals(between, Vector<int>.Zero);
        for (int lane = 0; lane < _between.Length; lane++)
        {
            if (between[lane] != 0 && !times[lane].TryAppend(ref _between[lane], since, between[lane]))
                LostTimes = LostTimes.WithElement(lane, 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void TakeOldest(int newestSince)
    {
        Vector<int> isDue = Vector.Equals(_oldest, Vector<int>.Zero) & _hasBetween;
        for (int lane = 0; lane < _between!.Length; lane++)
        {
            if (isDue[lane] == 0)
                continue;
            (Lane(ref _oldestSince, lane), Lane(ref _oldest, lane)) = times[lane]
                .TakeFirst(ref _between[lane], newestSince);
            Lane(ref _hasBetween, lane) = _between[lane].IsEmpty ? 0 : -1;
        }
    }
}
