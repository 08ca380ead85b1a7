using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AoiMonteCarlo.Policies;

/// <summary>Picks the nodes with the highest scores, in a time that is bounded for each node however many.</summary>
/// <param name="order">All nodes, in the order that breaks ties.</param>
/// <param name="win">A score must be this many times another to beat it.</param>
internal sealed class TopScores(int most, int[] order, float win)
{
    /// <summary>The score of a node that is not to send. No other score is negative.</summary>
    public const float Never = -1;

    // Keeping more leaders than this in order takes longer than a pass for each bit of a score.
    private const int MostLeaders = 16;

    private const MethodImplOptions Compiled = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private readonly Vector<int>[] _leaders = new Vector<int>[Math.Min(most, MostLeaders)];

    /// <summary>By node, to be set before each choice.</summary>
    public Vector<float>[] Scores { get; } = new Vector<float>[order.Length];

    // Floats that are not negative order as their bits do, and integers compare faster.
    private ReadOnlySpan<Vector<int>> Bits => MemoryMarshal.Cast<Vector<float>, Vector<int>>(Scores);

    [MethodImpl(Compiled)]
    public void Choose(Span<Mask> send)
    {
        Vector<float> last = Vector.AsVectorSingle(
            most >= order.Length ? default
            : most <= MostLeaders ? LastOfLeaders()
            : LastByBits()
        );
        Vector<float> clearAbove = last * win;
        Vector<float> tiedFrom = last / win;

        ReadOnlySpan<Vector<float>> scores = Scores;
        Vector<int> room = new(most);
        foreach (Vector<float> score in scores)
            room += Vector.GreaterThan(score, clearAbove);

        foreach (int node in order)
        {
            Vector<int> isClear = Vector.GreaterThan(scores[node], clearAbove);
            Vector<int> isTied = Vector.AndNot(Vector.GreaterThanOrEqual(scores[node], tiedFrom), isClear);
            send[node] = new(isClear | (isTied & Vector.GreaterThan(room, Vector<int>.Zero)));
            room += isTied;
        }
    }

    /// <summary>The lowest of the best scores, or 0 where too few nodes have one.</summary>
    [MethodImpl(Compiled)]
    private Vector<int> LastOfLeaders()
    {
        Span<Vector<int>> leaders = _leaders;
        leaders.Clear();
        foreach (Vector<int> score in Bits)
        {
            Vector<int> unplaced = score;
            foreach (ref Vector<int> leader in leaders)
                (leader, unplaced) = (Vector.Max(leader, unplaced), Vector.Min(leader, unplaced));
        }

        return leaders[^1];
    }

    /// <summary>The same, as the highest value that enough scores reach.</summary>
    [MethodImpl(Compiled)]
    private Vector<int> LastByBits()
    {
        Vector<int> last = default;
        for (int bit = 1 << 30; bit > 0; bit >>= 1)
        {
            Vector<int> justBelow = last + new Vector<int>(bit - 1);
            Vector<int> lacking = new(most);
            foreach (Vector<int> score in Bits)
                lacking += Vector.GreaterThan(score, justBelow);

            last |= Vector.AndNot(new Vector<int>(bit), Vector.GreaterThan(lacking, Vector<int>.Zero));
        }

        return last;
    }
}
