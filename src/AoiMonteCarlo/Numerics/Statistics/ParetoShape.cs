namespace AoiMonteCarlo.Numerics;

/// <summary>
/// Zhang and Stephens's estimate of the shape ξ of a generalised Pareto tail, which is 1 over its index.
/// </summary>
internal static class ParetoShape
{
    // The tail is the highest half of the values, or so many times the root of their number if that is fewer.
    private const double TailPerRoot = 4;
    private const int GridPoints = 30;

    /// <summary>It is 0 for an exponential tail, and no shift or scale changes it. NaN where the values tie.</summary>
    public static double Of(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        int count = (int)Math.Min(sorted.Length / 2, TailPerRoot * Math.Sqrt(sorted.Length));
        double[] excesses =
        [
            .. sorted[^count..].Select(value => value - sorted[^(count + 1)]).Where(excess => excess > 0),
        ];
        if (excesses.Length < 2)
            return double.NaN;

        // The posterior mean of θ = −ξ/σ, from its profile likelihood on a grid of its prior's quantiles.
        double quartile = excesses[excesses.Length / 4];
        double[] grid =
        [
            .. Enumerable
                .Range(0, GridPoints)
                .Select(j => 1 / excesses[^1] + (1 - Math.Sqrt(GridPoints / (j + 0.5))) / (3 * quartile)),
        ];
        double[] logs = Array.ConvertAll(grid, theta =>
            excesses.Length * (Math.Log(-theta / Shape(theta)) - Shape(theta) - 1)
        );
        double[] weights = Array.ConvertAll(logs, log => Math.Exp(log - logs.Max()));
        return Shape(ReplicaRegression.Dot(weights, grid) / weights.Sum());

        double Shape(double theta) => excesses.Average(excess => Math.Log(1 - theta * excess));
    }
}
