using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Policies;

/// <summary>Picks the highest of the scores p1·Q + p2·weight·W with two comparisons of Q and W.</summary>
internal readonly struct DppRegions
{
    private readonly Vector<float> _sensorBelow,
        _dataFrom;

    public DppRegions(Channel channel, double weight)
    {
        DppBoundaries boundaries = DppBoundaries.For(channel, weight);
        _sensorBelow = new((float)boundaries.SensorBelow);
        _dataFrom = new((float)boundaries.DataFrom);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MaskPair Decide(in TwoNodeWide slot, Vector<int> urgency)
    {
        Vector<float> queue = Vector.ConvertToSingle(slot.Queue),
            w = Vector.ConvertToSingle(urgency);
        return new(
            new(Vector.GreaterThanOrEqual(queue, slot.HasEnergy.Keep(_dataFrom) * w)),
            Mask.Greater(_sensorBelow * w, queue)
        );
    }
}
