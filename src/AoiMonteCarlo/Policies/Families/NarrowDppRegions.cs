using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Policies;

/// <summary>
/// <see cref="DppRegions"/> in narrow lanes. It chooses no node whose store is empty. As a class it keeps its constants
/// in memory, and leaves the registers to the state and the sums.
/// </summary>
/// <typeparam name="TFractions">Whether the ratios are <see cref="NarrowRatios.AreFractions"/>.</typeparam>
internal sealed class NarrowDppRegions<TFractions>(NarrowRatios ratios)
    where TFractions : struct, ISwitch
{
    private readonly Vector<int> _sensorWhole = NarrowLanes.Of(ratios.Whole(0));
    private readonly Vector<int> _sensorFraction = NarrowLanes.Of(ratios.Fraction(0));
    private readonly Vector<int> _dataWhole = NarrowLanes.Of(ratios.Whole(1));
    private readonly Vector<int> _dataFraction = NarrowLanes.Of(ratios.Fraction(1));
    private readonly Vector<int> _mostScaled = NarrowLanes.Of(ratios.MostScaled);

    public Vector<int> Scale { get; } = NarrowLanes.Of(ratios.Scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Scaled(Vector<int> urgency) => NarrowRatios.Scaled(urgency, Scale, _mostScaled);

    /// <param name="slot">The state.</param>
    /// <param name="scaledUrgency">The age or the virtual queue, times the ratios' scale.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MaskPair Decide(in TwoNodeWide slot, Vector<int> scaledUrgency)
    {
        // A sensor with no energy has no urgency.
        Vector<int> urgency = scaledUrgency & slot.HasEnergy.Bits;
        Vector<int> waits = NarrowLanes.GreaterThan(urgency, Times(slot.Queue, _dataWhole, _dataFraction));
        Vector<int> sensor = NarrowLanes.GreaterThan(urgency, Times(slot.Queue, _sensorWhole, _sensorFraction));
        return new(new(Vector.AndNot(slot.HasPacket.Bits, waits)), new(sensor));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Times(Vector<int> queue, Vector<int> whole, Vector<int> fraction) =>
        TFractions.IsOn ? NarrowLanes.MultiplyHigh(queue, fraction) : NarrowRatios.Times(queue, whole, fraction);
}
