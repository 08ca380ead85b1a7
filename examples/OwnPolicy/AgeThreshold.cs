using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo;

namespace OwnPolicy;

/// <summary>The sensor sends alone once the age reaches a threshold, unless the queue is long.</summary>
internal readonly struct AgeThreshold(TwoNodeSetup setup) : ITwoNodePolicy
{
    private readonly Vector<int> _waitUpTo = new((int)setup["threshold"] - 1);
    private readonly Vector<int> _longQueue = new((int)setup["long-queue"]);

    public static Policy Policy { get; } =
        Policy.ForTwoNodes("age-threshold", setup => new AgeThreshold(setup), ("threshold", 3), ("long-queue", 50));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MaskPair Decide(in TwoNodeWide slot)
    {
        Mask sensor = slot.HasEnergy & Mask.Greater(slot.Age, _waitUpTo) & Mask.Greater(_longQueue, slot.Queue);
        return new(data: !sensor, sensor);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(MaskPair sent, MaskPair delivered) { }
}
