using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Policies;

/// <summary>pra in a network: each node sends with its own q, and a sensor only once its age reaches its threshold.</summary>
internal readonly struct NetworkRandomAccess(NetworkSetup setup) : INetworkPolicy
{
    private readonly (Coin Coin, int SilentUpTo)[] _nodes =
    [
        .. setup.Nodes.Select(node =>
            (setup.NewCoin(node.SendProbability), node.IsSensor ? node.AgeThreshold - 1 : -1)
        ),
    ];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Decide(in NetworkWide slot, Span<Mask> send)
    {
        for (int i = 0; i < send.Length; i++)
            send[i] = slot.Toss(_nodes[i].Coin) & Mask.Greater(slot.Age(i), new Vector<int>(_nodes[i].SilentUpTo));
    }

    public void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered) { }
}
