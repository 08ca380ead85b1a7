using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Kernels;

/// <summary>A node sends when its coin shows heads, if its age is above a level. A data node's age is 0.</summary>
internal readonly record struct CoinRule(Coin Coin, int SilentUpTo = -1);

/// <summary>A network's policy that has a <see cref="CoinRule"/> for each node, in wide lanes.</summary>
internal readonly struct CoinPolicy(CoinRule[] rules) : INetworkPolicy
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Decide(in NetworkWide slot, Span<Mask> send)
    {
        for (int i = 0; i < send.Length; i++)
            send[i] = slot.Toss(rules[i].Coin) & Mask.Greater(slot.Age(i), new Vector<int>(rules[i].SilentUpTo));
    }

    public void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered) { }
}
