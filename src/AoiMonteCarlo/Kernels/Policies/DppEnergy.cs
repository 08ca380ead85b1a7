using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Kernels.Policies;

/// <summary>
/// dpp-energy: the choice with the highest p1·Q + V·p2·A − u2·price(B). The sensor sends when its gain, less what the
/// data node loses, is above the price. All is divided by the price's slope, which leaves the price as max(free − B, 0).
/// </summary>
internal readonly struct DppEnergy : ITwoNodePolicy
{
    private const double Win = 1 + PolicySettings.TieTolerance;

    private readonly Vector<float> _gainAlone, _gainTogether, _lossAlone, _lossTogether, _dataAbove, _freeFrom;

    public DppEnergy(TwoNodeSetup setup)
    {
        double v = setup.Settings.V;
        EnergyPrice price = EnergyPrice.For(v, setup.Delta, setup.BatteryCapacity);
        _gainAlone = new((float)(v * setup.P2Alone / Win / price.Slope));
        _gainTogether = new((float)(v * setup.P2Together / Win / price.Slope));
        _lossAlone = new((float)(-setup.P1Alone / price.Slope));
        _lossTogether = new((float)((setup.P1Together / Win - setup.P1Alone) / price.Slope));
        _dataAbove = new(setup.P1Together > 0 ? (float)(v * (setup.P2Alone * Win - setup.P2Together) / setup.P1Together) : float.PositiveInfinity);
        _freeFrom = new((float)price.FreeFrom);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MaskPair Decide(in TwoNodeWide slot)
    {
        Vector<float> queue = Vector.ConvertToSingle(slot.Queue), age = Vector.ConvertToSingle(slot.Age);
        Vector<float> price = Vector.MaxNative(_freeFrom - Vector.ConvertToSingle(slot.Battery), Vector<float>.Zero);
        Vector<float> alone = Vector.FusedMultiplyAdd(_gainAlone, age, _lossAlone * queue);
        Vector<float> together = Vector.FusedMultiplyAdd(_gainTogether, age, _lossTogether * queue);
        Mask sensor = Mask.Greater(Vector.MaxNative(alone, together), price);
        Mask dataWouldYield = new(Vector.LessThanOrEqual(queue, _dataAbove * age) & slot.HasEnergy.Bits);
        return new(!(dataWouldYield & sensor), sensor);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(MaskPair sent, MaskPair delivered)
    {
    }
}
