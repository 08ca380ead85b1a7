namespace AoiMonteCarlo.Exact;

/// <summary>
/// The size of what a choice can change, which neither a constant in the costs nor a large cost in a rare state widens.
/// </summary>
/// <param name="Offset">A constant that is taken out of all costs, so that their differences keep their digits.</param>
/// <param name="Step">The least difference between neighbouring costs.</param>
internal sealed record CostScale(double Offset, double Step)
{
    // Costs that are nearer than this share of their size differ only by rounding.
    private const double Rounding = 1e-12;

    // A gain under this share of the step is 0.
    private const double Nothing = 1e-20;

    /// <param name="costs">All are finite.</param>
    public static CostScale Of(double[] costs)
    {
        // Within a factor of 2, a difference is exact.
        double offset = Array.TrueForAll(costs, cost => cost / costs[0] is >= 0.5 and <= 2) ? costs[0] : 0;
        double step = double.MaxValue;
        for (int action = 1; action < costs.Length; action++)
        {
            double difference = Math.Abs(costs[action] - costs[action - 1]);
            if (difference > Rounding * Math.Abs(costs[action] - offset))
                step = Math.Min(step, difference);
        }

        return new(offset, step);
    }

    /// <summary>Beside a gain of the costs without their offset.</summary>
    public double At(double gain) => Math.Clamp(Math.Abs(gain + Offset), Nothing * Step, Step);

    public double[] WithoutOffset(double[] costs) =>
        Offset == 0 ? costs : Array.ConvertAll(costs, cost => cost - Offset);

    public AverageCostSolution WithOffset(AverageCostSolution solution) =>
        solution with
        {
            Gain = solution.Gain + Offset,
            LowerBound = solution.LowerBound + Offset,
            UpperBound = solution.UpperBound + Offset,
        };
}
