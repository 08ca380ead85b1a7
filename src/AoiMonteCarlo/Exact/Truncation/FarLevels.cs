namespace AoiMonteCarlo.Exact;

/// <summary>
/// Other far levels for the parts that grow for ever. A value in the limit is the same at all of them.
/// </summary>
internal static class FarLevels
{
    // An odd level, so that it differs from the first in more than its size.
    private const double Furthest = 2 * Cutoffs.Far + 1;

    // A part that grows more slowly than this share of the fastest is still put above every threshold.
    private const double LeastShare = 1e-3;

    public static Cutoffs Further(Cutoffs cutoffs) => At(cutoffs, _ => Furthest);

    /// <summary>
    /// Where several parts grow, they are far in proportion to their drifts, and chance puts parts of equal drift in
    /// either order.
    /// </summary>
    public static Cutoffs[] Apart(TruncatedChain chain)
    {
        int[] far = chain.Drifts.Parts;
        if (far.Length < 2 || Array.TrueForAll(far, part => chain.Space.UnreadBatteryFrom(part) is not null))
            return [];
        double fastest = Math.Max(far.Max(chain.Drifts.Of), double.Epsilon);
        double parts = chain.States.Width;
        return
        [
            At(chain.Cutoffs, part => Furthest * Math.Clamp(chain.Drifts.Of(part) / fastest, LeastShare, 1)),
            At(chain.Cutoffs, part => Cutoffs.Far * (1 + part / parts)),
            At(chain.Cutoffs, part => Cutoffs.Far * (2 - part / parts)),
        ];
    }

    private static Cutoffs At(Cutoffs cutoffs, Func<int, double> level) =>
        cutoffs with
        {
            FarLevels = [.. cutoffs.Levels.Select((_, part) => Math.Round(level(part)))],
        };
}
