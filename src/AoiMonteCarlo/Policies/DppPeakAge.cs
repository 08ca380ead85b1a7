using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Policies;

/// <summary>dpp-paoi: the choice with the highest p1·Q + p2·Z.</summary>
internal struct DppPeakAge : ITwoNodePolicy, IVirtualQueue
{
    private readonly DppRegions _regions;
    private VirtualQueueWide _z;

    public DppPeakAge(TwoNodeSetup setup)
    {
        VirtualQueueScale scale = VirtualQueueScale.For(setup.Settings.V, setup.Settings.AlphaMax);
        _regions = new(setup.Model.Channel, 1.0 / scale.Unit);
        _z = new(scale);
    }

    public readonly double? FirstLane => _z.FirstLane;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly MaskPair Decide(in TwoNodeWide slot) => _regions.Decide(in slot, _z.Units);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(MaskPair sent, MaskPair delivered) => _z.Update(delivered.Sensor);
}
