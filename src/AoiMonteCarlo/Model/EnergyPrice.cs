namespace AoiMonteCarlo.Model;

/// <summary>What dpp-energy charges for a unit of energy: max(WhenEmpty − Slope·B, 0).</summary>
internal readonly record struct EnergyPrice(double WhenEmpty, double Slope)
{
    /// <summary>The charge from which energy is free.</summary>
    public double FreeFrom => WhenEmpty > 0 ? WhenEmpty / Slope : 0;

    public static EnergyPrice For(double v, double delta, int? capacity)
    {
        if (delta <= 0)
            return new(0, 1);

        // The cap keeps single-precision scores finite for absurdly rare energy.
        double whenEmpty = Math.Min(2 * v / delta, 1e30);
        if (capacity is not int units || units + 1 >= whenEmpty)
            return new(whenEmpty, 1);

        // A small battery overflows while it waits, so saving pays less the sooner the next unit comes.
        whenEmpty *= 1 - delta;
        return new(whenEmpty, whenEmpty > 0 ? whenEmpty / (units + 1) : 1);
    }

    public double At(double battery) => Math.Max(WhenEmpty - Slope * battery, 0);
}
