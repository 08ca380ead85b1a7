using AoiMonteCarlo.Measures;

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

    // The head may meet a long cycle just where it averages right, so shorter stretches are compared too.
    private const int MarksCompared = 2;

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

        VarianceComponents seen = VarianceComponents.Of(variable, windows.Latest.Empty);
        double noise = variable.Noise(seen);
        bool isBetweenSteps = variable.Watch.IsRemainder && seen.Variance <= noise;
        return !isBetweenSteps
            && seen.BetweenReplicas <= MostBetweenInPilot * seen.Variance + noise
            && new[] { windows.Old.Empty, windows.Latest.Loaded }.All(other =>
                Square(VarianceComponents.Of(variable, other).Mean - seen.Mean)
                <= MostShiftInPilot * seen.Variance + noise
            );
    }

    /// <summary>Why the measured slots cannot stand for the variable's long run, or null if they can.</summary>
    public static Diagnosis? Doubt(WatchedVariable variable, Measurement measurement, PilotResult? pilot)
    {
        RunSize size = measurement.Size;
        VarianceComponents seen = VarianceComponents.Of(variable, measurement.Whole);
        double noise = variable.Noise(seen);
        foreach (Sample early in measurement.Checkpoints.TakeLast(MarksCompared).Prepend(measurement.Head))
        {
            double mean = VarianceComponents.Of(variable, early).Mean;
            double ofMean = Math.Min(seen.Variance, seen.BetweenReplicas * size.Slots / early.Slots) / early.Replicas;
            if (!(Square(mean - seen.Mean) <= MostShift * seen.Variance + Square(ErrorsOfShift) * ofMean + noise))
                return new(Reasons.DriftingVariable, mean, seen.Mean, variable.Name);
        }

        if (TooFewTosses(variable.SlotsPerRareToss, size, "the variable " + variable.Name) is Diagnosis tooFew)
            return tooFew;

        if (seen.BetweenReplicas <= noise)
        {
            bool standsStill = seen.Variance <= noise + Square(seen.Mean) * size.Slots * Sample.RoundingOfSum;
            bool isAtStart = Square(seen.Mean - variable.Start(measurement.Loaded)) <= noise;
            return standsStill && MightBeElsewhere(variable, isAtStart)
                ? new(Reasons.StuckVariable, Subject: variable.Name)
                : null;
        }

        // A mean over many times a variable's memory τ has the share 2τ/slots of its variance.
        double share = Math.Min(seen.BetweenReplicas / seen.Variance, 1);
        double memory = share * size.Slots / 2;
        bool pilotSawItMix =
            pilot?.Coupling == Coupling.Agreed && size.Warmup >= pilot.Slot && size.Slots <= pilot.Slot;
        double bias = Math.Sqrt(share * size.Replicas) / 2 * Math.Exp(-size.Warmup / memory);
        bool isSlow = share > Frozen ? !pilotSawItMix : bias > BiasAllowed;
        return isSlow ? new(Reasons.SlowVariable, memory, Subject: variable.Name) : null;
    }

    /// <summary>Null where the run expects enough of a coin's rarer side.</summary>
    public static Diagnosis? TooFewTosses(double slotsPerRareToss, RunSize size, string whose)
    {
        double tosses = (double)size.Slots * size.Replicas / slotsPerRareToss;
        return tosses < LeastTosses ? new(Reasons.RareCoin, tosses, LeastTosses, whose) : null;
    }

    /// <summary>
    /// For a variable that stood still. A remainder's counter goes on, and a draw that settled a variable for good may
    /// settle it otherwise. Only a yes or no that has left its start has nowhere else to go.
    /// </summary>
    private static bool MightBeElsewhere(WatchedVariable variable, bool isAtStart)
    {
        bool chanceMatters = variable.HasUnknownChance || (!isAtStart && variable.SlotsPerRareToss > 0);
        return variable.Watch.IsRemainder
            || (variable.Watch.KeepsItself && chanceMatters && (isAtStart || !variable.IsYesOrNo));
    }

    private static double Square(double value) => value * value;
}
