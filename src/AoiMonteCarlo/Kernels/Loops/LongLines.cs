using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace AoiMonteCarlo.Kernels;

/// <summary>The words between the oldest and the newest of each <see cref="WaitingLine"/>, lane by lane.</summary>
/// <param name="lines">How many of its sensors have a line.</param>
internal sealed class LongLines(int nodes, int lines)
{
    private const MethodImplOptions Compiled = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private readonly ArrivalTimes[] _times =
    [
        .. Enumerable.Range(0, Vector<int>.Count).Select(_ => new ArrivalTimes(lines)),
    ];

    // Both are by node, and then by lane.
    private readonly ArrivalTimes.Chain[] _chains = new ArrivalTimes.Chain[lines > 0 ? nodes * Vector<int>.Count : 0];
    private readonly int[] _lostTimes = new int[lines > 0 ? nodes * Vector<int>.Count : 0];

    /// <summary>By node.</summary>
    public AlignedArray<WaitingLine> Ends { get; } = new(lines > 0 ? nodes : 0);

    /// <summary>1 where a line has had no room for an update's time.</summary>
    public Vector<int> LostTimes(int node) => new(_lostTimes, node * Vector<int>.Count);

    /// <summary>Adds a word in the lanes where it has any bit set.</summary>
    [MethodImpl(Compiled)]
    public void Append(int node, int since, Vector<int> words)
    {
        for (uint lanes = LanesOf(~Vector.Equals(words, Vector<int>.Zero)); lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            int chain = node * Vector<int>.Count + lane;
            if (!_times[lane].TryAppend(ref _chains[chain], since, words[lane]))
                _lostTimes[chain] = 1;
        }
    }

    /// <summary>Moves the next word up in the lanes whose oldest is spent.</summary>
    [MethodImpl(Compiled)]
    public void TakeOldest(
        int node,
        int newestSince,
        ref Vector<int> oldest,
        ref Vector<int> oldestSince,
        ref Vector<int> hasMore
    )
    {
        for (uint lanes = LanesOf(Vector.Equals(oldest, Vector<int>.Zero) & hasMore); lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            ref ArrivalTimes.Chain chain = ref _chains[node * Vector<int>.Count + lane];
            (int since, int bits) = _times[lane].TakeFirst(ref chain, newestSince);

            // A store to one lane would stall the load of the whole vector that follows it.
            Vector<int> here = Vector.Equals(Vector<int>.Indices, new Vector<int>(lane));
            oldest |= here & new Vector<int>(bits);
            oldestSince = Vector.ConditionalSelect(here, new(since), oldestSince);
            hasMore ^= here & new Vector<int>(chain.IsEmpty ? -1 : 0);
        }
    }

    /// <summary>A bit for each lane of a mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint LanesOf(Vector<int> mask) =>
        Vector<int>.Count == Vector512<int>.Count ? (uint)mask.AsVector512().ExtractMostSignificantBits()
        : Vector<int>.Count == Vector256<int>.Count ? mask.AsVector256().ExtractMostSignificantBits()
        : mask.AsVector128().ExtractMostSignificantBits();
}
