using AoiMonteCarlo.Findings;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Judges whether a variable has forgotten its start. Its two starts may be the same, so that they agree tells nothing.
/// Every test fails on NaN, which the squares of a huge variable give.
/// </summary>
internal static class VariableCheck
{
    // In a pilot's window each replica must see much of a variable's range, and two windows much the same values.
    private const double MostBetweenInPilot = 0.5;
    private const double MostShiftInPilot = 1.0 / 16;

    // A pilot waits for this many of a coin's rare tosses in each replica.
    private const double TossesInPilot = 2;

    // The square of the head's shift from the whole, as a share of the variance. Steady growth gives 2.6.
    private const double MostShift = 0.25;
    private const double ErrorsOfShift = 4;

    // From this share of the variance on, the replicas' means no longer tell how slow a variable is.
    private const double Frozen = 0.4;

    // What is left of the start may move a mean by this many standard errors.
    private const double BiasAllowed = 0.5;

    // Fewer rare tosses, over all replicas, say too little about what follows one.
    private const double LeastTosses = 30;

    /// <summary>Whether a pilot need not wait longer for a variable.</summary>
    public static bool HasMixed(WatchedVariable variable, PilotWindows windows, long now, long limit)
    {
        double needed = TossesInPilot * variable.SlotsPerRareToss;
        if (now < needed && needed <= limit)
            return false;

        Wandering seen = Wandering.Of(variable, windows.Latest.Empty);
        double noise = variable.Noise(seen);
        return seen.BetweenReplicas <= MostBetweenInPilot * seen.Variance + noise
            && new[] { windows.Old.Empty, windows.Latest.Loaded }.All(other =>
                Square(Wandering.Of(variable, other).Mean - seen.Mean) <= MostShiftInPilot * seen.Variance + noise
            );
    }

    /// <summary>Why the measured slots cannot stand for the variable's long run, or null if they can.</summary>
    public static Diagnosis? Doubt(WatchedVariable variable, Measurement measurement, PilotVerdict? pilot)
    {
        RunSize size = measurement.Size;
        Wandering seen = Wandering.Of(variable, measurement.Whole);
        double noise = variable.Noise(seen);
        double head = Wandering.Of(variable, measurement.Head).Mean;
        double ofHead = Math.Min(seen.Variance, seen.BetweenReplicas * size.Slots / size.Head) / size.Replicas;
        if (!(Square(head - seen.Mean) <= MostShift * seen.Variance + Square(ErrorsOfShift) * ofHead + noise))
            return new(Check.VariableMoves, head, seen.Mean, variable.Name);

        double tosses = (double)size.Slots * size.Replicas / variable.SlotsPerRareToss;
        if (tosses < LeastTosses)
            return new(Check.RareToss, tosses, LeastTosses, variable.Name);

        if (seen.BetweenReplicas <= noise)
        {
            bool neverMoved = Square(seen.Mean - variable.Start(measurement.Loaded)) <= noise;
            return neverMoved && variable is { Watch.KeepsItself: true, HasUnknownChance: true }
                ? new(Check.NeverMoved, Detail: variable.Name)
                : null;
        }

        // A mean over many times a variable's memory τ has the share 2τ/slots of its variance.
        double share = Math.Min(seen.BetweenReplicas / seen.Variance, 1);
        double memory = share * size.Slots / 2;
        bool pilotSawItMix =
            pilot?.Settling == Settling.Agreed && size.Warmup >= pilot.Slot && size.Slots <= pilot.Slot;
        double bias = Math.Sqrt(share * size.Replicas) / 2 * Math.Exp(-size.Warmup / memory);
        bool isSlow = share > Frozen ? !pilotSawItMix : bias > BiasAllowed;
        return isSlow ? new(Check.SlowVariable, memory, Detail: variable.Name) : null;
    }

    private static double Square(double value) => value * value;
}
