using System.Numerics;

namespace AoiMonteCarlo.Policies;

/// <summary>
/// What a sensor adds to a drift-plus-penalty score by sending: its chance of success times its urgency, less a price.
/// A policy states this once, and its network kernel and its chain follow from it.
/// </summary>
/// <param name="V">The urgency is V times the age, unless there is a <see cref="VirtualQueue"/>.</param>
internal readonly record struct SensorScore(double V)
{
    /// <summary>A score must be this many times another to beat it. Single precision blurs anything closer.</summary>
    public const double Win = 1 + 1e-6;

    public VirtualQueueScale? VirtualQueue { get; init; }

    /// <summary>Null where the policy does not look at the charge.</summary>
    public EnergyPrice? Price { get; init; }

    /// <summary>Where δ follows the state, this takes the place of <see cref="Price"/> in the decision.</summary>
    public SlotPrice? PriceInSlot { get; init; }

    /// <summary>The charge below which the sensor saves energy.</summary>
    public double Reserve => Price?.FreeFrom ?? 0;
}

/// <summary>What a unit of energy costs in each replica, from this slot's δ and the charge.</summary>
internal delegate Vector<float> SlotPrice(Vector<float> delta, Vector<float> battery);

/// <summary>What a unit of energy costs at a charge B: max(WhenEmpty − Slope·B, 0).</summary>
internal readonly record struct EnergyPrice(double WhenEmpty, double Slope)
{
    public static EnergyPrice Free => new(0, 1);

    /// <summary>The charge from which energy is free.</summary>
    public double FreeFrom => WhenEmpty > 0 ? WhenEmpty / Slope : 0;

    public double At(double battery) => Math.Max(WhenEmpty - Slope * battery, 0);
}
