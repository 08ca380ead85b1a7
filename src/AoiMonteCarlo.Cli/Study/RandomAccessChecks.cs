using static AoiMonteCarlo.Cli.Study.Terms;

namespace AoiMonteCarlo.Cli.Study;

/// <summary>The checks of the paper's analysis of probabilistic random access.</summary>
internal static class RandomAccessChecks
{
    // Among so many points some will be off by a few standard errors, which is no disagreement.
    private const double MostStandardErrors = 5;

    // Exact values carry the solver's error, so a smaller gain is a tie.
    private const double TieTolerance = 1e-6;

    public static IEnumerable<ClaimPart> Formula(Evidence evidence) =>
        [Formula(evidence, "peak_aoi", "Peak AoI"), Formula(evidence, "aoi", "AoI")];

    public static IEnumerable<ClaimPart> LargestQ2(Evidence evidence) =>
        evidence[StudyPlan.ByQ2]
            .Where(row => row.Metric is "aoi" or "peak_aoi")
            .GroupBy(row => row.Metric, (_, rows) => LargestQ2([.. rows]));

    private static ClaimPart Formula(Evidence evidence, string metric, string name)
    {
        ResultRow[] rows = Array.FindAll(evidence[StudyPlan.AoiByLambda], IsComparable);
        ResultRow[] off = Array.FindAll(rows, Disagrees);
        ResultRow? worst = off.MaxBy(row => Math.Abs(row.Mean!.Value / row.Theory!.Value - 1));
        string numbers = $"{name} differs from the formula at {off.Length} of {rows.Length} points";
        if (worst is not null)
            numbers += $", most at {Against(worst, worst.Theory!.Value)}";
        return new(worst is null, numbers);

        bool IsComparable(ResultRow row) =>
            row is { Policy: Pra, Status: Status.Ok, Theory: not null } && row.Metric == metric;
    }

    private static bool Disagrees(ResultRow row) =>
        Math.Abs(row.Mean!.Value - row.Theory!.Value) > MostStandardErrors * row.StdError;

    private static ClaimPart LargestQ2(ResultRow[] rows)
    {
        ResultRow best = rows.MinBy(row => row.Mean)!;
        ResultRow largest = rows.MaxBy(Q2)!;
        string name = best.Metric == "aoi" ? "AoI" : "peak AoI";
        string numbers =
            $"weak, λ = 0.55, δ = 1: the exact {name} is {Quote(largest.Mean!.Value, ExactDigits)} "
            + $"at the largest stable q2, {Quote(Q2(largest), FineDigits)}, "
            + $"and the least is {Quote(best.Mean!.Value, ExactDigits)} at {Quote(Q2(best))}";
        return new(best.Mean >= largest.Mean * (1 - TieTolerance), numbers);

        static double Q2(ResultRow row) => (double)row["q2"]!;
    }
}
