using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Policies;

/// <summary>
/// A virtual queue, Z ← max(Z + α − b2, 0) with α = α_max while Z ≤ V. It is kept in whole units of
/// 1/<see cref="Unit"/>, so that it gathers no rounding error: it gains <see cref="Step"/> up to <see cref="Limit"/>.
/// </summary>
internal readonly record struct VirtualQueueScale(int Unit, int Step, int Limit, bool IsExact)
{
    // Covers every α_max that is typed with three decimals.
    private const int LargestDenominator = 1000;

    // The most units that Z may reach, which leaves a sum of two within 32 bits.
    private const double Room = 1 << 30;

    // A product within this share of a whole number is that number, but for the rounding of a decimal.
    private const double Rounding = 1e-9;

    // A step of fewer units would round α_max by more than 0.05%.
    private const double LeastInexactStep = 1e3;

    // Keeps a V that is a whole number of units from being rounded down to the one below.
    private const double LimitRounding = 1e-6;

    /// <summary>A queue that stays at 0.</summary>
    public static VirtualQueueScale Still => new(Unit: 1, Step: 0, Limit: 0, IsExact: true);

    /// <summary>The most units that it can hold.</summary>
    public int Highest => Limit + Step;

    /// <exception cref="ExperimentException">No scale is both fine enough and within 32 bits.</exception>
    public static VirtualQueueScale For(double v, double alphaMax)
    {
        double finest = Math.Floor(Room / (v + alphaMax + 1));
        for (int unit = 1; unit <= Math.Min(LargestDenominator, finest); unit++)
        {
            if (Math.Abs(alphaMax * unit - Math.Round(alphaMax * unit)) <= Rounding * alphaMax * unit)
                return With(unit, exact: true);
        }

        if (alphaMax * finest >= LeastInexactStep)
            return With((int)finest, exact: false);
        throw ExperimentException.About(
            "alpha-max",
            $"{alphaMax}, too fine beside v = {v}. "
                + $"Use a simple fraction, or a v below {alphaMax * Room / LeastInexactStep:G3}.",
            joint: " is "
        );

        VirtualQueueScale With(int unit, bool exact) =>
            new(unit, (int)Math.Round(alphaMax * unit), (int)Math.Floor(v * unit + LimitRounding), exact);
    }

    /// <summary>The same queue in units that are so many times smaller.</summary>
    public VirtualQueueScale Times(int factor) => new(Unit * factor, Step * factor, Limit * factor, IsExact);

    public int Next(int units, bool delivered) =>
        Math.Max(units + (units <= Limit ? Step : 0) - (delivered ? Unit : 0), 0);
}

/// <summary><see cref="VirtualQueueScale.Next"/> for a vector of replicas.</summary>
internal readonly struct VirtualQueueRule<TWidth>(VirtualQueueScale scale)
    where TWidth : struct, ILaneWidth
{
    private readonly Vector<int> _unit = TWidth.Of(scale.Unit);
    private readonly Vector<int> _step = TWidth.Of(scale.Step);
    private readonly Vector<int> _limit = TWidth.Of(scale.Limit);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Next(Vector<int> units, Mask delivered)
    {
        Vector<int> grown = TWidth.Add(units, Vector.AndNot(_step, TWidth.GreaterThan(units, _limit)));
        return TWidth.Max(TWidth.Subtract(grown, _unit & delivered.Bits), Vector<int>.Zero);
    }
}

/// <summary>A virtual queue in wide lanes.</summary>
internal struct VirtualQueueWide(VirtualQueueScale scale)
{
    public Vector<int> Units;

    private readonly VirtualQueueRule<WideLanes> _rule = new(scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update(Mask delivered) => Units = _rule.Next(Units, delivered);
}
