using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Policies.Families;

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
        throw new ExperimentException(
            $"alpha-max is {alphaMax}, too fine beside v = {v}. "
                + $"Use a simple fraction, or a v below {alphaMax * Room / LeastInexactStep:G3}.",
            "alpha-max"
        );

        VirtualQueueScale With(int unit, bool exact) =>
            new(unit, (int)Math.Round(alphaMax * unit), (int)Math.Floor(v * unit + LimitRounding), exact);
    }

    public int Next(int units, bool delivered) =>
        Math.Max(units + (units <= Limit ? Step : 0) - (delivered ? Unit : 0), 0);
}

/// <summary><see cref="VirtualQueueScale.Next"/> for a vector of replicas.</summary>
internal struct VirtualQueueWide(VirtualQueueScale scale)
{
    private readonly Vector<int> _unit = new(scale.Unit);
    private readonly Vector<int> _step = new(scale.Step);
    private readonly Vector<int> _limit = new(scale.Limit);

    public Vector<int> Units { get; private set; }

    public readonly double FirstLane => (double)Units[0] / _unit[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update(Mask delivered)
    {
        Vector<int> grown = Units + Vector.AndNot(_step, Vector.GreaterThan(Units, _limit));
        Units = Vector.Max(grown - (_unit & delivered.Bits), Vector<int>.Zero);
    }
}
