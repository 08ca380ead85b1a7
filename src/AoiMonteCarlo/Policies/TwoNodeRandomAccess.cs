using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Policies;

/// <summary>pra: each node sends with its own probability.</summary>
internal readonly struct TwoNodeRandomAccess(TwoNodeSetup setup) : ITwoNodePolicy
{
    private readonly Coin _data = setup.NewCoin(setup.Settings.Q1),
        _sensor = setup.NewCoin(setup.Settings.Q2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MaskPair Decide(in TwoNodeWide slot) => new(slot.Toss(_data), slot.Toss(_sensor));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(MaskPair sent, MaskPair delivered) { }
}
