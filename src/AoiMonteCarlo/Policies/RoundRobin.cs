using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Policies;

/// <summary>round-robin: one node a slot, in turn, whether or not it can send.</summary>
internal struct RoundRobin : INetworkPolicy
{
    private int _turn;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Decide(in NetworkWide slot, Span<Mask> send)
    {
        send[_turn] = Mask.All;
        _turn = (_turn + 1) % send.Length;
    }

    public readonly void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered) { }
}
