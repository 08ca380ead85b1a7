namespace AoiMonteCarlo.Model;

/// <summary>
/// The time from one update to the next under two age thresholds: the sensor waits, then sends beside the data node,
/// then sends alone. All counts are expected slots per cycle.
/// </summary>
internal readonly record struct ThresholdCycle(double Waiting, double Together, Channel Channel)
{
    // A share under this is what rounding leaves of none.
    private const double Nothing = 1e-14;

    /// <summary>Each cycle has exactly one success, which fixes the slots spent sending alone.</summary>
    public double Alone => Math.Max(1 - Channel.P2Together * Together, 0) / Channel.P2Alone;

    public double Length => Waiting + Together + Alone;

    public double Energy => Together + Alone;

    /// <summary>Packets that the data node could have delivered had the sensor kept quiet.</summary>
    public double LostService => Channel.Interference * Together + Channel.P1Alone * Alone;

    /// <summary>A threshold between two ages is a random choice between them.</summary>
    public double MeanAge()
    {
        double whole = Math.Floor(Waiting);
        double late = Waiting - whole;
        double p = Channel.P2Together;

        // At the age after the last whole wait, a share still waits, and the rest sends in the first way that is left.
        double first = Math.Min(Together, 1 - late);
        double rest = Together - first;
        double alive = 1 - p * first - Channel.P2Alone * (1 - late - first);
        double age = whole + 1;
        double sum = age * (age + 1) / 2;
        if (rest > 0)
        {
            // Whole ages of sending together, while the share not yet delivered falls geometrically.
            double ratio = 1 - p;
            double target = alive - p * rest;
            if (target <= Nothing)
                return (sum + Geometric(alive, age, p)) / Length;
            double steps = ratio > 0 ? Math.Floor(Math.Log(target / alive) / double.LogP1(-p)) : 0;
            double after = alive * Math.Pow(ratio, steps);
            sum += Geometric(alive, age, p) - Geometric(after, age + steps, p) + after * (age + steps + 1);
            age += steps + 1;
            alive = target - Channel.P2Alone * (after - (after - target) / p);
        }

        return (sum + Geometric(alive, age, Channel.P2Alone)) / Length;
    }

    /// <summary>The summed ages of a share that is past an age and succeeds with p in every later slot.</summary>
    private static double Geometric(double alive, double age, double p) => alive * (age + 1 / p) / p;
}
