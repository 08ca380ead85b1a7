using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Policies;

/// <summary>
/// dpp-energy: the choice with the highest p1·Q + V·p2·A − u2·price(B). Each choice with the sensor is measured by its gain
/// over the data node alone, and all is divided by the price's slope, which leaves the price as max(free − B, 0).
/// </summary>
internal readonly struct DppEnergy : ITwoNodePolicy
{
    private const double Win = 1 + PolicySettings.TieTolerance;

    private readonly Vector<float> _gainAlone,
        _gainTogether,
        _lossAlone,
        _lossTogether,
        _freeFrom;

    public DppEnergy(TwoNodeSetup setup)
    {
        double v = setup.Settings.V;
        EnergyPrice price = EnergyPrice.For(v, setup.Delta, setup.BatteryCapacity);

        // Each sender more is handicapped by the tolerance, so ties go to fewer.
        _gainAlone = new((float)(v * setup.P2Alone / Win / price.Slope));
        _gainTogether = new((float)(v * setup.P2Together / (Win * Win) / price.Slope));
        _lossAlone = new((float)(-setup.P1Alone / price.Slope));
        _lossTogether = new((float)((setup.P1Together / (Win * Win) - setup.P1Alone) / price.Slope));
        _freeFrom = new((float)price.FreeFrom);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MaskPair Decide(in TwoNodeWide slot)
    {
        Vector<float> queue = Vector.ConvertToSingle(slot.Queue),
            age = Vector.ConvertToSingle(slot.Age);
        Vector<float> leastPrice = Vector.AndNot(
            new Vector<float>(float.PositiveInfinity),
            Vector.AsVectorSingle(slot.HasEnergy.Bits)
        );
        Vector<float> price = Vector.MaxNative(_freeFrom - Vector.ConvertToSingle(slot.Battery), leastPrice);
        Vector<float> alone = Vector.FusedMultiplyAdd(_gainAlone, age, _lossAlone * queue);
        Vector<float> together = Vector.FusedMultiplyAdd(_gainTogether, age, _lossTogether * queue);
        return new(
            new(Vector.LessThanOrEqual(alone, Vector.MaxNative(together, price))),
            Mask.Greater(Vector.MaxNative(alone, together), price)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(MaskPair sent, MaskPair delivered) { }
}
