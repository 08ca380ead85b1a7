using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Measures;

/// <summary>
/// One policy's finding less another's, under common random numbers. Its variance is Σ (a − b)², where a and b are a
/// replica's influence on the two.
/// </summary>
internal readonly record struct PairedDifference(double? Mean, double? Low = null, double? High = null)
{
    // An end is the mean plus a reach, so the reach comes back from it only to about this share.
    private const double Rounding = 1e-4;

    public static PairedDifference Of(Finding own, Finding other, double confidence)
    {
        double? difference = own.Mean - other.Mean;
        if (own.Method == Method.Exact || (IsCertain(own) && IsCertain(other)))
            return new(difference, difference, difference);

        // A row that is ok vouches for its difference too, so that needs the other row to be ok.
        if (own.Influence is null || other.Influence is null || (own.Status == Status.Ok && other.Status != Status.Ok))
            return new(difference);

        double[] parts = Subtract(own.Influence, other.Influence);
        double paired = Math.Sqrt(ReplicaRegression.Dot(parts, parts));
        double unpaired = double.Hypot(own.StdError!.Value, other.StdError!.Value);
        double resolution = Math.Max(own.Resolution, other.Resolution);
        bool isCredible = paired > resolution && own.IsCredible(paired, parts) && other.IsCredible(paired, parts);
        double error = isCredible ? paired : Math.Max(Math.Max(paired, unpaired), resolution);

        // Each row lends the difference its own lopsidedness, by its share of the variance.
        double half = Intervals.Student(confidence, Math.Min(own.DegreesOfFreedom, other.DegreesOfFreedom)) * error;
        (double ownBelow, double ownAbove) = Excess(own, confidence, unpaired);
        (double otherBelow, double otherAbove) = Excess(other, confidence, unpaired);
        double below = half * (1 + ownBelow + otherAbove);
        double above = half * (1 + ownAbove + otherBelow);

        // A visit that both runs missed need not move them alike.
        below = Math.Max(below, double.Hypot(half, Math.Max(own.Allowance.Below, other.Allowance.Above)));
        above = Math.Max(above, double.Hypot(half, Math.Max(own.Allowance.Above, other.Allowance.Below)));
        return new(difference, difference - below, difference + above);
    }

    private static bool IsCertain(Finding finding) => finding is { StdError: 0, Status: Status.Ok };

    /// <summary>Under a precision the two may differ in their replicas, and a missing one has no influence.</summary>
    private static double[] Subtract(double[] own, double[] other)
    {
        double[] parts = new double[Math.Max(own.Length, other.Length)];
        for (int i = 0; i < parts.Length; i++)
            parts[i] = own.ElementAtOrDefault(i) - other.ElementAtOrDefault(i);
        return parts;
    }

    /// <summary>By what share each side outreaches Student's t, times the finding's share of a variance.</summary>
    private static (double Below, double Above) Excess(Finding finding, double confidence, double totalError)
    {
        if (finding.StdError is not (> 0 and double error))
            return (0, 0);
        double half = Intervals.Student(confidence, finding.DegreesOfFreedom) * error;
        double share = error * error / (totalError * totalError);
        return (Beyond((finding.Mean - finding.Low)!.Value), Beyond((finding.High - finding.Mean)!.Value));

        double Beyond(double reach) => reach > (1 + Rounding) * half ? share * (reach / half - 1) : 0;
    }
}
