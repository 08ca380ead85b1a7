using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Policies;

/// <summary>
/// With no price, the two-node choice depends only on Q/W, where W is the age or the virtual queue. The sensor sends
/// while Q/W is below <see cref="SensorBelow"/>, and the data node once Q/W reaches <see cref="DataFrom"/>.
/// </summary>
internal readonly record struct DppBoundaries(double SensorBelow, double DataFrom)
{
    // Stands for infinity, and stays finite in single precision when multiplied by any W.
    private const double Never = 1e28;

    public static DppBoundaries For(Channel channel, double weight)
    {
        const double win = SensorScore.Win;
        double sensorAlone = weight * channel.P2Alone;
        double sensorTogether = weight * channel.P2Together;
        double sensorBeatsData = Ratio(sensorAlone, channel.P1Alone * win);
        double bothBeatsData = Ratio(sensorTogether, channel.P1Alone * win - channel.P1Together);
        double bothBeatsSensor =
            channel.P1Together > 0 ? Ratio(sensorAlone * win - sensorTogether, channel.P1Together) : Never;
        bool bothEverWin = bothBeatsSensor < bothBeatsData;
        return bothEverWin
            ? new(Math.Max(bothBeatsData, sensorBeatsData), bothBeatsSensor)
            : new(sensorBeatsData, sensorBeatsData);
    }

    /// <summary>The tests of <see cref="DppRegions"/> for narrow lanes, with the sensor's first.</summary>
    public NarrowRatios InNarrowLanes(int highestUrgency, double mostScale)
    {
        (float sensorBelow, float dataFrom) = ((float)SensorBelow, (float)DataFrom);
        return NarrowRatios.Shared((this, highestUrgency, mostScale), () =>
            NarrowRatios.Fit([w => sensorBelow * w, w => dataFrom * w], highestUrgency, mostScale)
        );
    }

    private static double Ratio(double gain, double cost) => gain > 0 ? Math.Clamp(gain / cost, 1 / Never, Never) : 0;
}

/// <summary>Picks the highest of the scores p1·Q + p2·weight·W with two comparisons of Q and W.</summary>
internal readonly struct DppRegions
{
    private readonly Vector<float> _sensorBelow;
    private readonly Vector<float> _dataFrom;

    public DppRegions(Channel channel, double weight)
    {
        DppBoundaries boundaries = DppBoundaries.For(channel, weight);
        _sensorBelow = new((float)boundaries.SensorBelow);
        _dataFrom = new((float)boundaries.DataFrom);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MaskPair Decide(in TwoNodeWide slot, Vector<int> urgency)
    {
        Vector<float> queue = Vector.ConvertToSingle(slot.Queue);
        Vector<float> w = Vector.ConvertToSingle(urgency);

        // Beside a sensor with no energy the data node's boundary is 0.
        Mask data = new(Vector.GreaterThanOrEqual(queue, slot.HasEnergy.Keep(_dataFrom) * w));
        Mask sensor = Mask.Greater(_sensorBelow * w, queue);
        return new(data, sensor);
    }
}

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
