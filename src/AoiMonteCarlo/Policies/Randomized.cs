using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Policies;

/// <summary>randomized: one node a slot, drawn by each node's share, whether or not it can send.</summary>
internal readonly struct Randomized(NetworkSetup setup) : INetworkPolicy
{
    private readonly Coin[] _coins = setup.NewLottery(setup.Nodes.Select(node => node.Share));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Decide(in NetworkWide slot, Span<Mask> send)
    {
        for (int i = 0; i < send.Length; i++)
            send[i] = slot.Toss(_coins[i]);
    }

    public void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered) { }
}
