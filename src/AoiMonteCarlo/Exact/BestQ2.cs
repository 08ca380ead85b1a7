using AoiMonteCarlo.Model;
using AoiMonteCarlo.Theory;

namespace AoiMonteCarlo.Exact;

/// <summary>Searches the exact values for the q2 with the least age, among those that keep the queue stable by the margin ξ.</summary>
internal static class BestQ2
{
    private const int ScanPoints = 12,
        Refinements = 24;

    public static double Find(
        TwoNodeModel model,
        double q1,
        double xi,
        MetricKind metric,
        CancellationToken cancellation
    )
    {
        double most = MostStable(model, q1, xi),
            tooLarge = double.PositiveInfinity;

        // With an unlimited battery, every q2 from δ up gives the same sends.
        double top = model.BatteryCapacity is null ? Math.Min(most, model.Delta) : most;
        if (top == 0)
            return most;
        double step = top / ScanPoints;
        (double best, double least) = Enumerable
            .Range(1, ScanPoints)
            .Select(i => i == ScanPoints ? top : step * i)
            .Select(q2 => (q2, age: Age(q2)))
            .MinBy(scan => scan.age);
        if (double.IsInfinity(least) || (best == top && least <= Age(top * (1 - 1e-4))))
            return most;
        double refined = Math.Round(
            GoldenSection.Minimum(
                Age,
                best - step,
                Math.Min(best + step, Math.Min(top, tooLarge - step / 2)),
                Refinements
            ),
            6
        );
        return refined <= top && Age(refined) < least ? refined : best;

        double Age(double q2)
        {
            if (q2 >= tooLarge)
                return double.PositiveInfinity;
            PolicySettings policy = new(PolicyKind.RandomAccess) { Q1 = q1, Q2 = q2 };
            if (metric == MetricKind.PeakAoi && new TwoNodeFacts(model, policy).Values(metric).Theory is double exact)
                return exact;
            try
            {
                return new ExactSolution(model, policy, cancellation).Value(metric) ?? double.PositiveInfinity;
            }
            catch (ChainTooLargeException)
            {
                // Chains grow towards the edge of stability, so the search stays below the first that is too large.
                tooLarge = q2;
                return double.PositiveInfinity;
            }
        }
    }

    private static double MostStable(TwoNodeModel model, double q1, double xi)
    {
        if (model.QueueCapacity is not null || model.Lambda == 0 || model.Channel.Interference == 0)
            return 1;
        double edge = (model.Channel.P1Alone - model.Lambda / q1) / model.Channel.Interference;
        if (AttemptRate(1) < edge - 1e-9)
            return 1;
        if (model.BatteryCapacity is null || edge <= xi)
            return Math.Max(Math.Min(edge, model.Delta) - xi, 0);
        return GoldenSection.Minimum(q2 => Math.Abs(AttemptRate(q2) - (edge - xi)), 0, 1, steps: 60);

        double AttemptRate(double q2) => new TwoNodeFacts(model, new(PolicyKind.RandomAccess) { Q2 = q2 }).AttemptRate;
    }
}
