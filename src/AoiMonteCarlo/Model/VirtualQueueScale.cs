namespace AoiMonteCarlo.Model;

/// <summary>
/// The virtual queue Z of dpp-paoi in whole units of 1/<see cref="Unit"/>, so that it gathers no rounding error.
/// Z gains <see cref="Step"/> units a slot while it is at most <see cref="Limit"/>.
/// </summary>
internal readonly record struct VirtualQueueScale(int Unit, int Step, int Limit, bool IsExact)
{
    private const int LargestDenominator = 1000;
    private const double Room = 1 << 30;

    public static VirtualQueueScale For(double v, double alphaMax)
    {
        double finest = Math.Floor(Room / (v + alphaMax + 1));
        for (int unit = 1; unit <= Math.Min(LargestDenominator, finest); unit++)
        {
            if (Math.Abs(alphaMax * unit - Math.Round(alphaMax * unit)) <= 1e-9 * alphaMax * unit)
                return With(unit, exact: true);
        }

        if (alphaMax * finest < 1e3)
            throw new ExperimentException(
                $"alpha-max is {alphaMax}, too fine beside v = {v}. Use a simple fraction, or a v below {alphaMax * Room / 1e3:G3}.",
                "alpha-max"
            );
        return With((int)finest, exact: false);

        VirtualQueueScale With(int unit, bool exact) =>
            new(unit, (int)Math.Round(alphaMax * unit), (int)Math.Floor(v * unit + 1e-6), exact);
    }
}
