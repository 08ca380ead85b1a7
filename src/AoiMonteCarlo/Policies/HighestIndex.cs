using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Policies;

/// <summary>The charged sensor with the highest A·(square·A + linear) sends. Ties go to the first.</summary>
internal readonly struct HighestIndex(NetworkSetup setup, Func<NetworkNode, (double Square, double Linear)> index)
    : INetworkPolicy
{
    private readonly (float Square, float Linear)[] _indices =
    [
        .. setup.Nodes.Select(index).Select(terms => ((float)terms.Square, (float)terms.Linear)),
    ];

    public static HighestIndex MaxAge(NetworkSetup setup) => new(setup, _ => (0, 1));

    public static HighestIndex MaxWeight(NetworkSetup setup) =>
        new(setup, node => (0, Math.Sqrt(node.Weight * node.SuccessAlone)));

    /// <summary>w·p·A·(A + 2/p − 1), multiplied out so that p may be 0.</summary>
    public static HighestIndex Whittle(NetworkSetup setup) =>
        new(setup, node => (node.Weight * node.SuccessAlone, node.Weight * (2 - node.SuccessAlone)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Decide(in NetworkWide slot, Span<Mask> send)
    {
        // Non-negative floats order as their bits do, and integer comparisons are quicker. An empty sensor scores −1.
        ReadOnlySpan<(float Square, float Linear)> indices = _indices;
        Vector<int> best = Vector<int>.AllBitsSet;
        for (int i = 0; i < indices.Length; i++)
        {
            Vector<float> age = Vector.ConvertToSingle(slot.Age(i));
            Vector<int> score =
                Vector.AsVectorInt32(age * (age * indices[i].Square + new Vector<float>(indices[i].Linear)))
                | ~slot.CanSend(i).Bits;
            send[i] = Mask.Greater(score, best);
            best = Vector.Max(best, score);
        }

        // The winner is the last sensor that took the lead.
        Mask later = Mask.None;
        for (int i = send.Length - 1; i >= 0; i--)
        {
            Mask led = send[i];
            send[i] = led & !later;
            later |= led;
        }
    }

    public void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered) { }
}
