using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// When each update in a first-come queue arrived, for one vector of replicas. A word has a bit for each of 32 slots,
/// set while that slot's update waits. The newest word and the oldest are vectors, and only those between them are
/// in the <see cref="LongLines"/>, so a short queue never leaves the vector code.
/// </summary>
internal struct WaitingLine
{
    private const int MantissaBits = 23;
    private const int ExponentBias = 127;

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
        ref LineClock clock,
        ref Vector<int> queue,
        ref Vector<int> wait,
        Vector<int> stays,
        Vector<int> arrived,
        LongLines lines
    )
    {
        int now = clock.Now++;
        int place = now & (ArrivalTimes.SlotsPerWord - 1);
        Vector<int> held = Vector.GreaterThan(queue, Vector<int>.Zero);
        Vector<int> leaves = Vector.AndNot(held, stays);
        Vector<int> enters = arrived & Vector.GreaterThan(new Vector<int>(clock.Room), queue + leaves);
        Nonempty -= held;
        queue += leaves - enters;

        // Taking 1 from a word clears its lowest bit.
        Vector<int> newest = _newest & (_newest + (leaves & Vector.Equals(_oldest, Vector<int>.Zero)));
        _newest = newest | (enters & new Vector<int>(1 << place));
        _oldest &= _oldest + leaves;
        if ((Vector.Equals(_oldest, Vector<int>.Zero) & _hasBetween) != Vector<int>.Zero)
            lines.TakeOldest(clock.Node, newestSince: now - place, ref _oldest, ref _oldestSince, ref _hasBetween);

        Vector<int> isInNewest = Vector.Equals(_oldest, Vector<int>.Zero);
        Vector<int> word = _oldest | (isInNewest & _newest);
        Vector<int> sinceWord = Vector.ConditionalSelect(isInNewest, new(place), new Vector<int>(now) - _oldestSince);
        wait = (sinceWord - PlaceOfLowestBit(word)) & Vector.GreaterThan(queue, Vector<int>.Zero);
        if (place == ArrivalTimes.SlotsPerWord - 1)
            CloseNewest(clock.Node, since: now - place, lines);
        return Vector.GreaterThan(queue, Vector<int>.Zero);
    }

    /// <summary>It is the exponent of that bit's value as a float.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> PlaceOfLowestBit(Vector<int> word) =>
        (Vector.AsVectorInt32(Vector.Abs(Vector.ConvertToSingle(word & -word))) >> MantissaBits)
        - new Vector<int>(ExponentBias);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void CloseNewest(int node, int since, LongLines lines)
    {
        Vector<int> becomesOldest = Vector.Equals(_oldest, Vector<int>.Zero);
        Vector<int> between = Vector.AndNot(_newest, becomesOldest);
        _oldest |= becomesOldest & _newest;
        _oldestSince = Vector.ConditionalSelect(becomesOldest, new(since), _oldestSince);
        _newest = default;
        _hasBetween |= ~Vector.Equals(between, Vector<int>.Zero);
        if (between != Vector<int>.Zero)
            lines.Append(node, since, between);
    }
}

/// <summary>The scalars of a <see cref="WaitingLine"/>, which stand apart so that it is whole vectors.</summary>
/// <param name="Node">The sensor's place.</param>
/// <param name="Room">The most updates that are let in.</param>
internal record struct LineClock(int Node, int Room)
{
    /// <summary>The slot in which the next arrival has a wait of 0.</summary>
    public int Now;
}
