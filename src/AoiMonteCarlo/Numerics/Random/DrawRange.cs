namespace AoiMonteCarlo.Numerics;

/// <summary>
/// An event: a 32-bit draw falls among <see cref="Width"/> values from <see cref="From"/>, wrapping round.
/// The resolution is 2⁻³², and probabilities 0 and 1 are exact.
/// </summary>
internal readonly record struct DrawRange(uint From, long Width)
{
    private const long All = 1L << 32;

    public bool IsNever => Width == 0;

    public bool IsAlways => Width == All;

    /// <summary>
    /// Draws are compared as signed numbers, which every instruction set can do, so ranges count from the lowest.
    /// </summary>
    public int Bound => (int)(Width + int.MinValue);

    public static DrawRange WithProbability(double probability) => new(0, Scale(probability));

    public static DrawRange Between(double from, double to) => new((uint)Scale(from), Scale(to) - Scale(from));

    public static long Scale(double probability) => (long)Math.Round(Math.Clamp(probability, 0, 1) * All);
}
