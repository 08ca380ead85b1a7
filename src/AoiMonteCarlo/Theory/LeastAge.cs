using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Theory;

/// <summary>
/// The least ages of any policy that spends at most δ and serves at least λ. The best such policy is a
/// <see cref="ThresholdCycle"/> that waits no longer than the constraints demand, which leaves one number to search.
/// </summary>
internal static class LeastAge
{
    // Below this the geometric sums cancel, and sending together is worth next to nothing.
    private const double UsefulTogether = 1e-6;

    public static double? Mean(double lambda, double delta, Channel channel) =>
        Least(lambda, delta, channel, cycle => cycle.MeanAge(), search: true);

    public static double? Peak(double lambda, double delta, Channel channel) =>
        Least(lambda, delta, channel, cycle => cycle.Length, search: false);

    private static double? Least(
        double lambda,
        double delta,
        Channel channel,
        Func<ThresholdCycle, double> age,
        bool search
    )
    {
        double spare = channel.P1Alone - lambda;
        if (delta == 0 || channel.P2Alone == 0 || (lambda > 0 && spare <= 0))
            return null;

        double least = At(0);
        if (channel.P2Together >= UsefulTogether && lambda > 0)
        {
            // The shortest cycle is the larger of two linear functions of the slots together, so it is least at an end or where they cross.
            double most = 1 / channel.P2Together,
                gapAtNone = Gap(0),
                gapAtMost = Gap(most);
            least = Math.Min(least, At(most));
            if (gapAtNone * gapAtMost < 0)
                least = Math.Min(least, At(most * gapAtNone / (gapAtNone - gapAtMost)));
            if (search)
                least = Math.Min(least, At(GoldenSection.Minimum(At, 0, most, steps: 32)));
        }

        return double.IsFinite(least) ? least : null;

        double Gap(double together)
        {
            ThresholdCycle cycle = new(0, together, channel);
            return cycle.Energy / delta - cycle.LostService / spare;
        }

        double At(double together)
        {
            ThresholdCycle cycle = new(0, together, channel);
            double length = Math.Max(cycle.Energy / delta, lambda > 0 ? cycle.LostService / spare : 0);
            return age(cycle with { Waiting = Math.Max(length - cycle.Energy, 0) });
        }
    }
}
