namespace AoiMonteCarlo.Language;

/// <summary>What a formula may give where a probability is needed.</summary>
internal static class Probability
{
    /// <summary>
    /// A value such as 0.2 + 0.8*i/n may miss the end of its range by this, and then counts as that end.
    /// </summary>
    public const double Rounding = 1e-12;

    public static Interval Range => new(-Rounding, 1 + Rounding);

    /// <summary>The end, for a value that is past it only by rounding.</summary>
    public static double AtMost(double end, double value) => value > end && value <= end + Rounding ? end : value;
}
