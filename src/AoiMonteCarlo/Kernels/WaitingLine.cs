using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// When each update in a first-come queue arrived, for one vector of replicas. A word has a bit for each of 32 slots,
/// set while that slot's update waits. The newest word and the oldest are vectors, and only those between them are
/// in the <see cref="LongLines"/>, so a short queue never leaves the vector code.
/// </summary>
/// <param name="room">The most updates that are let in.</param>
/// <param name="node">The sensor's place.</param>
internal struct WaitingLine(int? room, int node)
{
    private const int MantissaBits = 23;
    private const int ExponentBias = 127;

    private readonly int _room = room ?? int.MaxValue;
    private readonly int _node = node;

    // The slot in which the next arrival has a wait of 0.
    private int _now;

    /// <summary>The block's slots that began with an update waiting.</summary>
    public Vector<int> Nonempty;
    private Vector<int> _newest;
    private Vector<int> _oldest;
    private Vector<int> _oldestSince;
    private Vector<int> _hasBetween;

    /// <summary>Ends a slot. The oldest update leaves unless it <paramref name="stays"/>.</summary>
    /// <returns>Where an update is then held.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Advance(
        ref Vector<int> queue,
        ref Vector<int> wait,
        Vector<int> stays,
        Vector<int> arrived,
        LongLines lines
    )
    {
        int now = _now++;
        int place = now & (ArrivalTimes.SlotsPerWord - 1);
        Vector<int> held = Vector.GreaterThan(queue, Vector<int>.Zero);
        Vector<int> leaves = Vector.AndNot(held, stays);
        Vector<int> enters = arrived & Vector.GreaterThan(new Vector<int>(_room), queue + leaves);
        Nonempty -= held;
        queue += leaves - enters;

        // Taking 1 from a word clears its lowest bit.
        Vector<int> newest = _newest & (_newest + (leaves & Vector.Equals(_oldest, Vector<int>.Zero)));
        _newest = newest | (enters & new Vector<int>(1 << place));
        _oldest &= _oldest + leaves;
        if ((Vector.Equals(_oldest, Vector<int>.Zero) & _hasBetween) != Vector<int>.Zero)
            TakeOldest(newestSince: now - place, lines);

        Vector<int> isInNewest = Vector.Equals(_oldest, Vector<int>.Zero);
        Vector<int> word = _oldest | (isInNewest & _newest);
        Vector<int> sinceWord = Vector.ConditionalSelect(isInNewest, new(place), new Vector<int>(now) - _oldestSince);
        wait = (sinceWord - PlaceOfLowestBit(word)) & Vector.GreaterThan(queue, Vector<int>.Zero);
        if (place == ArrivalTimes.SlotsPerWord - 1)
            CloseNewest(since: now - place, lines);
        return Vector.GreaterThan(queue, Vector<int>.Zero);
    }

    /// <summary>It is the exponent of that bit's value as a float.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> PlaceOfLowestBit(Vector<int> word) =>
        (Vector.AsVectorInt32(Vector.Abs(Vector.ConvertToSingle(word & -word))) >> MantissaBits)
        - new Vector<int>(ExponentBias);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void CloseNewest(int since, LongLines lines)
    {
        Vector<int> becomesOldest = Vector.Equals(_oldest, Vector<int>.Zero);
        Vector<int> between = Vector.AndNot(_newest, becomesOldest);
        _oldest |= becomesOldest & _newest;
        _oldestSince = Vector.ConditionalSelect(becomesOldest, new(since), _oldestSince);
        _newest = default;
        _hasBetween |= ~Vector.Equals(between, Vector<int>.Zero);
        if (between != Vector<int>.Zero)
            lines.Append(_node, since, between);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeOldest(int newestSince, LongLines lines) =>
        lines.TakeOldest(_node, newestSince, ref _oldest, ref _oldestSince, ref _hasBetween);
}
