using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Policies;

/// <summary>dpp-aoi: the choice with the highest p1·Q + V·p2·A.</summary>
internal readonly struct DppAge(TwoNodeSetup setup) : ITwoNodePolicy
{
    private readonly DppRegions _regions = new(setup.Model.Channel, setup.Settings.V);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MaskPair Decide(in TwoNodeWide slot) => _regions.Decide(in slot, slot.Age);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(MaskPair sent, MaskPair delivered) { }
}
