using AoiMonteCarlo.Measures;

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

    // A value this small, which falls to this share at twice the far level, tends to 0.
    private const double Vanishing = 1e-4;
    private const double VanishingShare = 0.75;

    // Even the logarithm of a logarithm rises by more than this at twice the far level. Less may be the way to a limit.
    private const double Rising = 1.005;

    /// <summary>What remains of the findings of a chain with parts at the far level, once others were tried.</summary>
    public static Finding[] Confirm(Finding[] findings, TruncatedChain near, Func<Cutoffs, TruncatedChain> solve)
    {
        try
        {
            if (findings.Any(finding => finding.Status == Status.Ok))
            {
                TruncatedChain further = solve(Further(near.Cutoffs));
                findings = Array.ConvertAll(findings, finding => HeldToFurther(finding, near, further));
            }

            foreach (TruncatedChain apart in Apart(near).Select(solve))
                findings = Array.ConvertAll(findings, finding => HeldToApart(finding, near, apart));
            return findings;
        }
        catch (ChainTooLargeException problem)
        {
            return Array.ConvertAll(findings, finding =>
                finding.Status == Status.Invalid ? finding : near.Drifts.Unsolved(finding.Metric, problem.Message)
            );
        }
    }

    public static Cutoffs Further(Cutoffs cutoffs) => At(cutoffs, _ => Furthest);

    /// <summary>
    /// Where several parts grow, they are far in proportion to their drifts, and chance puts parts of equal drift in
    /// either order.
    /// </summary>
    private static Cutoffs[] Apart(TruncatedChain chain)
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

    private static Finding HeldToFurther(Finding finding, TruncatedChain near, TruncatedChain further)
    {
        Metric metric = finding.Metric;
        if (finding.Status != Status.Ok || Varying(near).AgreesWith(Varying(further), ConvergenceTest.Tolerance))
            return finding;
        (double before, double after) = (Math.Abs(Varying(near).Value ?? 0), Math.Abs(Varying(further).Value ?? 0));
        return after > Rising * before && !metric.IsBounded ? near.Drifts.Growth(metric)
            : before < Vanishing && after < VanishingShare * before ? Finding.Exact(metric, 0)
            : Finding.Unsupported(metric, "its value depends on how high a level is that grows for ever");

        // Beside a large constant, slow growth would pass for rounding.
        ChainValue Varying(TruncatedChain chain) =>
            chain.Value(metric) with
            {
                Value = chain.Value(metric).Value - metric.Offset,
            };
    }

    private static Finding HeldToApart(Finding finding, TruncatedChain near, TruncatedChain apart)
    {
        Metric metric = finding.Metric;
        bool holds = finding.Status switch
        {
            Status.Ok or Status.NoEvents => near.Value(metric)
                .AgreesWith(apart.Value(metric), ConvergenceTest.Tolerance),
            Status.Unstable => apart.Drifts.KeepsGrowing(metric),
            _ => true,
        };
        return holds
            ? finding
            : Finding.Unsupported(metric, "it depends on how levels compare that grow for ever. Use run");
    }

    private static Cutoffs At(Cutoffs cutoffs, Func<int, double> level) =>
        cutoffs with
        {
            FarLevels = [.. cutoffs.Levels.Select((_, part) => Math.Round(level(part)))],
        };
}
