using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>A node sends when its coin shows heads, if its age is above a level. A data node's age is 0.</summary>
internal readonly record struct CoinRule(Coin Coin, int SilentUpTo = -1)
{
    /// <summary>In narrow lanes, <see cref="SilentUpTo"/> must fill both halves of its 32 bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Wish<TWidth>(Vector<int> heads, Vector<int> age)
        where TWidth : struct, ILaneWidth => heads & TWidth.GreaterThan(age, new(SilentUpTo));
}

/// <summary>A network's policy that has a <see cref="CoinRule"/> for each node, in wide lanes.</summary>
internal readonly struct CoinPolicy(CoinRule[] rules) : INetworkPolicy
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Decide(in NetworkWide slot, Span<Mask> send)
    {
        for (int i = 0; i < send.Length; i++)
            send[i] = new(rules[i].Wish<WideLanes>(slot.Toss(rules[i].Coin).Bits, slot.Age(i)));
    }

    public void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered) { }
}
