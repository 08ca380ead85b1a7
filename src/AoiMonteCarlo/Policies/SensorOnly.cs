using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Policies;

/// <summary>
/// A drift-plus-penalty policy where the data node can never succeed. Its score then ties with idling, so it stays
/// silent. Handling that here keeps a test out of every other point's slot loop.
/// </summary>
internal struct SensorOnly<TPolicy>(TPolicy policy) : ITwoNodePolicy, IVirtualQueue
    where TPolicy : struct, ITwoNodePolicy
{
    private TPolicy _policy = policy;

    public readonly double? FirstLane => (_policy as IVirtualQueue)?.FirstLane;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MaskPair Decide(in TwoNodeWide slot) => new(Mask.None, _policy.Decide(in slot).Sensor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(MaskPair sent, MaskPair delivered) => _policy.Observe(sent, delivered);
}
